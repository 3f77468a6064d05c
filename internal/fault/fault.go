// Package fault makes the built-in UE misbehave in named ways, to prove that
// verdicts can fail. It works from outside: it edits transition tables and
// wraps the UE's bearer and display. The same means give the lawful variants,
// which prove that verdicts do not fail too much.
package fault

import (
	"fmt"
	"net/netip"
	"slices"

	"example.com/mcptt/floorarb/mcpt"
	"example.com/mcptt/internal/bench/adapter"
	"example.com/mcptt/internal/bench/secure"
	"example.com/mcptt/internal/core/fsm"
	"example.com/mcptt/internal/core/text"
	"example.com/mcptt/internal/wire/rtcpapp"
	"example.com/mcptt/offnet"
	"example.com/mcptt/offnet/monp"
	"example.com/mcptt/pc5"
)

// A Fault is one way to misbehave.
type Fault struct {
	Name  string `json:"fault"`
	About string `json:"about"`
	// Case and Step say where the fault is caught. A test holds them true.
	Case string `json:"case"`
	Step string `json:"step"`

	apply func(*faultyUE) // nil for a fault of the on-network client
}

// all holds the faults. Each file adds its own.
var all []Fault

// All returns every fault.
func All() []Fault { return slices.Clone(all) }

// Find returns the fault of a name in any spelling.
func Find(name string) (Fault, error) {
	return text.Find("fault", name, All(), func(f Fault) string { return f.Name })
}

// NewUE returns a UE with the named fault, or with "" a correct one, in the
// variants that its settings name.
func NewUE(name string, config offnet.Config) (adapter.Handler, error) {
	changes := variantsOf(config.Settings)
	if name != "" {
		f, err := Find(name)
		if err != nil {
			return nil, err
		}
		if f.apply == nil {
			return nil, fmt.Errorf("fault %s is not one of the off-network UE", f.Name)
		}
		changes = append(changes, f.apply)
	}
	if changes == nil {
		return offnet.NewUE(config)
	}
	u := &faultyUE{Secured: secure.On(config.Bearer), config: config}
	for _, change := range changes {
		change(u)
	}
	u.config.Bearer, u.config.Edits = u, u.edits
	var err error
	u.UE, err = offnet.NewUE(u.config)
	return u, err
}

// A faultyUE stands on both sides of a UE: it is its bearer and its display.
type faultyUE struct {
	*offnet.UE
	secure.Secured // so the hooks see plain octets
	config         offnet.Config
	edits          []fsm.Edit
	// Each hook gets what the one before has returned. nil loses the datagram.
	onReceive []func(pc5.Packet) []byte
	onSend    []func(dst netip.AddrPort, payload []byte) []byte
	onCommand func(adapter.Command)
	onStatus  func(*adapter.Status)
	// onGNSS, if set, takes the GNSS events of the adapter in place of the UE.
	onGNSS func(event string) error
}

func (u *faultyUE) Send(dst netip.AddrPort, payload []byte) error {
	return u.SendWithPriority(dst, payload, 0)
}

func (u *faultyUE) SendWithPriority(dst netip.AddrPort, payload []byte, priority pc5.Priority) error {
	for _, hook := range u.onSend {
		if payload = hook(dst, payload); payload == nil {
			return nil
		}
	}
	return pc5.SendWithPriority(u.Secured, dst, payload, priority)
}

func (u *faultyUE) Listen(dst netip.AddrPort, receive func(pc5.Packet)) (func(), error) {
	if u.onReceive == nil {
		return u.Secured.Listen(dst, receive)
	}
	return u.Secured.Listen(dst, func(p pc5.Packet) {
		for _, hook := range u.onReceive {
			if p.Payload = hook(p); p.Payload == nil {
				return
			}
		}
		receive(p)
	})
}

func (u *faultyUE) Do(c adapter.Command) error {
	if c.Do == adapter.GNSS && u.onGNSS != nil {
		return u.onGNSS(c.Type)
	}
	if u.onCommand != nil {
		u.onCommand(c)
	}
	return u.UE.Do(c)
}

func (u *faultyUE) Status(group string) (adapter.Status, error) {
	s, err := u.UE.Status(group)
	if err == nil && u.onStatus != nil {
		u.onStatus(&s)
	}
	return s, err
}

func edit(machine string, when, like fsm.Situation) func(*faultyUE) {
	return func(u *faultyUE) { u.edits = append(u.edits, fsm.Edit{Machine: machine, When: when, Like: like}) }
}

func ignores(machine, state, event string) func(*faultyUE) {
	return edit(machine, fsm.Situation{State: state, Event: event}, fsm.Situation{})
}

func ignoresIf(machine, state, event, guard string) func(*faultyUE) {
	return edit(machine, fsm.Situation{State: state, Event: event, Guard: guard}, fsm.Situation{})
}

func in(state, event, guard string) fsm.Situation {
	return fsm.Situation{State: state, Event: event, Guard: guard}
}

// rewritesReceived changes the MONP messages of one type that the UE receives.
func rewritesReceived(t monp.Type, change func(*monp.Message) (keep bool)) func(*faultyUE) {
	return func(u *faultyUE) {
		u.onReceive = append(u.onReceive, func(p pc5.Packet) []byte {
			var m monp.Message
			if p.Dst.Port() != monp.Port || m.UnmarshalBinary(p.Payload) != nil || m.Type != t {
				return p.Payload
			} else if !change(&m) {
				return nil
			}
			return marshal(&m)
		})
	}
}

// rewritesReceivedFloor changes the floor messages that the UE receives.
func rewritesReceivedFloor(change func(*mcpt.Message)) func(*faultyUE) {
	return func(u *faultyUE) {
		u.onReceive = append(u.onReceive, func(p pc5.Packet) []byte {
			if p.Dst.Port() == monp.Port || !rtcpapp.IsRTCP(p.Payload) {
				return p.Payload
			}
			messages, err := mcpt.Decode(p.Payload)
			if err != nil || len(messages) != 1 {
				return p.Payload
			}
			change(messages[0])
			return marshal(messages[0])
		})
	}
}

// omits has the UE take a row without some of its actions.
func omits(machine string, row fsm.Situation, kinds ...fsm.Kind) func(*faultyUE) {
	return func(u *faultyUE) {
		u.edits = append(u.edits, fsm.Edit{Machine: machine, When: row, Like: row, Omit: kinds})
	}
}

// behavesAsIf gives the UE another setting than the bench takes it to have.
func behavesAsIf(key, value string) func(*faultyUE) {
	return func(u *faultyUE) {
		u.config.Settings = u.config.Settings.Clone()
		if err := u.config.Settings.Set(key, value, "fault"); err != nil {
			panic(err)
		}
	}
}

func shows(change func(*adapter.Status)) func(*faultyUE) {
	return func(u *faultyUE) { u.onStatus = change }
}

// rewritesOctets changes the octets of the MONP messages of one type.
func rewritesOctets(t monp.Type, change func([]byte) []byte) func(*faultyUE) {
	return func(u *faultyUE) {
		u.onSend = append(u.onSend, func(dst netip.AddrPort, payload []byte) []byte {
			if dst.Port() == monp.Port && monp.Type(payload[0]) == t {
				return change(payload)
			}
			return payload
		})
	}
}

func loses(t monp.Type) func(*faultyUE) { return rewritesOctets(t, func([]byte) []byte { return nil }) }

func rewrites(t monp.Type, change func(*monp.Message)) func(*faultyUE) {
	return rewritesOctets(t, func(payload []byte) []byte {
		var m monp.Message
		if m.UnmarshalBinary(payload) != nil {
			return payload
		}
		change(&m)
		return marshal(&m)
	})
}

func losesFloor(t mcpt.Type) func(*faultyUE) {
	return rewritesFloorOctets(t, func(*mcpt.Message) []byte { return nil })
}

func rewritesFloor(t mcpt.Type, change func(*mcpt.Message)) func(*faultyUE) {
	return rewritesFloorOctets(t, func(m *mcpt.Message) []byte {
		change(m)
		return marshal(m)
	})
}

func rewritesFloorOctets(t mcpt.Type, change func(*mcpt.Message) []byte) func(*faultyUE) {
	return func(u *faultyUE) {
		u.onSend = append(u.onSend, func(dst netip.AddrPort, payload []byte) []byte {
			if dst.Port() == monp.Port || !rtcpapp.IsRTCP(payload) {
				return payload
			}
			messages, _ := mcpt.Decode(payload) // the UE sends one, well formed
			if len(messages) != 1 || messages[0].Type != t {
				return payload
			}
			return change(messages[0])
		})
	}
}

// marshal loses a message that a change has made too large.
func marshal(m fsm.Message) []byte {
	payload, _ := m.MarshalBinary()
	return payload
}
