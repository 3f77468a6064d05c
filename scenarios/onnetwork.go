package scenarios

import (
	"cmp"
	"errors"
	"fmt"
	"time"

	"example.com/mcptt/internal/bench/adapter"
	"example.com/mcptt/internal/bench/link"
	"example.com/mcptt/internal/bench/peer"
	"example.com/mcptt/internal/core/loop"
	"example.com/mcptt/internal/core/setting"
	"example.com/mcptt/internal/fault"
	"example.com/mcptt/onnet"
	"example.com/mcptt/scenarios/internal/runner"
)

var onNetworkCatalog, newServer = onnet.Simulator()

func init() { networks["on-network"] = network{onNetworkCatalog, (*session).openOnNetwork} }

func (s *session) openOnNetwork() error {
	b := s.bench
	switch {
	case s.script.Parties != nil:
		return errors.New("an on-network case has no further UEs")
	case b.SIP == "" && (b.Adapter != "" || b.Interface != "" || b.SDR != ""):
		// The built-in client's verdict would be taken for the device's.
		return fmt.Errorf("case %s is on-network: add --sip HOST:PORT for the device to register at, or leave such cases out with --off-network", s.script.Name)
	case b.SIP == "":
		if err := s.shortenWaits(); err != nil {
			return err
		}
	}
	if err := s.start(link.Config{RealTime: true, Seed: b.Seed}); err != nil {
		return err
	}
	ss, err := newServer(peer.ServerConfig{
		Loop: s.link.Loop, Settings: s.settings, Address: cmp.Or(b.SIP, "127.0.0.1:0"), Seed: b.Seed, Trace: s.trace, Listener: s.run,
	})
	if err != nil {
		return fmt.Errorf("cannot listen for SIP: %w", err)
	}
	s.peer, s.link.Name = ss, "SIP on "+ss.Addr().String()
	if b.SIP == "" {
		err = s.addClient(ss)
	} else {
		err = s.addOutsideClient(ss)
	}
	if err != nil {
		return errors.Join(err, ss.Close())
	}
	return nil
}

// shortenWaits drops the waits that are for a device which the bench cannot see into.
func (s *session) shortenWaits() (err error) {
	for key, value := range map[string]string{"bench.settle": "2ms", "bench.display-time": "0s", "ss.start-up-time": "0s"} {
		if entry, _ := s.settings.Get(key); entry.Origin == setting.OriginDefault {
			err = errors.Join(err, s.settings.Set(key, value, "built-in client"))
		}
	}
	return err
}

func (s *session) addClient(ss peer.Server) error {
	b := &builtInClient{loop: s.link.Loop, ss: ss}
	client, err := fault.NewClient(s.bench.Fault, onnet.ClientConfig{
		Loop: s.link.Loop, Settings: s.settings, Server: ss.Addr().String(), Seed: s.bench.Seed,
		Bench: peer.ClientHooks{Trace: s.trace.As(peer.UE), Received: func() { b.received++ }, Rewrite: s.bench.rewrite},
	})
	if err != nil {
		return err
	}
	b.client = client
	s.addBuiltIn(peer.UE, client)
	s.devices[peer.UE] = runner.Device{Device: b}
	return nil
}

// builtInClient holds a command back until the client has taken in all that the
// SS has sent, however busy the host is.
type builtInClient struct {
	loop     *loop.Loop
	ss       peer.Server
	client   *fault.Client
	received int
}

func (b *builtInClient) Do(r adapter.Request, done func(adapter.Reply)) {
	const poll, timeout = 200 * time.Microsecond, 2 * time.Second
	end := b.loop.Now() + timeout
	var try *loop.Timer
	try = b.loop.After(0, func() {
		if b.received < b.ss.Sent() && b.loop.Now() < end {
			try.Reset(poll)
		} else {
			done(adapter.Answer(b.client, r.Command))
		}
	})
}

func (b *builtInClient) Close() error { return b.client.Close() }

func (s *session) addOutsideClient(ss peer.Server) error {
	if err := s.addOutside(); err != nil {
		return err
	}
	d := s.devices[peer.UE]
	if person, ok := d.Device.(*adapter.Person); ok {
		fmt.Fprintf(person.Prompts, "The client is to register at %s, over UDP or TCP.\n", ss.Addr())
		d.Device = &optionalOperator{Person: person, gone: func() {
			const note = "nobody answers the prompts, so the client acts by itself and its display is not observed"
			fmt.Fprintf(person.Prompts, "    Standard input has ended: %s.\n", note)
			s.run.Remark(note)
			ss.Unattended()
		}}
		s.devices[peer.UE] = d
	}
	return nil
}

// optionalOperator is a person until the answers end. From then on every user action
// counts as done and no display is seen, so a case that checks one cannot pass.
type optionalOperator struct {
	*adapter.Person
	gone   func()
	isGone bool
}

func (m *optionalOperator) Do(r adapter.Request, done func(adapter.Reply)) {
	reply := adapter.Reply{OK: r.Do != adapter.Configure && r.Do != adapter.Query, Error: "nobody is there"}
	if r.Do == adapter.Query {
		reply.Error += " to read the display, which this step checks. For a pass, add --dut COMMAND " +
			"(examples/sipp/adapter.sh is one for SIPp), or answer the prompts at a terminal"
	}
	if m.isGone {
		m.Loop.After(0, func() { done(reply) })
		return
	}
	m.Lost = func(error) {
		m.isGone = true
		m.gone()
		done(reply)
	}
	m.Person.Do(r, done)
}
