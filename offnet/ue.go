// Package offnet is an off-network MCPTT UE: the call control machines of 3GPP
// TS 24.379, with floor control and speech, on any bearer and either clock.
package offnet

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"net/netip"
	"slices"

	"example.com/mcptt/floorarb"
	"example.com/mcptt/gnss"
	"example.com/mcptt/internal/bench/adapter"
	"example.com/mcptt/internal/bench/profile"
	"example.com/mcptt/internal/bench/secure"
	"example.com/mcptt/internal/core/fsm"
	"example.com/mcptt/internal/core/text"
	"example.com/mcptt/internal/core/trace"
	"example.com/mcptt/internal/wire/speech"
	"example.com/mcptt/offnet/internal/alert"
	"example.com/mcptt/offnet/internal/broadcast"
	"example.com/mcptt/offnet/internal/groupcall"
	"example.com/mcptt/offnet/internal/privatecall"
	"example.com/mcptt/offnet/monp"
	"example.com/mcptt/pc5"
	"example.com/mcptt/pc5/discovery"
)

// Config describes a UE. Loop and Bearer are required.
type Config struct {
	Loop       *Loop
	Bearer     pc5.Bearer
	Discovery  discovery.Port  // nil for none; the settings say whether it is used
	Settings   *Settings       // nil for the defaults
	GNSS       *gnss.Reference // nil for one made from the settings
	Seed       uint64          // with the user ID, it decides all that is random
	SSRC       *uint32         // nil for a random one
	Name       string          // in the trace; "UE" by default
	Trace      func(Event)     // gets transitions, timers, notices and log lines
	BriefTrace bool            // leave out of the trace what each RTP packet repeats
	Notify     func(Notice)    // gets what the user is told; it may call Do
	Edits      []fsm.Edit      // to the transition tables, for the bench's faults

	Microphone *speech.Microphone // for the live speech of offnet's own commands; leave it nil
}

// A UE is one handset. It belongs to its loop, whose goroutine alone may use it.
type UE struct {
	config  Config
	profile *profile.Profile
	clip    speech.Clip
	random  *rand.Rand
	ssrc    uint32
	trace   *trace.Source
	stage   *secure.Stage

	groups        []*group // nil while switched off
	privateCalls  []*privateCall
	changes       uint64 // of the phase of any call
	stopListening []func()
	discovery     *discovery.Party // nil while that is off
	silenced      bool             // outside its area, and the user was told
}

var errOff = errors.New("the UE is switched off")

// NewUE returns a UE that is switched on. The command "power-off" frees what
// it holds on the bearer.
func NewUE(config Config) (*UE, error) {
	if config.Loop == nil || config.Bearer == nil {
		return nil, errors.New("a UE needs a loop and a bearer")
	}
	p, err := profile.From(config.Settings)
	if err != nil {
		return nil, err
	}
	clip, err := speech.Load(config.Settings)
	if err != nil {
		return nil, err
	}
	config.Settings = config.Settings.Clone()
	if config.GNSS == nil {
		config.GNSS = gnss.New(config.Loop, config.Settings)
	}
	u := &UE{config: config, profile: p, clip: clip, random: profile.Random(config.Seed, p.UserID)}
	u.trace = &trace.Source{Party: cmp.Or(config.Name, "UE"), Clock: config.GNSS, Sink: config.Trace, Brief: config.BriefTrace}
	if u.ssrc = u.random.Uint32(); config.SSRC != nil {
		u.ssrc = *config.SSRC
	}
	bearer := secure.On(config.Bearer)
	bearer.Secure().Discard = func(p pc5.Packet, why string) { u.discard(p, errors.New(why)) }
	u.config.Bearer, u.stage = bearer, bearer.Secure().Stage()
	if err := u.stage.Configure(config.Settings, p.UserID, p.Groups, config.GNSS); err != nil {
		return nil, err
	}
	if err := u.powerOn(); err != nil {
		return nil, err
	}
	return u, nil
}

// Machines describes the transition tables of a UE.
func Machines() []fsm.Machine {
	return slices.Concat(groupcall.Machines(), []fsm.Machine{broadcast.Machine()}, privatecall.Machines(), []fsm.Machine{alert.Machine(), floorarb.Machine()})
}

func (u *UE) address() netip.Addr { return u.config.Bearer.Source().Addr() }

func (u *UE) group(id string) (*group, error) {
	if u.groups == nil {
		return nil, errOff
	}
	var ids []string
	for _, g := range u.groups {
		if id == "" || id == g.group.ID {
			return g, nil
		}
		ids = append(ids, g.group.ID)
	}
	return nil, text.Unknown("group", id, ids)
}

func (u *UE) powerOn() error {
	if u.groups != nil {
		return nil
	}
	receivers := map[netip.AddrPort]func(pc5.Packet){netip.AddrPortFrom(u.address(), monp.Port): u.receivePrivate}
	for _, config := range u.profile.Groups {
		u.groups = append(u.groups, newGroup(u, config))
		receivers[config.MONP()] = u.receive
	}
	if !u.profile.OffNetwork {
		return nil
	}
	for _, dst := range slices.SortedFunc(maps.Keys(receivers), netip.AddrPort.Compare) {
		stop, err := u.config.Bearer.Listen(dst, receivers[dst])
		if err != nil {
			u.powerOff()
			return err
		}
		u.stopListening = append(u.stopListening, stop)
	}
	return u.startDiscovery()
}

func (u *UE) powerOff() {
	for _, g := range u.groups {
		g.close()
	}
	for _, p := range u.privateCalls {
		p.close()
	}
	for _, stop := range u.stopListening {
		stop()
	}
	u.groups, u.privateCalls, u.stopListening = nil, nil, nil
}

// configure changes settings. A UE that is on starts afresh with them.
func (u *UE) configure(values map[string]string) error {
	settings := u.config.Settings.Clone()
	for _, key := range slices.Sorted(maps.Keys(values)) {
		if err := settings.Set(key, values[key], adapter.Configure); err != nil {
			return err
		}
	}
	p, err := profile.From(settings)
	if err != nil {
		return err
	}
	clip, err := speech.Load(settings)
	if err != nil {
		return err
	}
	if err := u.stage.Configure(settings, p.UserID, p.Groups, u.config.GNSS); err != nil {
		return err
	}
	wasOn := u.groups != nil
	u.powerOff()
	u.config.Settings, u.profile, u.clip = settings, p, clip
	if wasOn {
		return u.powerOn()
	}
	return nil
}

// receive goes by the group ID, because groups may share an address.
func (u *UE) receive(p pc5.Packet) {
	var m monp.Message
	if err := m.UnmarshalBinary(p.Payload); err != nil {
		u.discard(p, err)
		return
	}
	for _, g := range u.groups {
		if g.group.ID != m.GroupID {
			continue
		}
		if err := g.receive(&m); err != nil {
			u.discard(p, err)
		}
	}
}

func (u *UE) discard(p pc5.Packet, why error) {
	u.trace.Logf("discarded %d octets from %s to %s: %v", len(p.Payload), p.Src, p.Dst, why)
}

func (u *UE) send(dst netip.AddrPort, m fsm.Message, priority pc5.Priority) {
	payload, err := m.MarshalBinary()
	u.sendBytes(dst, payload, err, priority)
}

// sendBytes sends what an encoder returned. The machines take a failure as
// they take loss, but the user hears of it.
func (u *UE) sendBytes(dst netip.AddrPort, payload []byte, err error, priority pc5.Priority) {
	if !u.maySend() {
		return
	}
	if err == nil {
		err = pc5.SendWithPriority(u.config.Bearer, dst, payload, priority)
	}
	if err != nil {
		u.tell(Notice{Event: "error", Detail: fmt.Sprintf("cannot send to %s: %v", dst, err)})
	}
}

// maySend reports whether the UE knows itself inside an area in which it may
// use the sidelink. Outside, the machines run on as if all they send were lost.
func (u *UE) maySend() bool {
	inside := u.config.GNSS.InArea()
	if !inside && !u.silenced {
		u.tell(Notice{Event: "error", Detail: "the UE sends nothing while it does not know itself inside its area (gnss.areas)"})
	}
	u.silenced = !inside
	return inside
}

// tell notifies from an event of its own, so that the callback can call Do.
func (u *UE) tell(n Notice) {
	u.trace.Emit(Event{Notice: &n})
	if u.config.Notify != nil {
		u.config.Loop.After(0, func() { u.config.Notify(n) })
	}
}
