package check

import (
	"hash/maphash"
	"slices"
	"time"

	"example.com/mcptt/floorarb/mcpt"
	"example.com/mcptt/internal/core/timers"
)

// floor is who may talk on a channel, as far as the capture shows.
type floor struct {
	participants []*participant
	holder       *participant // by a floor message
	idle         bool         // by a Floor Release
	unused       bool         // the capture has the start of the call, and no floor message since
	// A user who granted the floor to itself and is not the call's originator.
	selfGranter string
	selfGrant   *finding
}

// instant is a time that may not have come.
type instant struct {
	at  time.Duration
	set bool
}

func (c *Checker) mark() instant { return instant{c.now, true} }

func (c *Checker) within(s instant, d time.Duration) bool { return s.set && c.now-s.at <= d }

// restart takes a further call on the channel. Whoever has the floor has it in
// another call, and may talk on until the two merge.
func (f *floor) restart() {
	for _, t := range f.participants {
		t.answerDue.withdraw()
		t.grantDue.withdraw()
		t.handOverDue.withdraw()
		t.positions.next.withdraw()
		*t = participant{ssrc: t.ssrc, user: t.user, src: t.src, holdState: holdState{granted: t.granted, releaseDue: t.releaseDue}, burst: t.burst}
		t.unpermitted = nil
	}
	*f = floor{participants: f.participants}
}

func (f *floor) participant(ssrc uint32) *participant {
	if i := slices.IndexFunc(f.participants, func(t *participant) bool { return t.ssrc == ssrc }); i >= 0 {
		return f.participants[i]
	}
	t := &participant{ssrc: ssrc}
	f.participants = keepLast(f.participants, t, maxUsers)
	return t
}

func (f *floor) byUser(user string) *participant {
	for _, t := range slices.Backward(f.participants) {
		if t.user == user && user != "" {
			return t
		}
	}
	return nil
}

// heldAgainst returns the other user who has the floor, if there is one.
func (c *Checker) heldAgainst(ch *channel, t *participant) *participant {
	if h := ch.holder; h != nil && h != t && c.within(h.active, c.params.Timer[timers.T203]) {
		return h
	}
	return nil
}

func (c *Checker) arbitrate(ch *channel, t *participant, m *mcpt.Message, summary *Call) {
	ch.unused = false
	if m.Type == mcpt.Release || m.Type == mcpt.Granted || m.Type == mcpt.Request {
		c.meet(&t.releaseDue)
	}
	if m.Type == mcpt.Release {
		for _, other := range ch.participants {
			// With nobody left in its queue, an arbitrator may give up a grant in silence.
			if other == t || t == ch.holder || t.queuedBy != nil && c.now-other.grants.last <= c.params.Timer[timers.T205] {
				c.meet(&other.handOverDue)
			}
			if other == t || other.grantee == t {
				other.grants = repetition{} // the same grant may now be made anew
			}
		}
	}
	switch m.Type {
	case mcpt.Request:
		c.request(ch, t, m)
	case mcpt.Granted:
		c.granted(ch, t, m, summary)
	case mcpt.Taken:
		c.taken(ch, t, summary)
	case mcpt.Deny:
		c.deny(ch, t, m)
	case mcpt.Release:
		c.endRequest(t)
		t.withdrew = instant{c.now, t.queuedBy != nil}
		t.asked, t.requests, t.sent, t.queuedBy, t.granted = instant{}, repetition{}, 0, nil, false
		if ch.holder == t {
			c.judgeQueue(ch, t, m)
			c.stillHolds(ch, "releases the floor")
			ch.holder, ch.idle, t.gaveUp = nil, true, c.mark()
		}
	case mcpt.QueuePositionRequest:
		c.repeated(&t.positions, repeatRule{timers.C204, timers.T204}, m.Type.String(), 0, false)
		c.expectRepeat(&t.positions, repeatRule{timers.C204, timers.T204}, m.Type.String())
	case mcpt.QueuePositionInfo:
		c.queuePosition(ch, t, m)
	}
}

// endRequest ends the wait of a user for an answer.
func (c *Checker) endRequest(t *participant) {
	t.answerDue.withdraw()
	t.answerDue, t.outranked = nil, instant{}
	c.meet(&t.grantDue)
	c.meet(&t.positions.next)
}

func (c *Checker) request(ch *channel, t *participant, m *mcpt.Message) {
	if ch.holder == t {
		if t.answered.set && t.spoke.at < t.answered.at && !c.within(t.answered, crossingTime) {
			c.remark(permission, "%s asks for the floor that it was granted, and has not talked on that grant", t.name())
		}
		ch.holder = nil
	}
	t.withdrew = instant{}
	content := c.hash(c.packet.Payload)
	unheard := c.within(t.denied, 2*c.params.Timer[timers.T201]) && content == t.lastRequest
	if unheard {
		c.remark(repeatAnswered, "%s repeats its Floor Request after a Floor Deny, which it may not have heard", t.name())
	}
	c.meet(&t.grantDue)
	interval := c.params.Timer[timers.T201]
	if c.within(t.answered, 2*interval) && !c.within(t.answered, interval/2) && content == t.lastRequest && !c.within(t.spoke, 2*interval) {
		c.remark(repeatAnswered, "%s repeats its Floor Request after a grant or a place in the queue, which it may not have heard", t.name())
		t.answered = instant{}
	}
	if t.answerDue == nil {
		c.expects(&t.answerDue, time.Duration(c.params.Limit[timers.C201])*interval+answerTime, unanswered,
			"the capture has no answer for this Floor Request, and %s neither takes the floor nor withdraws", t.name())
	}
	if !t.asked.set || c.now-t.requests.last > max(2*answerTime, 3*c.params.Timer[timers.T201]) {
		if t.asked = c.mark(); !unheard {
			t.sent = 0
		}
	}
	t.sent, t.lastRequest, t.request = t.sent+1, content, &mcpt.Message{Priority: m.Priority, Indicator: m.Indicator}
	t.denied, t.gaveUp, t.granted = instant{}, instant{}, false
	t.unpermitted = nil
	for _, other := range ch.participants {
		if other.grantee == t {
			other.grants.prompted = true
			if c.now-other.grants.last < c.params.Timer[timers.T205] && other.grants.copies > 0 && t.spoke.at < t.answered.at {
				c.expects(&other.repeatDue, reorderWindow, unanswered.by("TS 24.380 7.2.3.7.10"), "%s asks again, and %s does not repeat its grant at once", t.name(), other.name())
			}
		}
		// Speech and a rival's request restart C201.
		if other != t {
			other.requests.copies = min(other.requests.copies, 1)
			if other.asked.set && other.request != nil && outranks(m, other.request) {
				other.outranked = c.mark()
			}
		}
	}
	if c.heldAgainst(ch, t) != nil {
		t.requests.copies = min(t.requests.copies, 1)
		c.spaced(&t.requests, timers.T201, m.Type.String(), 0)
	} else {
		// Never sure: the capture may lack that speech or request.
		c.repeated(&t.requests, repeatRule{timers.C201, timers.T201}, m.Type.String(), 0, false)
	}
}

func (c *Checker) deny(ch *channel, from *participant, m *mcpt.Message) {
	if ch.holder == from {
		c.stillHolds(ch, "denies the floor")
		from.active = c.mark()
	} else if ch.holder == nil && !from.gaveUp.set {
		ch.holder, ch.idle, from.active = from, false, c.mark()
	}
	t := ch.byUser(m.UserID)
	if t == from {
		c.violation(callValues, "%s has the User ID of its own sender, %s", m.Type, m.UserID)
	}
	if t != nil {
		c.endRequest(t)
	}
	if t == nil || !t.asked.set || t == ch.holder {
		return
	}
	c.judgeAnswer(ch, from, t, m)
	t.queuedBy = nil
	timeout := c.params.Timer[timers.T201] * time.Duration(c.params.Limit[timers.C201]-1)
	t.late = t.sent >= c.params.Limit[timers.C201] || c.now-t.asked.at >= timeout && !c.within(from.spoke, timeout)
	t.denied, t.deniedBy, t.asked, t.requests = c.mark(), from, instant{}, repetition{}
}

// wasDenied reports whether t was told by the present holder that it may not talk.
func (c *Checker) wasDenied(ch *channel, t *participant) bool {
	return c.within(t.denied, c.params.Timer[timers.T203]) && !t.late && c.heldAgainst(ch, t) == t.deniedBy
}

func (c *Checker) taken(ch *channel, t *participant, summary *Call) {
	limit := c.params.Limit[timers.C201]
	switch holder := c.heldAgainst(ch, t); {
	case ch.holder == t:
	case c.wasDenied(ch, t):
		c.violation(permission, "%s takes the floor after %s has denied it", t.name(), holder.name())
	case holder != nil && c.within(holder.spoke, crossingTime):
		c.remark(permission, "%s takes the floor while %s talks", t.name(), holder.name())
	case c.within(t.outranked, time.Duration(limit-1)*c.params.Timer[timers.T201]) && !c.within(t.outranked, c.params.Timer[timers.T201]/4):
		c.remark(arbitration, "%s takes the floor just after a request that outranks its own, which it may not have heard", t.name())
	case (ch.idle || t.asked.set) && t.sent < limit:
		c.remark(permission, "%s takes the floor after %d Floor Requests in the capture, and C201 is %d", t.name(), t.sent, limit)
	}
	c.setHolder(ch, t, summary)
}

func (c *Checker) granted(ch *channel, from *participant, m *mcpt.Message, summary *Call) {
	// A repeat has the queue as it is by then, and one for a request comes at once and counts anew.
	content := maphash.String(c.seed, m.UserID)
	c.meet(&from.repeatDue)
	for _, entry := range m.Queue {
		if t := ch.byUser(entry.UserID); t != nil && t.withdrew.set && !c.within(t.withdrew, maxDuplicateDelay/2) {
			c.remark(arbitration.by("TS 24.380 7.2.3.7.9"), "%s lists %s, whose withdrawal %s may not have heard", m.Type, t.name(), from.name())
		}
	}
	prompted := from.grants.prompted && from.grants.content == content
	if prompted {
		from.grants = repetition{src: c.packet.Src, content: content, copies: 1, last: c.now}
	} else {
		c.repeated(&from.grants, repeatRule{timers.C205, timers.T205}, m.Type.String(), content, true)
	}
	to := ch.byUser(m.UserID)
	if m.GrantedSSRC.Present {
		if to != nil && to.asked.set && to.ssrc != m.GrantedSSRC.Value {
			c.violation(callValues, "%s gives %s the SSRC 0x%08X, but its Floor Request had 0x%08X", m.Type, m.UserID, m.GrantedSSRC.Value, to.ssrc)
		} else {
			to = ch.participant(m.GrantedSSRC.Value)
		}
	}
	if to == nil {
		ch.holder, ch.idle = nil, false
		return
	}
	if to.user == "" {
		to.user = m.UserID
	}
	if from.grantee = to; to == from {
		c.selfGranted(ch, to)
	} else if prompted && from.gaveUp.set {
		to.answered = c.mark()
	} else if from.grants.copies > 1 {
		return // the grantee may be done by now
	} else {
		c.judgeAnswer(ch, from, to, m)
		c.judgeQueue(ch, from, m)
		if c.within(to.denied, maxDuplicateDelay) && to.deniedBy == from && !c.within(to.asked, maxDuplicateDelay) {
			c.remark(arbitration, "%s grants the floor to %s, whom it has just refused", from.name(), to.name())
		}
		from.gaveUp, from.granted, to.answered = c.mark(), false, c.mark()
	}
	c.setHolder(ch, to, summary)
	if to.priority = m.Priority; to != from && len(m.Queue) > 0 {
		c.expects(&from.handOverDue, time.Duration(c.params.Limit[timers.C205])*c.params.Timer[timers.T205]+c.waitFor(timers.T233), floorRelease,
			"%s does not talk on this grant, and after T233 the capture has no further grant or release of %s", to.name(), from.name())
	}
	for _, entry := range m.Queue { // the queue goes with the floor
		if entry.SSRC.Present {
			queued := ch.participant(entry.SSRC.Value)
			queued.user, queued.queuedBy = entry.UserID, to
		}
	}
}

// selfGranted judges a grant to oneself, with which only an originator begins.
func (c *Checker) selfGranted(ch *channel, t *participant) {
	calls := c.callsOf(ch, t.user)
	if len(calls) == 0 || t.user == "" || latest(calls, func(k *call) bool { return k.Originator == t.user }) != nil {
		return
	}
	k := calls[len(calls)-1]
	accepted := k.accepted[t.user] && c.now-k.joined[t.user] <= reorderWindow && !ch.idle
	ch.selfGranter = t.user
	ch.selfGrant = c.note(accepted || c.wasDenied(ch, t), permission, "%s grants the floor to itself, but the originator of call %d is %s", t.user, k.id, k.Originator)
}

func (c *Checker) setHolder(ch *channel, t *participant, summary *Call) {
	if t.asked.set {
		summary.addAccess(c.now - t.asked.at)
	}
	if t.unpermitted != nil && c.now-t.unpermitted.at <= reorderWindow && !t.denied.set {
		t.unpermitted.withdraw() // its speech, on another port, has overtaken the message
	}
	for _, other := range ch.participants {
		other.requests.copies, other.denied, other.unpermitted = 0, instant{}, nil
		if c.meet(&other.handOverDue); other != t {
			c.meet(&other.releaseDue)
			c.meet(&other.grantDue)
		}
	}
	c.endRequest(t)
	if ch.holder, ch.idle, t.queuedBy, t.granted = t, false, nil, true; t.request != nil {
		t.priority = mcpt.Some(t.request.Priority.Value)
	}
	t.grants = repetition{}
	t.asked, t.sent, t.gaveUp, t.active = instant{}, 0, instant{}, c.mark()
}
