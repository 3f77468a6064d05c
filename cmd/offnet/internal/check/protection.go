package check

import (
	"fmt"
	"regexp"

	"example.com/mcptt/internal/bench/secure"
	"example.com/mcptt/internal/core/trace"
	"example.com/mcptt/internal/wire/dissect"
	"example.com/mcptt/internal/wire/protection"
)

// unread takes a protected packet that did not open. A short MKI may be that of a user whom the capture has not named.
func (c *Checker) unread() {
	o := &c.packet.Protection
	if o.Status == protection.BadTag && !o.Variant.ShortMKI {
		c.badTag(o)
		return
	}
	if c.outcome.Unread++; c.outcome.Lacking == "" {
		c.outcome.Lacking = fmt.Sprintf("the first is under %v %v: %s", o.KeyID.Purpose(), o.KeyID, secure.Remedy(o.KeyID))
	}
}

// judgeProtection judges floor control and speech that could be read.
func (c *Checker) judgeProtection() {
	p := c.packet
	floor := p.Kind == dissect.Floor
	if p.Wire != nil {
		c.proveKey(p.Protection.Key)
		_, _, ssrc := dissect.Outline(p.Payload)
		user := c.demux.User(ssrc)
		if floor { // a grant may have the requester's SSRC in its header
			user = dissect.FloorSender(&p.Messages[0])
			if p.Messages[0].Name == "Floor Granted" && user != c.socket().user {
				user = ""
			}
		}
		c.flawed(secure.Flaw(&p.Protection, user))
		return
	}
	group := c.group.ID
	if p.Media != nil {
		group = p.Media.Group
	}
	if multicast := p.Dst.Addr().IsMulticast(); multicast && c.keys.ProtectsGroup(group, floor) ||
		!multicast && c.keys.Store != nil && c.keys.ProtectsPrivate(floor) && c.demux.HasCallKey(p) {
		if c.Deciphered {
			c.outcome.Deciphered = true
		} else {
			c.flawed("it is clear, and must be protected")
		}
	}
}

// flawed reports one packet a second of a sender's speech.
func (c *Checker) flawed(why string) {
	if f := c.flaw(why); f != nil {
		c.held = append(c.held, f)
	}
}

// flaw returns the violation, or nil if there is none to report. It cites the reason's own clause, if that has one.
func (c *Checker) flaw(why string) *finding {
	if why == "" {
		return nil
	}
	s, name := c.socket(), "RTP"
	if len(c.packet.Messages) > 0 {
		name = c.packet.Messages[0].Name
	}
	if name == "RTP" || name == "protected RTP" {
		if c.within(s.flawed, answerTime) {
			return nil
		}
		s.flawed = c.mark()
	}
	rule := protected
	if parts := citing.FindStringSubmatch(why); parts != nil {
		why, rule = parts[1], rule.by(parts[2])
	}
	f := c.finding(rule, "%s of %s: %s", name, c.sender(), why)
	f.Severity = trace.Violation
	return f
}

var citing = regexp.MustCompile(`^(.*) \(((?:TS|RFC) [^()]*)\)$`)
