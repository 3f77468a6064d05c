package ss

import (
	"cmp"
	"errors"
	"strconv"
	"time"

	"github.com/emiago/sipgo/sip"

	"example.com/mcptt/internal/core/text"
	"example.com/mcptt/internal/wire/mcsip"
	"example.com/mcptt/onnet/internal/sipua"
)

var errNotRegistered = errors.New("no client is registered")

const (
	defaultExpires = "3600"
	// loginTime is how long a client that is registered already gets to register anew.
	loginTime = time.Second
)

// isClient reports whether a message comes from where the client registered,
// which may be a proxy.
func (s *SS) isClient(flow sipua.Flow) bool {
	return s.binding != nil && s.binding.Flow.Remote.Addr() == flow.Remote.Addr()
}

func (s *SS) behindProxy() bool { return s.binding != nil && s.binding.Proxied }

// register takes any user, with no challenge, but only one at a time. The SS
// does not age the binding.
func (s *SS) register(in *sipua.Incoming) {
	expires := cmp.Or(in.Expires, defaultExpires)
	seconds, err := strconv.ParseUint(expires, 10, 32)
	answer := &mcsip.Content{AssociatedURI: "<" + in.To + ">"}
	switch {
	case s.binding != nil && (!s.isClient(in.Flow) || !mcsip.SameURI(in.To, s.binding.To)):
		s.remark("the SS refused to register a second client, %.100s at %s", text.Printable(in.To), in.Flow.Remote)
		in.Reply(sip.StatusForbidden, nil)
		return
	case err != nil, in.Contact == "*" && seconds != 0:
		s.remark("the SS refused a REGISTER that expires in %.20q", expires)
		in.Reply(sip.StatusBadRequest, nil)
		return
	case s.binding != nil && in.CallID == s.binding.CallID && in.CSeq < s.binding.CSeq: // RFC 3261 10.3
		in.Reply(sip.StatusInternalServerError, nil)
		return
	case in.Contact == "": // a query
	case seconds == 0 && s.binding != nil && in.Contact != "*" && !mcsip.SameURI(in.Contact, s.binding.Contact):
		// A proxy may still be repeating the de-registration that ended the case before.
	case seconds == 0:
		s.binding, s.loggedIn, s.subscriptions = nil, false, nil
	default:
		s.binding, answer.Path = in.Binding(), in.Path
		s.noteClient(in)
		defer s.registered()
	}
	if b := s.binding; b != nil {
		answer.Contact, answer.Tags, answer.Expires = b.Contact, b.Tags, cmp.Or(b.Expires, defaultExpires)
	}
	in.Reply(sip.StatusOK, answer)
}

// expectLogin lets a registration from before the user's login stand for it, as
// many clients register when they start.
func (s *SS) expectLogin() {
	b, wait := s.binding, loginTime
	if s.loggedIn = false; s.unattended {
		wait = 0
	}
	s.config.Loop.After(wait, func() {
		if b != nil && s.binding == b && !s.loggedIn {
			s.registered()
		}
	})
}
