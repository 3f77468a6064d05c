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

// A binding is the client's registration. The SS has one, and does not age it.
type binding struct {
	*sipua.Incoming
	flow sipua.Flow
}

// isClient reports whether a message comes from where the client registered.
func (s *SS) isClient(flow sipua.Flow) bool {
	return s.binding != nil && s.binding.Flow.Remote.Addr() == flow.Remote.Addr()
}

// register takes any user, with no challenge, but only one at a time.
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
	case in.Contact == "": // a query
	case seconds == 0:
		s.binding = nil
	default:
		s.binding = &binding{in, in.Flow.Toward(in.Contact)}
		defer s.deliver(in.Dissected(), true, offer{sip: in.Message})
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
	if s.unattended {
		wait = 0
	}
	s.config.Loop.After(wait, func() {
		if b != nil && s.binding == b {
			s.deliver(b.Dissected(), true, offer{sip: b.Message})
		}
	})
}
