package floorarb

import (
	"cmp"

	"example.com/mcptt/floorarb/mcpt"
	"example.com/mcptt/internal/core/fsm"
	"example.com/mcptt/internal/core/timers"
)

type guard = fsm.Guard[*Participant]

var (
	always guard

	originating       = fsm.If("originating", func(p *Participant) bool { return p.originator })
	inGroupCall       = fsm.If("group call", func(p *Participant) bool { return p.kind == GroupCall })
	inPrivateCall     = fsm.If("private call", func(p *Participant) bool { return p.kind == PrivateCall })
	inBroadcastCall   = fsm.If("broadcast call", func(p *Participant) bool { return p.kind == BroadcastCall })
	broadcastListener = inBroadcastCall.And(originating.Not("listener"))

	toMe    = fsm.If("to me", func(p *Participant) bool { return subject(p.in) == p.config.UserID })
	toOther = toMe.Not("to other")

	// An action on such a message then calls confirmArbitrator.
	fromArbitrator = fsm.If("from the arbitrator", func(p *Participant) bool {
		return !p.current.Present || p.sentBy(p.current) || p.sentBy(p.candidate)
	})
	// Users who withdraw a request send Floor Release too.
	fromTalker = fsm.If("from the talker", func(p *Participant) bool {
		return p.sentBy(p.current) || p.sentBy(p.candidate) || !p.current.Present && !p.candidate.Present
	})
	fromGrantee = fsm.If("from the grantee", func(p *Participant) bool { return p.sentBy(p.current) })
	granted     = fsm.If("granted", func(p *Participant) bool { return p.out.Running(timers.T233) })

	preemptive = fsm.If("pre-emptive", (*Participant).isPreemptive)
	// Both users must come to one result, so the priorities are those on the wire.
	outranksMe = fsm.If("outranks mine", func(p *Participant) bool {
		return cmp.Or(cmp.Compare(p.in.Priority.Value, p.config.Priority), cmp.Compare(p.from, p.config.SSRC)) > 0
	})

	noQueueing = fsm.If("no queueing", func(p *Participant) bool {
		return p.indicator().Value&p.in.Indicator.Value&mcpt.QueueingSupported == 0
	})
	alreadyQueued = fsm.If("already queued", func(p *Participant) bool { return p.queue.index(p.in.UserID) >= 0 })
	queueFull     = fsm.If("queue full", func(p *Participant) bool { return len(p.queue) >= p.config.QueueCapacity })
	queueEmpty    = fsm.If("queue empty", func(p *Participant) bool { return len(p.queue) == 0 })
)

var atLimit, belowLimit = fsm.Limits(func(p *Participant) *fsm.Output { return &p.out })

func (p *Participant) sentBy(ssrc mcpt.Optional[uint32]) bool { return ssrc == mcpt.Some(p.from) }

// subject returns the user whom a message is about.
func subject(m *mcpt.Message) string {
	if m.Type == mcpt.QueuePositionInfo && len(m.Queue) > 0 && m.Queue[0].UserID != "" {
		return m.Queue[0].UserID
	}
	return cmp.Or(m.UserID, m.GrantedParty)
}

// isPreemptive judges the Floor Request at hand by clause 7.2.1.2: the call
// type decides, and then, but not in an emergency call, the floor priority.
func (p *Participant) isPreemptive() bool {
	if asked, has := rank(p.in.Indicator.Value), rank(p.callType); asked != has {
		return asked > has
	}
	return p.callType&mcpt.EmergencyCall == 0 && p.requester().priority > p.priority
}

func rank(i mcpt.Indicator) int {
	switch {
	case i&mcpt.EmergencyCall != 0:
		return 2
	case i&mcpt.ImminentPerilCall != 0:
		return 1
	}
	return 0
}

func (p *Participant) requester() waiting {
	return waiting{p.in.UserID, p.from, p.effectivePriority(p.in.UserID, p.in.Priority.Value)}
}

func (p *Participant) ownPriority() uint8 {
	return p.effectivePriority(p.config.UserID, p.config.Priority)
}

func (p *Participant) effectivePriority(user string, asked uint8) uint8 {
	if limit, configured := p.config.UserPriorities[user]; configured {
		asked = min(asked, limit)
	}
	return uint8(min(int(asked), cmp.Or(p.config.PriorityLevels, 256)))
}
