package check

import (
	"fmt"
	"slices"
	"time"

	"example.com/mcptt/floorarb/mcpt"
	"example.com/mcptt/internal/core/timers"
)

// floor is who may talk on a channel, as far as the capture shows.
type floor struct {
	talkers []*talker
	holder  *talker // by a floor message
	idle    bool    // by a Floor Release
	unused  bool    // the capture has the start of the call, and no floor message since
	// A user who granted the floor to itself and is not the call's originator.
	usurper    string
	usurpation *finding
}

// A talker is one SSRC on a channel.
type talker struct {
	ssrc uint32
	user string

	asked       since // the first Floor Request that is still open
	requests    run
	grants      run // that it sends
	deniedBy    *talker
	positions   run
	denied      since                // since its last request
	late        bool                 // the Floor Deny may have come when it had stopped waiting
	sent        int                  // Floor Requests since it asked
	lastRequest uint64               // a hash
	request     *mcpt.Message        // that one
	priority    mcpt.Optional[uint8] // with which it has the floor
	given       bool                 // the floor, and has not given it up; another may have taken it meanwhile
	queuedBy    *talker
	active      since // its last sign of having the floor
	yielded     since // by a Floor Release, or a Floor Granted to another
	answered    since // by a Floor Granted or a place in the queue
	outranked   since // by the request of another, while it asked
	// What it owes, or is owed.
	answer, turn, release, handOver *finding
	burst
}

// since is a time that may not have come.
type since struct {
	at  time.Duration
	set bool
}

func (c *Checker) mark() since { return since{c.now, true} }

func (c *Checker) within(s since, d time.Duration) bool { return s.set && c.now-s.at <= d }

func (t *talker) name() string {
	if t.user != "" {
		return t.user
	}
	return fmt.Sprintf("SSRC 0x%08X", t.ssrc)
}

// restart takes a further call on the channel. Whoever has the floor has it in
// another call, and may talk on until the two merge.
func (f *floor) restart() {
	for _, t := range f.talkers {
		t.answer.withdraw()
		t.turn.withdraw()
		t.handOver.withdraw()
		t.positions.next.withdraw()
		*t = talker{release: t.release, ssrc: t.ssrc, user: t.user, given: t.given, burst: t.burst}
		t.intrusion = nil
	}
	*f = floor{talkers: f.talkers}
}

func (f *floor) talker(ssrc uint32) *talker {
	if i := slices.IndexFunc(f.talkers, func(t *talker) bool { return t.ssrc == ssrc }); i >= 0 {
		return f.talkers[i]
	}
	t := &talker{ssrc: ssrc}
	f.talkers = keepLast(f.talkers, t, maxUsers)
	return t
}

func (f *floor) byUser(user string) *talker {
	for _, t := range slices.Backward(f.talkers) {
		if t.user == user && user != "" {
			return t
		}
	}
	return nil
}

// heldAgainst returns the other user who has the floor, if there is one.
func (c *Checker) heldAgainst(ch *channel, t *talker) *talker {
	if h := ch.holder; h != nil && h != t && c.within(h.active, c.params.Timer[timers.T203]) {
		return h
	}
	return nil
}

func (c *Checker) arbitrate(ch *channel, t *talker, m *mcpt.Message, summary *Call) {
	ch.unused = false
	if m.Type == mcpt.Release || m.Type == mcpt.Granted || m.Type == mcpt.Request {
		c.meet(&t.release)
	}
	if m.Type == mcpt.Release {
		for _, other := range ch.talkers {
			if other == t || t == ch.holder {
				c.meet(&other.handOver)
			}
			other.grants = run{} // the same grant may now be made anew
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
		c.settle(t)
		t.asked, t.requests, t.sent, t.queuedBy, t.given = since{}, run{}, 0, nil, false
		if ch.holder == t {
			c.judgeQueue(ch, t, m)
			c.stillHolds(ch, "releases the floor")
			ch.holder, ch.idle, t.yielded = nil, true, c.mark()
		}
	case mcpt.QueuePositionRequest:
		c.repeated(&t.positions, repeatRule{timers.C204, timers.T204}, m.Type.String(), 0, false)
		c.countsOn(&t.positions, repeatRule{timers.C204, timers.T204}, m.Type.String())
	case mcpt.QueuePositionInfo:
		c.queuePosition(ch, t, m)
	}
}

// settle ends the wait of a user for an answer.
func (c *Checker) settle(t *talker) {
	t.answer.withdraw()
	t.answer, t.outranked = nil, since{}
	c.meet(&t.turn)
	c.meet(&t.positions.next)
}

func (c *Checker) request(ch *channel, t *talker, m *mcpt.Message) {
	if ch.holder == t {
		if t.answered.set && t.spoke.at < t.answered.at && !c.within(t.answered, crossing) {
			c.remark(permission, "%s asks for the floor that it was granted, and has not talked on that grant", t.name())
		}
		ch.holder = nil
	}
	content := c.hash(c.packet.Payload)
	unheard := c.within(t.denied, 2*c.params.Timer[timers.T201]) && content == t.lastRequest
	if unheard {
		c.remark(repeatAnswered, "%s repeats its Floor Request after a Floor Deny, which it may not have heard", t.name())
	}
	c.meet(&t.turn)
	interval := c.params.Timer[timers.T201]
	if c.within(t.answered, 2*interval) && !c.within(t.answered, interval/2) && content == t.lastRequest && !c.within(t.spoke, 2*interval) {
		c.remark(repeatAnswered, "%s repeats its Floor Request after a grant or a place in the queue, which it may not have heard", t.name())
		t.answered = since{}
	}
	if t.answer == nil {
		c.expects(&t.answer, time.Duration(c.params.Limit[timers.C201])*interval+prompt, unanswered,
			"the capture has no answer for this Floor Request, and %s neither takes the floor nor withdraws", t.name())
	}
	if !t.asked.set || c.now-t.requests.last > max(2*prompt, 3*c.params.Timer[timers.T201]) {
		if t.asked = c.mark(); !unheard {
			t.sent = 0
		}
	}
	t.sent, t.lastRequest, t.request = t.sent+1, content, &mcpt.Message{Priority: m.Priority, Indicator: m.Indicator}
	t.denied, t.yielded, t.given = since{}, since{}, false
	t.intrusion = nil
	// Speech and a rival's request restart C201.
	for _, other := range ch.talkers {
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

func (c *Checker) deny(ch *channel, from *talker, m *mcpt.Message) {
	if ch.holder == from {
		c.stillHolds(ch, "denies the floor")
		from.active = c.mark()
	} else if ch.holder == nil && !from.yielded.set {
		ch.holder, ch.idle, from.active = from, false, c.mark()
	}
	t := ch.byUser(m.UserID)
	if t == from {
		c.violation(callValues, "%s has the User ID of its own sender, %s", m.Type, m.UserID)
	}
	if t != nil {
		c.settle(t)
	}
	if t == nil || !t.asked.set || t == ch.holder {
		return
	}
	c.judgeAnswer(ch, from, t, m)
	t.queuedBy = nil
	patience := c.params.Timer[timers.T201] * time.Duration(c.params.Limit[timers.C201]-1)
	t.late = t.sent >= c.params.Limit[timers.C201] || c.now-t.asked.at >= patience && !c.within(from.spoke, patience)
	t.denied, t.deniedBy, t.asked, t.requests = c.mark(), from, since{}, run{}
}

// defies reports whether t was told by the present holder that it may not talk.
func (c *Checker) defies(ch *channel, t *talker) bool {
	return c.within(t.denied, c.params.Timer[timers.T203]) && !t.late && c.heldAgainst(ch, t) == t.deniedBy
}

func (c *Checker) taken(ch *channel, t *talker, summary *Call) {
	limit := c.params.Limit[timers.C201]
	switch holder := c.heldAgainst(ch, t); {
	case ch.holder == t:
	case c.defies(ch, t):
		c.violation(permission, "%s takes the floor after %s has denied it", t.name(), holder.name())
	case holder != nil && c.within(holder.spoke, crossing):
		c.remark(permission, "%s takes the floor while %s talks", t.name(), holder.name())
	case c.within(t.outranked, time.Duration(limit-1)*c.params.Timer[timers.T201]) && !c.within(t.outranked, c.params.Timer[timers.T201]/4):
		c.remark(arbitration, "%s takes the floor just after a request that outranks its own, which it may not have heard", t.name())
	case (ch.idle || t.asked.set) && t.sent < limit:
		c.remark(permission, "%s takes the floor after %d Floor Requests in the capture, and C201 is %d", t.name(), t.sent, limit)
	}
	c.give(ch, t, summary)
}

func (c *Checker) granted(ch *channel, from *talker, m *mcpt.Message, summary *Call) {
	c.repeated(&from.grants, repeatRule{timers.C205, timers.T205}, m.Type.String(), c.hash(c.packet.Payload), true)
	to := ch.byUser(m.UserID)
	if m.GrantedSSRC.Present {
		if to != nil && to.asked.set && to.ssrc != m.GrantedSSRC.Value {
			c.violation(callValues, "%s gives %s the SSRC 0x%08X, but its Floor Request had 0x%08X", m.Type, m.UserID, m.GrantedSSRC.Value, to.ssrc)
		} else {
			to = ch.talker(m.GrantedSSRC.Value)
		}
	}
	if to == nil {
		ch.holder, ch.idle = nil, false
		return
	}
	if to.user == "" {
		to.user = m.UserID
	}
	if to == from {
		c.selfGranted(ch, to)
	} else if from.grants.copies > 1 {
		return // the grantee may be done by now
	} else {
		c.judgeAnswer(ch, from, to, m)
		c.judgeQueue(ch, from, m)
		if c.within(to.denied, lateEcho) && to.deniedBy == from && !c.within(to.asked, lateEcho) {
			c.remark(arbitration, "%s grants the floor to %s, whom it has just refused", from.name(), to.name())
		}
		from.yielded, from.given, to.answered = c.mark(), false, c.mark()
	}
	c.give(ch, to, summary)
	if to.priority = m.Priority; to != from {
		c.expects(&from.handOver, time.Duration(c.params.Limit[timers.C205])*c.params.Timer[timers.T205]+c.patience(timers.T233), floorRelease,
			"%s does not talk on this grant, and after T233 the capture has no further grant or release of %s", to.name(), from.name())
	}
	for _, entry := range m.Queue { // the queue goes with the floor
		if entry.SSRC.Present {
			queued := ch.talker(entry.SSRC.Value)
			queued.user, queued.queuedBy = entry.UserID, to
		}
	}
}

// selfGranted judges a grant to oneself, with which only an originator begins.
func (c *Checker) selfGranted(ch *channel, t *talker) {
	calls := c.callsOf(ch, t.user)
	if len(calls) == 0 || t.user == "" || latest(calls, func(k *call) bool { return k.Originator == t.user }) != nil {
		return
	}
	k := calls[len(calls)-1]
	accepted := k.accepted[t.user] && c.now-k.joined[t.user] <= straggle && !ch.idle
	ch.usurper = t.user
	ch.usurpation = c.note(accepted || c.defies(ch, t), permission, "%s grants the floor to itself, but the originator of call %d is %s", t.user, k.id, k.Originator)
}

func (c *Checker) give(ch *channel, t *talker, summary *Call) {
	if t.asked.set {
		summary.addAccess(c.now - t.asked.at)
	}
	if t.intrusion != nil && c.now-t.intrusion.at <= straggle && !t.denied.set {
		t.intrusion.withdraw() // its speech, on another port, has overtaken the message
	}
	for _, other := range ch.talkers {
		other.requests.copies, other.denied, other.intrusion = 0, since{}, nil
		if c.meet(&other.handOver); other != t {
			c.meet(&other.release)
			c.meet(&other.turn)
		}
	}
	c.settle(t)
	if ch.holder, ch.idle, t.queuedBy, t.given = t, false, nil, true; t.request != nil {
		t.priority = mcpt.Some(t.request.Priority.Value)
	}
	t.grants = run{}
	t.asked, t.sent, t.yielded, t.active = since{}, 0, since{}, c.mark()
}
