package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"example.com/mcptt/cmd/offnet/internal/campaign"
	"example.com/mcptt/cmd/offnet/internal/report"
	"example.com/mcptt/gnss"
	"example.com/mcptt/internal/bench/adapter"
	"example.com/mcptt/internal/bench/link"
	"example.com/mcptt/internal/core/fsm"
	"example.com/mcptt/internal/core/trace"
	"example.com/mcptt/internal/fault"
	"example.com/mcptt/scenarios"
)

func init() { commands = append(commands, runCommand) }

type runFlags struct {
	all, offNetwork, verbose, coverage bool
	resume, again                      bool
	skip                               []string
	out, speechDir                     string
	link                               link.Config
}

func runCommand(a *app) *cobra.Command {
	var f runFlags
	var bench scenarios.Bench
	c := &cobra.Command{
		Use:   "run CASE|PATTERN|FILE...",
		Short: "Run test cases against a device or the built-in UE",
		Long: `Run built-in cases or case files, and give a verdict for each.

With no flags, a case runs against the built-in UE in virtual time, and sends
nothing. With --iface or --sdr it runs against a device. You are then prompted for
each action on the device, unless --dut names an adapter program that does them.
Use --config or --set to tell offnet the device's user, group and timers.

On-network cases run against the built-in client, or with --sip against a device.

A PATTERN is a clause, such as 7.1, or has wildcards, such as 'x-*'.

Exit status: 0 pass, 1 fail, 2 wrong usage or unusable input, 3 inconclusive.`,
		Example: `  # With no device: a correct UE, and a faulty one
  offnet run 7.1.8
  offnet run 7.1.8 --fault bit-a --out results

  # A handset that you operate by hand; --resume goes on where you stopped
  offnet run '7.*' --iface eth0 --config handset.yaml --out results --resume

  # Every off-network case in CI, through an adapter
  offnet run --all --off-network --iface eth0 --dut ./adapter --out results

  # A device behind an SDR, and an on-network client
  offnet run 7.1.8 --sdr udp://127.0.0.1:52001
  offnet run 6.1.2.8 --sip 192.0.2.1:5060 --dut ./adapter`,
		ValidArgsFunction: cobra.FixedCompletions(scenarios.Names(), cobra.ShellCompDirectiveDefault),
	}
	flags := c.Flags()
	flags.BoolVar(&f.all, "all", false, "run every built-in case")
	flags.BoolVar(&f.offNetwork, "off-network", false, "leave out the on-network cases")
	flags.StringArrayVar(&f.skip, "skip", nil, "leave out the cases that match `PATTERN` (repeatable)")
	flags.BoolVar(&f.resume, "resume", false, "run only the cases that have no verdict in --out yet")
	flags.BoolVar(&f.again, "again", false, "run only the cases that have not passed in --out")
	flags.StringVar(&bench.SIP, "sip", "", "in on-network cases, wait on `HOST:PORT` for an outside client to register")
	flags.BoolVar(&f.coverage, "coverage", false, "count the state transitions that the built-in UE took, and list the others")
	flags.BoolVarP(&f.verbose, "verbose", "v", false, "show a ladder of every message, state change and timer")
	flags.StringVar(&f.out, "out", "", "write HTML reports, traces, captures and junit.xml to `DIR`")
	flags.StringVar(&bench.Adapter, "dut", "", "operate the device through the adapter `COMMAND`, which sh -c runs")
	flags.StringVar(&bench.Fault, "fault", "", "give the built-in UE the fault `NAME` (see list --faults)")
	addSpeechFlag(c, &f.speechDir)
	addLinkFlags(c, &f.link)
	addDiscoveryFlag(c, &f.link)
	addGNSSFlags(c)
	seed, setVariants := addSeedFlag(c), addVariantFlag(c, a)
	c.RunE = func(c *cobra.Command, names []string) error {
		cases, err := f.load(names)
		if err = cmp.Or(err, setVariants()); err != nil {
			return err
		}
		if (f.resume || f.again) && f.out == "" {
			return errors.New("--resume and --again go by the results in a folder: add --out DIR")
		}
		builtIn := f.link.IsVirtual() && bench.SIP == ""
		if f.coverage && !builtIn {
			return errors.New("--coverage counts the state transitions of the built-in UE; a device does not show its own")
		}
		if bench.Fault != "" {
			network, err := settleFault(&bench)
			if err == nil {
				cases, err = a.onlyOf(network, cases, f.all, "fault "+bench.Fault+" acts only in "+network+" cases")
			}
			if err != nil {
				return err
			}
		}
		if bench.SIP != "" && f.link.IsVirtual() {
			if cases, err = a.onlyOf("on-network", cases, f.all, "without --iface or --sdr, only on-network cases reach the device"); err != nil {
				return err
			}
		}
		bench.Interface, bench.SDR, bench.Discovery = f.link.Interface, f.link.SDR, f.link.Discovery
		bench.Settings, bench.Seed = a.settings, seed(builtIn)
		bench.Answers, bench.Console, bench.Command = adapter.NewOperator(a.stdin, a.stderr), a.stderr, a.commandLine(c, bench.Seed)
		a.warnAll(link.Warnings(a.settings))
		bench.Countdown = a.countdown(bench.Adapter == "")
		return a.withGNSS(c, builtIn, func(station *gnss.Station) error {
			bench.GNSS = station
			if start, _ := a.settings.Get("gnss.start"); start.Value != "auto" && !f.link.IsVirtual() {
				a.warn("the bench's clock starts at " + start.Value + ", and the device must share it: " +
					"a correct UE drops or downgrades a call whose times look stale (see --ntp and --nmea)")
			}
			return a.runCases(c.Context(), &bench, cases, f)
		})
	}
	return c
}

// settleFault gives the bench's fault its proper name, and returns the network in whose cases it acts, or "" without one.
func settleFault(b *scenarios.Bench) (network string, err error) {
	if b.Fault == "" {
		return "", nil
	}
	known, err := fault.Find(b.Fault)
	if b.Fault = known.Name; err != nil {
		return "", err
	}
	home, err := scenarios.Load(known.Case)
	if err != nil {
		return "", err
	}
	return home.Network, nil
}

// sidesOf returns the machines of the networks that the cases use.
func sidesOf(cases []*scenarios.Case) (sides []fsm.Side) {
	for _, side := range report.Sides() {
		if slices.ContainsFunc(cases, func(c *scenarios.Case) bool { return c.Network == side.Network }) {
			sides = append(sides, side)
		}
	}
	return sides
}

func (f runFlags) load(names []string) (cases []*scenarios.Case, err error) {
	if f.all {
		names = append(scenarios.Names(), names...)
	}
	if len(names) == 0 {
		return nil, errors.New("name a case or a file, or give --all; offnet list shows the cases")
	}
	if cases, err = campaign.Select(names, f.skip); err != nil {
		return nil, err
	} else if len(cases) == 0 {
		return nil, errors.New("--skip leaves no case to run")
	}
	cases = slices.DeleteFunc(cases, func(c *scenarios.Case) bool { return f.offNetwork && c.Network != "off-network" })
	if len(cases) == 0 {
		return nil, errors.New("--off-network leaves no case to run")
	}
	return cases, nil
}

// onlyOf narrows --all to the cases of one network. A case that was named is not dropped.
func (a *app) onlyOf(network string, cases []*scenarios.Case, all bool, why string) (kept []*scenarios.Case, err error) {
	for _, c := range cases {
		if c.Network == network {
			kept = append(kept, c)
		} else if !all {
			return nil, fmt.Errorf("case %s is %s: %s", c.Name, c.Network, why)
		}
	}
	if kept == nil {
		return nil, errors.New("no case is left to run: " + why)
	} else if len(kept) < len(cases) {
		a.warn(fmt.Sprintf("%d cases are left out: %s", len(cases)-len(kept), why))
	}
	return kept, nil
}

func (a *app) runCases(ctx context.Context, bench *scenarios.Bench, cases []*scenarios.Case, f runFlags) (err error) {
	screen := &report.Printer{Out: a.stdout}
	if a.json {
		screen.Out = a.stderr
	}
	// Many cases in virtual time are over at once, and the summary says it all.
	tables := f.verbose || !a.json && (len(cases) == 1 || !f.link.IsVirtual() || bench.SIP != "")
	var sinks []func(trace.Event)
	if f.verbose {
		sinks = append(sinks, (&report.Ladder{Printer: screen}).Record)
	} else if tables {
		sinks = append(sinks, (&report.Table{Printer: screen}).Record)
	}
	sides := sidesOf(cases)
	if f.speechDir != "" {
		recorder, finish, openErr := a.recordSpeech(f.speechDir)
		if openErr != nil {
			return openErr
		}
		sinks = append(sinks, recorder.Record)
		defer finish(&err)
	}
	var coverage fsm.Coverage
	if f.coverage {
		sinks = append(sinks, coverage.Record)
	}
	bench.Trace = trace.Tee(sinks...)

	sitting := campaign.Campaign{Bench: bench, Cases: cases, Dir: f.out, Resume: f.resume, Again: f.again}
	if realTime := !f.link.IsVirtual() || bench.SIP != ""; realTime && len(cases) > 1 {
		operator := adapter.NewOperator(bench.Answers, bench.Console)
		sitting.Attended = bench.Adapter == "" && operator.Attended
		sitting.Before = beforeCase(ctx, operator, screen, sitting.Attended)
	}
	if a.json {
		sitting.After = func(r trace.Result) error { return writeJSON(a.stdout, r) }
	}
	outcome, err := sitting.Run(ctx)
	defer a.tellSetBack(outcome.SetBack)
	if err != nil {
		return err
	}
	results := outcome.Results
	if tables && len(cases) > 1 {
		screen.Linef("")
	}
	if outcome.Kept > 0 {
		screen.Linef("%d of the results are from earlier runs in %s.", outcome.Kept, f.out)
	}
	if f.coverage && a.json {
		if err := writeJSON(a.stdout, report.Coverage(&coverage, sides)...); err != nil {
			return err
		}
	} else if f.coverage {
		report.PrintCoverage(screen, report.Coverage(&coverage, sides))
		screen.Linef("")
	}
	if (len(cases) > 1 || outcome.Kept > 0) && !a.json {
		report.Summary(screen, results)
	}
	return outranking(screen.Err(), statusOf(results))
}

// beforeCase says how far a campaign in real time has come. A person may stop there.
func beforeCase(ctx context.Context, operator *adapter.Operator, screen *report.Printer, byHand bool) func(campaign.Progress) adapter.Choice {
	return func(p campaign.Progress) adapter.Choice {
		place := p.String()
		if byHand && p.Last != nil {
			if choice := operator.Between(ctx, place+", "+p.Case.Title, p.Last.Name); choice != "" {
				return choice
			}
		}
		screen.Linef("")
		screen.Linef("=== Running %s", place)
		return ""
	}
}

// tellSetBack is the last thing that a run says, however it ends.
func (a *app) tellSetBack(settings map[string]string) {
	if len(settings) > 0 {
		list := strings.TrimSpace(adapter.Command{Settings: settings}.String())
		(&report.Printer{Out: a.stderr}).Linef("The device may be left changed. Set it back to: %s", list)
	}
}

// outranking prefers a failure to write: a verdict that was lost must not pass unnoticed.
func outranking(writeErr, err error) error {
	if writeErr != nil {
		return writeErr
	}
	return err
}

func statusOf(results []trace.Result) error {
	worst := trace.Pass
	for _, r := range results {
		worst = trace.Worse(worst, r.Verdict)
	}
	return map[trace.Verdict]error{trace.Fail: exitFail, trace.Inconclusive: exitInconclusive}[worst]
}

// countdown counts in place on a terminal. Elsewhere only a person is told, now and then.
func (a *app) countdown(byHand bool) func(string, time.Duration) {
	terminal, first := isTerminal(a.stderr), true
	return func(step string, left time.Duration) {
		line := fmt.Sprintf("    Step %s: waiting, %.0f s left", step, left.Seconds())
		switch {
		case terminal && left == 0:
			fmt.Fprint(a.stderr, "\r\x1b[K")
		case terminal:
			fmt.Fprint(a.stderr, "\r\x1b[K"+line+"\r")
		case byHand && left > 0 && (first || left%(5*time.Second) == 0):
			fmt.Fprintln(a.stderr, line)
		}
		first = left == 0
	}
}
