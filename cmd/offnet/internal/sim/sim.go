// Package sim runs many UEs, on the product's own machines and codecs, in
// virtual time. Checkers watch them from outside.
package sim

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"sync/atomic"
	"time"

	"example.com/mcptt/internal/core/setting"
	"example.com/mcptt/internal/core/trace"
)

// Config describes a simulation.
type Config struct {
	Settings *setting.Set
	Seed     uint64
	Seeds    int    // how many seeds to pool, from Seed on; 0 is 1
	Only     int    // the one group to run, from 1; 0 for all
	Fault    string // of the first UE of each group
	// Trace, if set, gets every event. It is for one group of one seed.
	Trace func(trace.Event)
	// Progress, if set, counts the simulated seconds of all groups together.
	Progress *atomic.Int64
}

// jobs returns how many groups are run over all seeds.
func (c Config) jobs() (seeds, groups int) {
	if c.Only > 0 {
		return max(c.Seeds, 1), 1
	}
	return max(c.Seeds, 1), groupsKey.Get(c.Settings)
}

// Work returns the value of Progress at the end.
func (c Config) Work() int64 {
	seeds, groups := c.jobs()
	return int64(seeds) * int64(groups) * int64(durationKey.Get(c.Settings)/time.Second)
}

// Check returns the error that Run would for unusable settings.
func (c Config) Check() error {
	p, err := planFrom(c.Settings, c.Seed)
	switch seeds, groups := c.jobs(); {
	case err != nil:
		return err
	case c.Only > p.groups:
		return fmt.Errorf("there is no group %d among %d", c.Only, p.groups)
	case c.Trace != nil && (seeds > 1 || groups > 1):
		return errors.New("a trace is of one group and one seed; choose the group with --only-group")
	}
	return nil
}

// Run runs a simulation. Groups run side by side, and are added up in their order.
func Run(ctx context.Context, c Config) (*Result, error) {
	if err := c.Check(); err != nil {
		return nil, err
	}
	shared, _ := planFrom(c.Settings, c.Seed) // checked
	seeds, groups := c.jobs()
	total := &Result{Seed: c.Seed, Seeds: seeds, Groups: groups, UEs: shared.ues, Duration: trace.Seconds(shared.duration), StandardFaults: map[string]int{}}

	type outcome struct {
		*Result
		err error
	}
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	// The queue of outcomes bounds the memory, and the slots the groups that run.
	outcomes, slots := make(chan chan outcome, 64), make(chan struct{}, runtime.GOMAXPROCS(0))
	go func() {
		defer close(outcomes)
		for job := 0; job < seeds*groups && ctx.Err() == nil; job++ {
			p, done := *shared, make(chan outcome, 1)
			p.seed += uint64(job / groups)
			outcomes <- done
			slots <- struct{}{}
			go func() {
				r, err := runGroup(ctx, &p, max(c.Only, 1+job%groups), c)
				<-slots
				done <- outcome{r, err}
			}()
		}
	}()
	var first error
	for done := range outcomes {
		if o := <-done; o.err == nil {
			total.add(o.Result)
		} else if first == nil {
			first = o.err
			cancel()
		}
	}
	if first == nil {
		first = context.Cause(ctx)
	}
	return total, first
}
