package sim

import (
	"fmt"
	"time"

	"example.com/mcptt/internal/bench/profile"
	"example.com/mcptt/internal/core/setting"
	"example.com/mcptt/internal/core/text"
)

var (
	meanTime    = setting.Duration(10*time.Millisecond, 24*time.Hour)
	meanOrNever = setting.Duration(0, 24*time.Hour)

	groupsKey     = setting.Define("sim.groups", "1", setting.Number(1, 1_000_000), "groups in a simulation, each on a channel of its own")
	uesKey        = setting.Define("sim.ues", "4", setting.Number(2, 10_000), "UEs in each group")
	durationKey   = setting.Define("sim.duration", "600s", setting.Duration(time.Second, 16*time.Hour), "simulated time")
	waitKey       = setting.Define("sim.wait", "30s", meanTime, "mean time that a user waits between talk bursts")
	talkKey       = setting.Define("sim.talk", "4s", meanTime, "mean length of a talk burst")
	prioritiesKey = setting.Define("sim.priorities", "1", setting.Number(1, 256), "floor priorities that are spread over the users of a group")
	partitionsKey = setting.Define("sim.partitions", "0", setting.Number(0, 10_000), "how often each group splits in two and joins again")
	skewKey       = setting.Define("sim.skew", "0", setting.Duration(0, time.Minute), "each UE's clock is off by up to this, either way")
	lateKey       = setting.Define("sim.late", "0", setting.Chance, "share of the UEs that are switched on late, and then look for the call")
	upgradesKey   = setting.Define("sim.upgrades", "0", meanOrNever, "mean time between a user's changes of the call type; 0 for none")
	alertsKey     = setting.Define("sim.alerts", "0", meanOrNever, "mean time between a user's raising and cancelling an alert; 0 for none")
)

// A plan is the settings of one simulation, read once.
type plan struct {
	settings *setting.Set
	profile  *profile.Profile
	seed     uint64

	groups, ues, priorities, partitions          int
	duration, wait, talk, skew, upgrades, alerts time.Duration
	late                                         float64
}

func planFrom(s *setting.Set, seed uint64) (*plan, error) {
	p := &plan{
		settings: s, seed: seed, groups: groupsKey.Get(s), ues: uesKey.Get(s), priorities: prioritiesKey.Get(s), partitions: partitionsKey.Get(s),
		duration: durationKey.Get(s), wait: waitKey.Get(s), talk: talkKey.Get(s), skew: skewKey.Get(s),
		upgrades: upgradesKey.Get(s), alerts: alertsKey.Get(s), late: lateKey.Get(s),
	}
	var err error
	if p.profile, err = profile.From(s); err != nil {
		return nil, err
	}
	if most, needed := p.group().MaxDuration, p.duration+time.Hour; most < needed {
		return nil, fmt.Errorf("group.max-duration is %s, but a simulation keeps one call going to its final checks: set it to %s or more", text.Duration(most), text.Duration(needed))
	}
	return p, nil
}

func (p *plan) group() *profile.Group { return p.profile.Groups[0] }
