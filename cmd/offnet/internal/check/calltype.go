package check

import (
	"slices"
	"time"

	"example.com/mcptt/internal/core/timers"
	"example.com/mcptt/internal/core/trace"
	"example.com/mcptt/offnet/monp"
)

// typeState is a call's type, as call control has given it.
type typeState struct {
	callType   monp.CallType
	former     uint8         // the types that it has had, by typeBit
	changedAt  time.Duration // in the capture
	changeTime int64         // in the messages
	endedAt    int64         // the change time of the last end of an emergency or peril
	changer    string
	ending     *repetition // the end of an emergency or peril, which is repeated until the next change
	disputed   instant     // by a message of call control with another type
	knownTo    []string    // the senders who have given it too
	toldAt     time.Duration
	superseded bool // its originator has started another call
	conflicts  []*typeConflict
	missed     monp.CallType // that several users agree on, although call control has not said so
}

// A typeConflict is a message that gives another type than its call has. The capture
// may have lost the change, so what follows decides.
type typeConflict struct {
	*finding
	sender       string
	claim        monp.CallType
	contradicted bool // by a later message
	excusable    bool // even then
}

func typeBit(t monp.CallType) uint8 { return 1 << t }

func (c *Checker) setType(k *call, t monp.CallType, by string) {
	for _, d := range k.conflicts {
		mayPrecede := c.now-d.at <= crossingTime || k.changeTime != 0 && k.changeTime <= d.time.Unix()
		if !d.contradicted || d.claim == t && mayPrecede {
			d.withdraw()
		}
	}
	if k.ending != nil {
		if c.now-k.ending.last <= crossingTime {
			k.disputed = c.mark() // the end may arrive after this change
		}
		c.meet(&k.ending.next)
		k.ending = nil
	}
	if t != k.callType {
		k.former |= typeBit(k.callType)
		k.addChange(c.packet, t, by)
	}
	k.former &^= typeBit(t)
	k.callType, k.changer, k.changedAt, k.toldAt, k.conflicts, k.missed = t, by, c.now, c.now, nil, 0
	k.knownTo = []string{by}
}

// restate takes a message of call control that gives the type as it was.
func (c *Checker) restate(k *call) {
	k.toldAt = c.now
	if rank(k.missed) <= rank(k.callType) { // an announcement of a lower type brings nobody down
		k.missed = 0
	}
	c.contradict(k, "")
}

func (c *Checker) contradict(k *call, sender string) {
	for _, d := range k.conflicts {
		if d.sender != sender {
			if d.contradicted = true; !d.excusable {
				d.confirm("it still is", c.packet.Frame)
			}
		}
	}
}

// announcedType follows the type through an announcement of a known call (TS 24.379 10.2.3.4.7.2).
func (c *Checker) announcedType(g *group, k *call, m *monp.Message) {
	const sameTick = 2 * time.Second // as whole seconds and a delay can make it
	sameStamp := m.LastChangeTime == k.changeTime && m.LastChangeUser == k.changer
	isNew := m.CallType != k.callType && k.former&typeBit(m.CallType) == 0
	switch last := c.socket().announced; {
	case sameStamp && m.CallType == k.callType:
		c.restate(k)
	case m.LastChangeTime == k.changeTime && m.CallType == k.callType && !slices.Contains(k.Users, m.LastChangeUser):
		// The capture may lack a like change in the same second.
		c.remark(callValues, "%s gives %s as the last to change the type of call %d, but that change was by %s", m.Type, m.LastChangeUser, k.id, k.changer)
	case sameStamp && isNew && c.now-k.changedAt > sameTick:
		c.violation(callType, "%s makes call %d of type %s, with the time and user of its change to %s", m.Type, k.id, m.CallType, k.callType)
	case m.LastChangeTime > k.changeTime, m.LastChangeTime == k.changeTime && isNew, m.LastChangeUser != k.changer && isNew && rank(m.CallType) > rank(k.callType):
		k.changeTime = m.LastChangeTime
		c.setType(k, m.CallType, m.LastChangeUser)
	case last.call == k && last.changeTime > m.LastChangeTime && rank(m.CallType) < rank(last.callType) && m.CallType != k.missed && c.now-last.at > maxDuplicateDelay/2:
		// Given time, a stale emergency and its end can take a correct UE back.
		c.note(c.now-last.at <= answerTime, callType, "%s goes back from type %s to an earlier change, to %s", c.sender(), last.callType, m.CallType)
	case m.CallType != k.callType && (c.now-k.changedAt > crossingTime || m.ProbeResponse && g.probedAt >= k.changedAt):
		c.remark(callType, "%s announces call %d as %s, and may not have heard that it has become %s", c.sender(), k.id, m.CallType, k.callType)
	case m.LastChangeTime < k.changeTime && m.CallType != monp.Basic && c.now-k.changedAt > crossingTime:
		c.remark(callValues, "%s announces call %d with an earlier change of type, and may not have heard of that by %s", c.sender(), k.id, k.changer)
	}
	if m.CallType != k.callType {
		k.disputed = c.mark()
	}
	if rank(m.CallType) > rank(k.callType) {
		k.missed = m.CallType // a stale emergency or peril raises those who hear it
	}
}

// judgeType judges the type that a message gives. The sender is in one of the
// calls, most likely the last.
func (c *Checker) judgeType(rule *Rule, calls []*call, sender string, claim monp.CallType, what string) {
	if k := latest(calls, func(k *call) bool { return k.callType == claim }); k != nil {
		if c.contradict(k, sender); !slices.Contains(k.knownTo, sender) {
			k.knownTo = keepLast(k.knownTo, sender, maxUsers)
		}
		return
	}
	if latest(calls, func(k *call) bool { return c.allowsType(k, sender, claim) }) != nil {
		return
	}
	k := calls[len(calls)-1]
	if slices.ContainsFunc(k.conflicts, func(d *typeConflict) bool { return d.claim == claim && d.sender != sender && !d.contradicted }) {
		k.missed, k.conflicts = claim, slices.DeleteFunc(k.conflicts, func(d *typeConflict) bool {
			agreed := d.claim == claim && !d.contradicted
			if agreed {
				d.Severity, d.Reason = trace.Remark, d.Reason+"; as others agree, the capture has missed a change"
			}
			return agreed
		})
		return
	}
	// A sender out of range misses any number of messages, and the others may miss
	// its upgrade. Once members differ, a stale announcement can raise any of them.
	justGave := c.now-k.changedAt <= answerTime && slices.Contains(k.knownTo, sender)
	higher := rank(claim) > rank(k.callType)
	mayHaveMissed := k.mayHaveBeen(claim) && (!justGave || higher || c.within(k.disputed, 2*holdTime))
	mayHaveRaised := higher && !justGave && rule != callType
	f := c.note(c.now-k.toldAt <= answerTime && !mayHaveMissed && !mayHaveRaised, rule, "%s, but call %d is of type %s", what, k.id, k.callType)
	if !mayHaveMissed {
		k.conflicts = keepLast(k.conflicts, &typeConflict{finding: f, sender: sender, claim: claim, excusable: mayHaveRaised}, maxPending)
	}
}

// mayHaveBeen reports whether a call has had a type, or may have before the capture showed it.
func (k *call) mayHaveBeen(t monp.CallType) bool {
	return k.former&typeBit(t) != 0 || k.Kind == GroupCall && k.accepted == nil && t != monp.Broadcast
}

// allowsType reports whether a sender may rightly take a call to be of another type.
func (c *Checker) allowsType(k *call, sender string, claim monp.CallType) bool {
	if claim == k.missed || k.former&typeBit(claim) != 0 && c.now-k.changedAt <= crossingTime && sender != k.changer {
		return true
	}
	// An emergency or peril ends by itself, and no message says so.
	var life time.Duration
	switch {
	case claim == monp.Basic && k.callType == monp.Emergency:
		life = c.group.EmergencyCancel
	case claim == monp.Basic && k.callType == monp.ImminentPeril:
		life = c.group.ImminentPerilCancel
	case claim == monp.Private && k.callType == monp.EmergencyPrivate:
		life = c.params.Timer[timers.TFP8]
	default:
		return false
	}
	age := c.now - k.changedAt
	if k.Kind == GroupCall && k.accepted == nil && k.former == typeBit(0) { // the capture began after the change
		age = max(age, c.packet.Time.Sub(time.Unix(k.changeTime, 0)))
	}
	return age >= life-2*time.Second
}
