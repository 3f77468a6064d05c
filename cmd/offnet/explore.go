package main

import (
	"errors"
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"example.com/mcptt/cmd/offnet/internal/explore"
	"example.com/mcptt/cmd/offnet/internal/report"
	"example.com/mcptt/gnss"
	"example.com/mcptt/internal/bench/link"
	"example.com/mcptt/internal/core/text"
	"example.com/mcptt/internal/core/trace"
	"example.com/mcptt/scenarios"
)

func init() { commands = append(commands, exploreCommand) }

// Without a limit of the user's, explore has one of these.
const (
	defaultWalks    = 500
	defaultDuration = 10 * time.Minute
)

func exploreCommand(a *app) *cobra.Command {
	var channel link.Config
	var duration string
	var missed bool
	x := explore.Exploration{Bench: &scenarios.Bench{}}
	c := &cobra.Command{
		Use:   "explore [--walks N] [--duration D]",
		Short: "Look for defects that no written case finds, with generated cases",
		Long: `Generate off-network cases, called walks, and run them: actions of the user,
messages of SS-UE1 and other users, lost answers, and waits for timers. What the
UE must do comes from the state machines. A walk that fails is repeated, shrunk
to a few steps, and given as a case file that offnet run can run.

Alone, it runs 500 walks against the built-in UE in virtual time. With --iface or
--sdr it tests the device that --dut drives, for 10 minutes.`,
		Example: `  offnet explore
  offnet explore --fault bit-a --out findings
  offnet explore --iface eth0 --dut ./adapter --config handset.yaml --duration 1h --out findings`,
		Args: cobra.NoArgs,
	}
	flags := c.Flags()
	flags.IntVar(&x.Walks, "walks", 0, "stop after `N` walks")
	flags.StringVar(&duration, "duration", "", "start no walk after the time `D`, such as 10m")
	flags.BoolVar(&x.KeepGoing, "keep-going", false, "go on after a failure, to find others")
	flags.BoolVar(&missed, "coverage", false, "list the transition rows that no walk took")
	flags.StringVar(&x.Dir, "out", "", "save each finding in `DIR`, as a case file with its report and capture")
	flags.StringVar(&x.Bench.Adapter, "dut", "", "drive the device through the adapter `COMMAND`, which sh -c runs")
	flags.StringVar(&x.Bench.Fault, "fault", "", "make the built-in UE misbehave in the way `NAME` (see list --faults)")
	addLinkFlags(c, &channel)
	addGNSSFlags(c)
	seed, setVariants := addSeedFlag(c), addVariantFlag(c, a)
	c.RunE = func(c *cobra.Command, _ []string) (err error) {
		b := x.Bench
		x.RealTime = !channel.IsVirtual()
		if err = errors.Join(setLimits(&x, c, duration), setVariants(), checkFaultIsOffNetwork(b)); err != nil {
			return err
		}
		if x.RealTime && b.Adapter == "" {
			return errors.New("a walk acts faster than a person can: add --dut COMMAND to drive the device")
		}
		b.Interface, b.SDR, b.Settings, b.Seed = channel.Interface, channel.SDR, a.settings, seed(!x.RealTime)
		b.Console, b.Command = a.stderr, a.commandLine(c, b.Seed)
		a.warnAll(link.Warnings(a.settings))
		return a.withGNSS(c, !x.RealTime, func(station *gnss.Station) error {
			b.GNSS = station
			return a.explore(c, &x, missed)
		})
	}
	return c
}

func setLimits(x *explore.Exploration, c *cobra.Command, duration string) (err error) {
	hasWalks, hasDuration := c.Flags().Changed("walks"), c.Flags().Changed("duration")
	if hasWalks && x.Walks < 1 {
		return fmt.Errorf("--walks: %d is not 1 or more", x.Walks)
	}
	switch {
	case hasDuration:
		if x.Duration, err = text.ParseDuration(duration); err != nil {
			return fmt.Errorf("--duration: %w", err)
		} else if x.Duration <= 0 {
			return fmt.Errorf("--duration: %s leaves no time", duration)
		}
	case hasWalks:
	case x.RealTime:
		x.Duration = defaultDuration
	default:
		x.Walks = defaultWalks
	}
	return nil
}

func checkFaultIsOffNetwork(b *scenarios.Bench) error {
	network, err := settleFault(b)
	if err == nil && network != "" && network != "off-network" {
		err = fmt.Errorf("fault %s acts only in %s cases, and walks are off-network", b.Fault, network)
	}
	return err
}

func (a *app) explore(c *cobra.Command, x *explore.Exploration, missed bool) error {
	screen := &report.Printer{Out: a.stdout}
	if a.json {
		screen.Out = a.stderr
	}
	terminal, every, told := isTerminal(a.stderr), 10*time.Second, time.Duration(0)
	erase := func() {
		if terminal {
			fmt.Fprint(a.stderr, "\r\x1b[K")
		}
	}
	if terminal {
		every = 100 * time.Millisecond
	}
	x.Progress = func(p explore.Progress) {
		if p.Elapsed-told < every {
			return
		}
		if told = p.Elapsed; terminal {
			fmt.Fprint(a.stderr, "\r\x1b[K", p, "\r")
		} else {
			fmt.Fprintln(a.stderr, p)
		}
	}
	x.Found = func(f *explore.Finding) {
		erase()
		f.Print(screen)
	}
	summary, err := x.Run(c.Context())
	erase()
	defer a.tellSetBack(summary.SetBack)
	if err != nil {
		return err
	}
	if a.json {
		err = writeJSON(a.stdout, summary)
	} else {
		summary.Print(screen, missed)
	}
	return outranking(errors.Join(err, screen.Err()), statusOf([]trace.Result{{Verdict: summary.Verdict}}))
}
