package sim

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"example.com/mcptt/internal/bench/link"
	"example.com/mcptt/internal/core/timers"
	"example.com/mcptt/pc5"
)

// finish ends the faults, and checks that the group returns to one call, one
// call type and at most one talker.
func (g *group) finish() error {
	g.setTalkers(g.talkers)
	g.phase = healing
	// What was sent in the measured time has arrived, but for what the faults hold back.
	if err := g.runFor(link.Delay(g.settings)); err != nil {
		return err
	}
	g.result.Delivered = g.channel.Delivered()
	for _, step := range []func() error{g.heal, g.fallSilent, g.checkOneCall, g.checkOneTalker} {
		if err := step(); err != nil {
			return err
		}
	}
	return nil
}

// round is long enough for every member's announcement to have fallen due.
func (g *group) round() time.Duration { return g.group().RefreshInterval*4/3 + g.exchange() }

// exchange is long enough for a floor request to be settled, one way or another.
func (g *group) exchange() time.Duration {
	p := g.profile.Params
	repeated := func(t timers.Timer, c timers.Counter) time.Duration { return p.Timer[t] * time.Duration(p.Limit[c]) }
	return repeated(timers.T201, timers.C201) + repeated(timers.T205, timers.C205) + p.Timer[timers.TFG1] + 4*link.Delay(g.settings)
}

// heal lets the users go on over a perfect channel: first until every burst
// that began among the faults is over, and then as long again.
func (g *group) heal() error {
	if !g.faulty {
		return nil
	}
	g.channel.Impair(pc5.Impairments{})
	length := g.profile.Params.Timer
	longestBurst := length[timers.T206] + length[timers.T207] + length[timers.T203]
	if err := g.runFor(2*g.round() + longestBurst); err != nil {
		return err
	}
	before := g.overlaps
	err := g.runFor(longestBurst)
	if g.overlaps > before {
		g.violation("two-talkers", "a user began to talk beside another, long after the faults had ended")
	}
	return err
}

func (g *group) fallSilent() error {
	g.phase = closing
	length := g.profile.Params.Timer
	// Twice, since a user may get the floor from a call or a grant that is under way.
	for range 2 {
		for _, u := range g.users {
			u.letGo()
		}
		if err := g.runFor(g.exchange()); err != nil {
			return err
		}
	}
	// An arbitrator may wait for each user of its queue in turn.
	inTurn := time.Duration(min(g.ues, g.profile.QueueCapacity+1)) * (length[timers.T233] + g.exchange())
	if err := g.runFor(inTurn + length[timers.T203]); err != nil {
		return err
	}
	for _, u := range g.users {
		if floor := u.status().Floor; floor != "O: silence" && floor != "Start-stop" {
			g.violation("stuck", "%s stays in %q although nobody talks", u.name, floor)
		}
	}
	return nil
}

// checkOneCall gives the group a few rounds, since clocks that differ end an
// emergency at different times.
func (g *group) checkOneCall() error {
	var rule, reason string
	for range 3 + 2*g.skew/g.round() {
		g.announced = map[announcedCall]bool{}
		if err := g.runFor(g.round()); err != nil {
			return err
		}
		calls, types := g.census(func(u *user) string { return u.status().Call }), g.census(func(u *user) string { return u.status().CallType })
		switch {
		case len(g.announced) > 1 || len(calls) > 1:
			rule, reason = "several-calls", fmt.Sprintf("%d calls are announced; %s", len(g.announced), strings.Join(calls, ", "))
		case len(types) > 1:
			rule, reason = "several-call-types", strings.Join(types, ", ")
		default:
			return nil
		}
	}
	g.violation(rule, "after the faults have ended, %s", reason)
	return nil
}

// census says how many UEs show each value.
func (g *group) census(shown func(*user) string) (counts []string) {
	users := map[string][]string{}
	for _, u := range g.users {
		users[shown(u)] = append(users[shown(u)], u.name)
	}
	for _, value := range slices.Sorted(maps.Keys(users)) {
		counts = append(counts, fmt.Sprintf("%d UEs (%s first) show %s", len(users[value]), users[value][0], value))
	}
	return counts
}

// checkOneTalker has one user talk, whom all must hear, and then another ask.
func (g *group) checkOneTalker() error {
	order := g.random.Perm(g.ues)
	first, second := g.users[order[0]], g.users[order[1]]
	bursts := g.bursts
	first.wantFloor()
	if err := g.runFor(g.exchange()); err != nil {
		return err
	}
	if g.bursts == bursts {
		g.violation("stuck", "%s asked for the idle floor, and is in %q", first.name, first.status().Floor)
	}
	if i := slices.IndexFunc(g.users, func(u *user) bool { return u.listening }); i >= 0 {
		g.violation("unheard", "%s does not play the speech of %s, the only talker", g.users[i].name, first.name)
	}
	before := g.overlaps
	second.wantFloor()
	err := g.runFor(g.exchange())
	if g.overlaps > before {
		g.violation("two-talkers", "%s took the floor from under %s on a perfect channel", second.name, first.name)
	}
	return err
}
