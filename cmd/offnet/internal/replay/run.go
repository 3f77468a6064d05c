package replay

import (
	"context"
	"fmt"
	"net/netip"
	"time"

	"example.com/mcptt/internal/bench/profile"
	"example.com/mcptt/internal/bench/secure"
	"example.com/mcptt/internal/core/text"
	"example.com/mcptt/internal/core/trace"
	"example.com/mcptt/offnet"
)

// A Tally is what a replay has done.
type Tally struct {
	Loop        int // from 1
	Read, Total int // packets of this loop
	Played      int
	Heard       int
	Unicast     int           // packets left out, as they are to a host that was not named
	Lateness    time.Duration // the worst
}

func (t Tally) String() string {
	s := fmt.Sprintf("Packets played: %d. Packets heard: %d.", t.Played, t.Heard)
	if t.Lateness > 0 {
		s += " The latest left " + text.Measured(t.Lateness) + " late."
	}
	return s
}

// Run plays, in virtual time into a built-in UE. It returns when all is played
// and the answers have had their time, or when ctx ends. The trace is whole in
// either case.
func (p *Player) Run(ctx context.Context, begin *trace.Begin) (Tally, error) {
	l := p.Link
	begin.Bearer, begin.Device, begin.Virtual, begin.TimeSource = l.Name, "whatever listens", l.Loop.IsVirtual(), l.GNSS.Source()
	if begin.Virtual {
		begin.Device = "built-in UE"
	}
	l.Trace.Emit(trace.Event{Begin: begin})
	err := p.switchOn(begin.Seed)
	if err == nil {
		err = p.play(ctx)
	}
	result := &trace.Result{
		Case: begin.Case, Title: begin.Title, Verdict: trace.None, Seed: begin.Seed, Reason: p.tally.String(),
		Duration: trace.Seconds(l.Loop.Now()), Lateness: trace.Seconds(p.tally.Lateness),
	}
	if err != nil && (ctx.Err() == nil || p.Plan.Loops != 0) {
		result.Verdict, result.Reason = trace.Inconclusive, err.Error()
	}
	l.Trace.Emit(trace.Event{End: result})
	return p.tally, err
}

func (p *Player) switchOn(seed uint64) (err error) {
	l := p.Link
	if !l.Loop.IsVirtual() {
		return nil
	}
	if p.device, err = l.Attach(profile.UEAddress.Get(p.Settings)); err != nil {
		return err
	}
	_, err = offnet.NewUE(offnet.Config{Loop: l.Loop, GNSS: l.GNSS, Settings: p.Settings, Seed: seed, Trace: l.Trace.Sink, Bearer: countedBearer{&secure.Bearer{Bearer: p.device, Sent: l.Trace.As("UE")}, p}})
	return err
}

// countedBearer counts what the built-in UE sends, wherever that goes.
type countedBearer struct {
	secure.Secured
	player *Player
}

func (o countedBearer) Send(dst netip.AddrPort, payload []byte) error {
	o.player.tally.Heard++
	return o.Secured.Send(dst, payload)
}
