package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime/debug"
	"strings"
	"sync/atomic"
	"time"

	"github.com/spf13/cobra"

	"example.com/mcptt/cmd/offnet/internal/report"
	"example.com/mcptt/cmd/offnet/internal/sim"
	"example.com/mcptt/internal/bench/secure"
	"example.com/mcptt/internal/core/setting"
)

func init() { commands = append(commands, simCommand) }

// simAxes are the flags that stand for a setting, and take a list for a sweep.
var simAxes = []struct{ flag, key, value string }{
	{"groups", "sim.groups", "N"}, {"ues", "sim.ues", "N"}, {"duration", "sim.duration", "TIME"},
	{"wait", "sim.wait", "TIME"}, {"talk", "sim.talk", "TIME"}, {"priorities", "sim.priorities", "N"},
	{"period", "sidelink.period", "TIME"}, {"delay", "channel.delay", "TIME"}, {"loss", "channel.loss", "P"},
	{"duplication", "channel.duplication", "P"}, {"reordering", "channel.reordering", "P"}, {"partitions", "sim.partitions", "N"},
	{"skew", "sim.skew", "TIME"}, {"late", "sim.late", "P"}, {"upgrades", "sim.upgrades", "TIME"}, {"alerts", "sim.alerts", "TIME"},
}

type simFlags struct {
	config       sim.Config
	sweeps       []string
	csv, verbose bool
	out          string
}

func simCommand(a *app) *cobra.Command {
	var f simFlags
	c := &cobra.Command{
		Use:   "sim",
		Short: "Simulate many UEs in virtual time, and measure floor control",
		Long: `Simulate groups of built-in UEs, measure access time and mouth-to-ear delay, and check
that the protocol's rules hold. The same settings and seed give the same result.
A list of values, as in --loss 0,0.05,0.1, runs the simulation once for each value.

The exit status is 1 if a rule is broken.`,
		Example: `  offnet sim --groups 10 --ues 10 --duration 10m
  offnet sim --loss 0.1 --partitions 2 --seeds 20
  offnet sim --period 40ms --loss 0,0.1 --sweep timers.T201=40ms,80ms,120ms --out results`,
		Args: cobra.NoArgs,
	}
	flags := c.Flags()
	flags.SortFlags = false
	for _, axis := range simAxes {
		entry, _ := (*setting.Set)(nil).Get(axis.key) // a test runs every flag
		flags.String(axis.flag, "", fmt.Sprintf("%s (%s=`%s`, default %s)", entry.About, axis.key, axis.value, entry.Value))
	}
	flags.StringArrayVar(&f.sweeps, "sweep", nil, "vary any setting: `KEY=VALUE,VALUE...` (repeatable)")
	flags.Uint64Var(&f.config.Seed, "seed", 1, "use the random seed `N`")
	flags.IntVar(&f.config.Seeds, "seeds", 1, "run `N` seeds, from --seed on, and pool their results")
	flags.IntVar(&f.config.Only, "only-group", 0, "run only group `N`, as it runs among the others")
	flags.StringVar(&f.config.Fault, "fault", "", "give the first UE of each group the fault `NAME` (see list --faults)")
	flags.BoolVar(&f.csv, "csv", false, "write CSV to standard output")
	flags.StringVar(&f.out, "out", "", "write sim.jsonl, sim.csv and the plots of sim.html to `DIR`")
	flags.BoolVarP(&f.verbose, "verbose", "v", false, "show every message, state change and timer of one group on standard error")
	c.RunE = func(c *cobra.Command, _ []string) error {
		if err := secure.SuitVirtualClock(a.settings); err != nil {
			return err
		}
		configs, points, err := f.plan(c, a)
		if err != nil {
			return err
		}
		results, err := a.simulate(c.Context(), configs, points)
		if c.Context().Err() != nil {
			fmt.Fprintln(a.stderr, "offnet: interrupted; the simulation has no result")
			return exitInconclusive
		} else if err != nil {
			return err
		}
		return a.showSimulations(results, f)
	}
	return c
}

// plan checks every point of the sweep before the first one runs.
func (f *simFlags) plan(c *cobra.Command, a *app) ([]sim.Config, []sim.Point, error) {
	var axes []sim.Axis
	for _, axis := range simAxes {
		if flag := c.Flags().Lookup(axis.flag); flag.Changed {
			axes = append(axes, sim.Axis{Key: axis.key, Values: strings.Split(flag.Value.String(), ","), Origin: "--" + axis.flag})
		}
	}
	for _, sweep := range f.sweeps {
		key, values, _ := strings.Cut(sweep, "=")
		axes = append(axes, sim.Axis{Key: key, Values: strings.Split(values, ","), Origin: "--sweep"})
	}
	points, err := sim.Sweep(a.settings, axes)
	switch {
	case err != nil:
		return nil, nil, err
	case f.csv && a.json:
		return nil, nil, errors.New("give --csv or --json, not both")
	case f.config.Seeds < 1 || f.config.Only < 0:
		return nil, nil, errors.New("--seeds and --only-group count from 1")
	}
	if f.verbose {
		f.config.Trace = report.Log{Printer: &report.Printer{Out: a.stderr}}.Record
	}
	configs := make([]sim.Config, len(points))
	for i, p := range points {
		configs[i] = f.config
		configs[i].Settings = p.Settings
		if err := configs[i].Check(); err != nil {
			return nil, nil, err
		}
	}
	if f.out != "" {
		err = os.MkdirAll(f.out, 0o777)
	}
	return configs, points, err
}

func (a *app) simulate(ctx context.Context, configs []sim.Config, points []sim.Point) (results []*sim.Result, err error) {
	// A group's live heap is tiny, so by default the collector would never rest.
	if os.Getenv("GOGC") == "" {
		defer debug.SetGCPercent(debug.SetGCPercent(200))
	}
	var progress atomic.Int64
	var work int64
	for _, c := range configs {
		work += c.Work()
	}
	defer showProgress(a.stderr, func() int64 { return 100 * progress.Load() / work })()
	for i, c := range configs {
		c.Progress = &progress
		r, err := sim.Run(ctx, c)
		if err != nil {
			return nil, err
		}
		r.Point = points[i].Varied
		for n := range r.Findings {
			r.Findings[n].Command = repeatCommand(c, r.Findings[n])
		}
		results = append(results, r)
	}
	return results, nil
}

// showProgress counts in place on a terminal, and elsewhere now and then, until stopped.
func showProgress(w io.Writer, percent func() int64) (stop func()) {
	every, format, last := 10*time.Second, "simulating: %d %%\n", ""
	if isTerminal(w) {
		every, format, last = time.Second/2, "\r\x1b[Ksimulating: %d %%\r", "\x1b[K"
	}
	done, ticker := make(chan struct{}), time.NewTicker(every)
	go func() {
		for {
			select {
			case <-ticker.C:
				fmt.Fprintf(w, format, percent())
			case <-done:
				return
			}
		}
	}()
	return func() {
		ticker.Stop()
		done <- struct{}{}
		fmt.Fprint(w, last)
	}
}

// repeatCommand returns the command that runs just the group of a finding.
func repeatCommand(c sim.Config, f sim.Finding) string {
	args := []string{"sim", "--seed", fmt.Sprint(f.Seed), "--only-group", fmt.Sprint(f.Group)}
	flagOf := map[string]string{}
	for _, axis := range simAxes {
		flagOf[axis.key] = axis.flag
	}
	for _, e := range c.Settings.All() {
		if flag, ok := flagOf[e.Key]; ok && e.Origin != setting.OriginDefault {
			args = append(args, "--"+flag, e.Value)
		} else if e.Origin != setting.OriginDefault {
			args = append(args, "--set", e.Key+"="+e.Value)
		}
	}
	if c.Fault != "" {
		args = append(args, "--fault", c.Fault)
	}
	return shellLine(args)
}

func (a *app) showSimulations(results []*sim.Result, f simFlags) error {
	asJSON := func(w io.Writer) error { return writeJSON(w, results...) }
	asCSV := func(w io.Writer) error { return report.SimCSV(w, results) }
	var err error
	switch {
	case a.json:
		err = asJSON(a.stdout)
	case f.csv:
		err = asCSV(a.stdout)
		report.SimFindings(&report.Printer{Out: a.stderr}, results)
	default:
		p := &report.Printer{Out: a.stdout}
		report.SimText(p, results)
		err = p.Err()
	}
	if f.out != "" {
		asPage := func(w io.Writer) error { return report.SimPage(w, results, shellLine(a.args)) }
		for name, write := range map[string]func(io.Writer) error{"sim.jsonl": asJSON, "sim.csv": asCSV, "sim.html": asPage} {
			err = errors.Join(err, report.WriteFile(filepath.Join(f.out, name), write))
		}
	}
	for _, r := range results {
		if err == nil && r.Violations > 0 {
			return exitFail
		}
	}
	return err
}
