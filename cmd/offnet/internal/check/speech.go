package check

import (
	"time"

	"github.com/pion/rtp"

	"example.com/mcptt/internal/core/text"
	"example.com/mcptt/internal/core/timers"
	"example.com/mcptt/internal/wire/dissect"
	"example.com/mcptt/internal/wire/speech"
	"example.com/mcptt/offnet/monp"
)

// reorderWindow is how far speech and floor control, on their two ports, may be out of order.
const reorderWindow = 200 * time.Millisecond

// A burst is a talker's speech without a break.
type burst struct {
	spoke       instant
	began       time.Duration
	lasts       time.Duration // of the last packet
	totals      *Talker
	summary     *Call
	unpermitted *finding // that the holder's next sign confirms
	talksOver   *participant
	overran     bool
	empty       bool
}

func (c *Checker) speech() {
	var packet rtp.Packet
	ch, known := c.channels.Get(c.packet.Dst)
	if err := speech.Unmarshal(&packet, c.packet.Payload); err != nil {
		if known {
			c.violation(malformed, "a packet to the speech port is malformed at %v", err)
		}
		return
	}
	if !known {
		if ch, known = c.talksOn.Get(packet.SSRC); !known {
			return
		}
	}
	t := ch.participant(packet.SSRC)
	if len(packet.Payload) == 0 && !packet.Padding && known && !t.empty {
		// One such packet may keep a path open.
		t.empty = true
		c.remark(malformed, "the speech of %s has a packet with no payload", t.name())
	}
	// Asking for the floor anew takes longer than this.
	unbroken := c.within(t.spoke, reorderWindow/2) && !packet.Marker
	lasts := speech.Duration(packet.Payload)
	switch {
	case c.within(t.gaveUp, reorderWindow) && unbroken:
		t.spoke = c.mark()
		return
	case t.gaveUp.set && unbroken && !ch.uncontrolled:
		c.violation(permission, "%s goes on talking %s after it gave up the floor", t.name(), text.Measured(c.now-t.gaveUp.at))
		t.gaveUp = instant{}
	case !c.within(t.spoke, dissect.BurstGap) || t.gaveUp.set || t.active.at > t.spoke.at && !unbroken:
		t.lasts = lasts
		c.beginBurst(ch, t, packet.PayloadType)
	default:
		t.totals.Time, t.lasts = t.totals.Time+seconds(c.now-t.spoke.at+lasts-t.lasts), lasts
		if ch.holder == t {
			if !unbroken {
				for _, other := range ch.participants {
					other.talksOver = nil // the floor may have gone round and come back
				}
			}
			c.stillHolds(ch, "talks on")
			c.judgeLength(t)
			c.judgeAnnounced(ch, t)
		}
	}
	if t.releaseDue != nil {
		t.releaseDue.due = c.now + c.params.Timer[timers.T203]
	}
	if t.spoke, ch.active = c.mark(), c.now; ch.holder == t {
		t.active = t.spoke
	}
	if t.summary.touch(c.packet); len(ch.calls) == 1 && ch.calls[0].Kind == BroadcastCall && c.goesOn(ch.calls[0]) {
		c.judgeDuration(ch.calls[0])
	}
}

func (c *Checker) beginBurst(ch *channel, t *participant, payloadType uint8) {
	if t.user == "" {
		t.user = c.demux.User(t.ssrc)
	}
	t.summary = c.summaryOf(ch, t.user)
	t.totals, t.began, t.overran, t.gaveUp = t.summary.addBurst(t.name()), c.now, false, instant{}
	t.totals.Time += seconds(t.lasts)
	if len(ch.calls) == 1 && ch.calls[0].answered && !ch.calls[0].established.set {
		ch.calls[0].established = c.mark() // to the callee, speech stands for PRIVATE CALL ACCEPT ACK
		k := ch.calls[0]
		if k.request != nil && k.awaited == monp.PrivateCallAccept {
			c.meet(&k.request.next)
			k.settled, k.settledAt = k.awaited, c.mark()
		}
	}
	dst := c.packet.Dst
	if k := latest(ch.calls, c.goesOn); k != nil && dst.Addr() == ch.speechPort.Addr() {
		if dst != k.media.Speech && dst != ch.speechPort {
			c.violation(port, "the speech of %s goes to port %d, but the SDP of call %d has %d", t.name(), dst.Port(), k.id, k.media.Speech.Port())
		} else if !k.media.Offers(payloadType) {
			c.remark(callValues, "the speech of %s has payload type %d, which the SDP of call %d does not offer", t.name(), payloadType, k.id)
		}
	}
	c.judgePermission(ch, t)
	c.judgeAnnounced(ch, t)
	if ch.holder != t {
		return
	}
	for _, other := range ch.participants {
		c.meet(&other.handOverDue)
	}
	c.expects(&t.releaseDue, c.params.Timer[timers.T203], floorRelease, "this talk burst of %s ends, and the capture has no Floor Release or Floor Granted for it", t.name())
}

func (c *Checker) judgePermission(ch *channel, t *participant) {
	switch holder := c.heldAgainst(ch, t); {
	case ch.holder == t || ch.uncontrolled:
	case c.wasDenied(ch, t):
		c.violation(permission, "%s talks after %s has denied it the floor", t.name(), holder.name())
	case holder != nil:
		if t.talksOver = holder; t.asked.set || t.granted {
			t.talksOver = nil // it may rightly take itself to have the floor
		}
		t.unpermitted = c.remark(permission, "%s talks while %s has the floor, and the capture has no grant to it", t.name(), holder.name())
	case ch.idle || ch.unused:
		t.talksOver = nil
		t.unpermitted = c.remark(permission, "%s talks, and the capture has no Floor Granted or Floor Taken for it", t.name())
	}
	if ch.idle, ch.unused = false, false; t.asked.set && t.unpermitted != nil {
		t.summary.addAccess(c.now - t.asked.at)
	}
}

// stillHolds takes a sign that the holder has not handed the floor over. That
// proves a violation by whoever talks without having asked; who has asked may have taken the
// floor, out of the holder's range.
func (c *Checker) stillHolds(ch *channel, sign string) {
	for _, t := range ch.participants {
		if t.grantDue != nil {
			t.grantDue.due = c.now + c.waitFor(timers.T203)
		}
		if t.unpermitted != nil && t.talksOver == ch.holder && !t.asked.set && !t.late && !t.granted && c.now-t.unpermitted.at > reorderWindow {
			t.unpermitted.confirm(ch.holder.name()+" "+sign, c.packet.Frame)
			t.unpermitted = nil
		}
	}
}

func (c *Checker) judgeLength(t *participant) {
	limit := c.params.Timer[timers.T206] + c.params.Timer[timers.T207]
	if !t.overran && c.now-t.began > limit+reorderWindow {
		t.overran = true
		declared := c.declared("timers.T206") && c.declared("timers.T207")
		c.note(declared, talkTime, "%s talks for longer than T206 + T207, which is %s%s", t.name(), text.Duration(limit), c.undeclared("timers.T206", "timers.T207"))
	}
}
