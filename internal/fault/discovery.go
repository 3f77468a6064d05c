package fault

import (
	"time"

	"example.com/mcptt/internal/core/field"
	"example.com/mcptt/pc5/discovery"
)

const (
	targetUser  = "target-user-info"
	targetGroup = "target-group-info"
	utcCounter  = "utc-based-counter-lsb"
)

func init() {
	all = append(all,
		Fault{"counts-from-1970", "counts the UTC-based counter from 1970, not from 1900", "x-discovery", "3",
			rewritesDiscovery(discoveryPort{sent: func(v field.Values) bool {
				v[utcCounter] = field.OneNum(uint8(v.Num(utcCounter)) + 128)
				return true
			}})},
		Fault{"answers-for-any-user", "answers a solicitation for another user", "x-discovery", "7",
			rewritesDiscovery(discoveryPort{received: func(v field.Values) bool {
				delete(v, targetUser)
				delete(v, "gmds-composition")
				return true
			}})},
		Fault{"ignores-solicited-user", "does not answer a solicitation for its user", "x-discovery", "11",
			rewritesDiscovery(discoveryPort{received: func(v field.Values) bool { return !v.Has(targetUser) }})},
		Fault{"ignores-solicited-group", "does not answer a solicitation for its group", "x-discovery", "14",
			rewritesDiscovery(discoveryPort{received: func(v field.Values) bool { return !v.Has(targetGroup) }})},
	)
}

// A discoveryPort changes the fields of what passes it. A change that returns false loses the message.
type discoveryPort struct {
	discovery.Port
	sent, received func(field.Values) bool
}

func rewritesDiscovery(p discoveryPort) func(*faultyUE) {
	return func(u *faultyUE) {
		if port := p; u.config.Discovery != nil {
			port.Port = u.config.Discovery
			u.config.Discovery = port
		}
	}
}

func rewriteDiscovery(message []byte, change func(field.Values) bool) []byte {
	m := discovery.Dissect(message)
	values := m.Values()
	if change == nil || m.Err != nil {
		return message
	} else if !change(values) {
		return nil
	}
	message, _ = discovery.Build(m.Name, values) // no change makes a value too large
	return message
}

func (p discoveryPort) Send(message []byte) error {
	if message = rewriteDiscovery(message, p.sent); message == nil {
		return nil
	}
	return p.Port.Send(message)
}

func (p discoveryPort) Listen(receive func([]byte, time.Duration)) func() {
	return p.Port.Listen(func(message []byte, at time.Duration) {
		if message = rewriteDiscovery(message, p.received); message != nil {
			receive(message, at)
		}
	})
}
