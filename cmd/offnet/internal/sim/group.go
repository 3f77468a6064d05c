package sim

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"net/netip"
	"time"

	"example.com/mcptt/gnss"
	"example.com/mcptt/internal/bench/link"
	"example.com/mcptt/internal/bench/profile"
	"example.com/mcptt/internal/core/loop"
	"example.com/mcptt/internal/core/trace"
	"example.com/mcptt/internal/fault"
	"example.com/mcptt/offnet"
	"example.com/mcptt/pc5"
)

// A phase is a part of a group's run. Only the first is measured.
type phase uint8

const (
	measuring phase = iota
	healing         // the faults have ended, and the users go on
	closing         // the users are quiet, and the final checks run
)

// A group is the UEs of one group on their channel and loop.
type group struct {
	*plan
	number  int
	ctx     context.Context
	loop    *loop.Loop
	channel *pc5.Channel
	clock   *gnss.Reference
	random  *rand.Rand
	users   []*user
	phase   phase
	result  Result

	impairments pc5.Impairments
	faulty      bool // something is to heal
	monitor
}

func runGroup(ctx context.Context, p *plan, number int, c Config) (*Result, error) {
	g := &group{plan: p, number: number, ctx: ctx, loop: loop.Virtual(), random: rand.New(rand.NewPCG(p.seed, uint64(number)))}
	g.result.StandardFaults = map[string]int{}
	g.channel, g.clock = pc5.NewChannel(g.loop, link.Delay(p.settings)), gnss.New(g.loop, p.settings)
	if g.impairments, g.faulty = link.Impairments(p.settings, g.random.Uint64()); g.faulty {
		g.channel.Impair(g.impairments)
	}
	attach := link.Numbered(g.channel, p.group().Address.Is6())
	for i := range p.ues {
		bearer, err := attach(netip.Addr{})
		if err == nil {
			err = g.addUser(i, bearer, c)
		}
		if err != nil {
			return nil, err
		}
	}
	g.schedulePartitions()
	for g.loop.Now() < p.duration {
		before := g.loop.Now()
		if err := g.runFor(min(time.Minute, p.duration-before)); err != nil {
			return nil, err
		}
		if c.Progress != nil {
			c.Progress.Add(int64(g.loop.Now()/time.Second - before/time.Second))
		}
	}
	return &g.result, g.finish()
}

func (g *group) runFor(d time.Duration) error {
	over := false
	g.loop.After(d, func() { over = true })
	return g.loop.Run(g.ctx, func() bool {
		g.checkTimers()
		return over
	})
}

func (g *group) addUser(i int, bearer pc5.Bearer, c Config) error {
	u := newUser(g, i, bearer)
	settings := g.settings.Clone()
	err := settings.Set(profile.UEID.Name(), u.id, "sim")
	if g.priorities > 1 {
		err = errors.Join(err, settings.Set("ue.floor-priority", fmt.Sprint(i%g.priorities), "sim"))
	}
	config := offnet.Config{
		Loop: g.loop, Bearer: u, Settings: settings, GNSS: g.clock, Seed: g.random.Uint64(),
		Name: u.name, Trace: u.observe, BriefTrace: true, Notify: u.hear,
	}
	if g.skew > 0 {
		start := g.clock.Now().Add(time.Duration(g.random.Int64N(int64(2*g.skew))) - g.skew)
		err = errors.Join(err, settings.Set("gnss.start", start.Format(time.RFC3339Nano), "sim"))
		config.GNSS = gnss.New(g.loop, settings)
	}
	if c.Trace != nil {
		config.Trace, u.Secure().Sent = trace.Tee(u.observe, c.Trace), &trace.Source{Party: u.name, Clock: g.clock, Sink: c.Trace}
	}
	if i > 0 {
		c.Fault = ""
	}
	if err == nil {
		u.ue, err = fault.NewUE(c.Fault, config)
	}
	if err != nil {
		return err
	}
	g.users = append(g.users, u)
	u.begin()
	return nil
}

// Send puts a UE's datagram on the channel, past the checkers.
func (u *user) Send(dst netip.AddrPort, payload []byte) error {
	if u.g.phase == measuring {
		u.g.result.Sent++
	}
	u.inspect(dst, payload)
	return u.Secured.Send(dst, payload)
}

// schedulePartitions splits the group at random, once in each equal share of
// the time and for up to half of it.
func (g *group) schedulePartitions() {
	for i := range time.Duration(g.partitions) {
		g.faulty = true
		share := g.duration / time.Duration(g.partitions)
		half := func() time.Duration { return time.Duration(g.random.Float64() * float64(share) / 2) }
		start := i*share + half()
		g.loop.At(start, func() {
			side := map[netip.Addr]bool{}
			for _, n := range g.random.Perm(g.ues)[:1+g.random.IntN(g.ues-1)] {
				side[g.users[n].Source().Addr()] = true
			}
			g.setReach(func(from, to netip.Addr) bool { return side[from] == side[to] })
		})
		g.loop.At(start+half(), func() { g.setReach(nil) })
	}
}

func (g *group) setReach(reaches func(from, to netip.Addr) bool) {
	g.impairments.Seed, g.impairments.Reaches = g.random.Uint64(), reaches
	g.channel.Impair(g.impairments)
}

// exponential draws a time with the given mean.
func (g *group) exponential(mean time.Duration) time.Duration {
	return time.Duration(g.random.ExpFloat64() * float64(mean))
}

func (g *group) violation(rule, format string, args ...any) {
	g.result.Violations++
	g.result.note(g.finding(rule, fmt.Sprintf(format, args...)))
}

func (g *group) standardFault(name, reason string) {
	f := g.finding(name, reason)
	f.Standard = true
	g.result.StandardFaults[name]++
	g.result.note(f)
}

func (g *group) finding(rule, reason string) Finding {
	return Finding{Rule: rule, Reason: reason, Seed: g.seed, Group: g.number, At: trace.Seconds(g.loop.Now())}
}
