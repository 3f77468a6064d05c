package main

import (
	"context"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"example.com/mcptt/cmd/offnet/internal/check"
	"example.com/mcptt/cmd/offnet/internal/report"
	"example.com/mcptt/internal/core/trace"
	"example.com/mcptt/internal/wire/capture"
	"example.com/mcptt/internal/wire/dissect"
)

func init() { commands = append(commands, checkCommand) }

func checkCommand(a *app) *cobra.Command {
	var out string
	var listRules bool
	c := &cobra.Command{
		Use:   "check FILE",
		Short: "Find protocol violations in a capture",
		Long: `Check a capture against the rules of the protocol, and summarise each call. FILE is
pcap or pcapng, plain or compressed, or - for standard input.

A finding is a violation only if the packets prove it. If a lost packet could explain
it, it is a remark. It is also a remark if it depends on a timer or counter that you
have not declared with --set or --config.

Exit status: 0 no violation, 1 violations, 2 not a capture, 3 nothing to judge in it,
or packets that could not be read.`,
		Example: `  offnet check call.pcap
  offnet check call.pcap --config handset.yaml --out results
  offnet check call.pcap --set counters.CFG11=5
  offnet check --rules`,
	}
	c.Flags().StringVar(&out, "out", "", "write the trace, the report and junit.xml to `DIR`")
	c.Flags().BoolVar(&listRules, "rules", false, "list the rules")
	c.RunE = func(c *cobra.Command, args []string) error {
		if listRules {
			return a.listRules()
		}
		if err := oneCapture(c, args); err != nil {
			return err
		}
		if out != "" {
			return unlessInterrupted(c.Context(), a.checkInto(c, args[0], out))
		}
		outcome, err := a.check(c.Context(), args[0], a.warn, nil, func(trace.Event) {})
		return unlessInterrupted(c.Context(), outranking(err, statusOf([]trace.Result{{Verdict: outcome.Verdict()}})))
	}
	return c
}

func (a *app) listRules() error {
	if a.json {
		return writeJSON(a.stdout, check.Rules()...)
	}
	var rows [][]string
	for _, r := range check.Rules() {
		rows = append(rows, []string{r.Name, r.About, r.Clause})
	}
	screen := &report.Printer{Out: a.stdout}
	screen.Columns(rows)
	return screen.Err()
}

// check shows the findings as they come, and then the summary. After an error
// the outcome is that of what could be read.
func (a *app) check(ctx context.Context, path string, warn func(string), onPacket func(*dissect.Packet), onFinding func(trace.Event)) (*check.Outcome, error) {
	screen := &report.Printer{Out: a.stdout}
	if a.json {
		screen.Out = a.stderr
	}
	var writeErr error
	checker, err := check.New(a.settings, func(e trace.Event) {
		if onFinding(e); a.json {
			writeErr = outranking(writeErr, writeJSON(a.stdout, e.Finding))
		} else {
			screen.Linef("%s", check.Describe(e.Finding))
			writeErr = screen.Err()
		}
	})
	if err != nil {
		return &check.Outcome{}, err
	}
	file, err := capture.Open(ctx, path, a.stdin, warn)
	if err != nil {
		return &check.Outcome{}, err
	}
	defer file.Close()
	checker.OnPacket = onPacket
	err = file.Each(func(d *capture.Datagram) error {
		checker.Deciphered = file.Deciphered()
		return outranking(checker.Datagram(d), writeErr)
	})
	outcome := checker.Finish()
	outcome.LeftOut = file.LeftOut()
	if a.json {
		writeErr = outranking(writeErr, writeJSON(a.stdout, outcome.Calls...))
	} else {
		if outcome.Violations+outcome.Remarks > 0 {
			screen.Linef("")
		}
		for _, line := range outcome.Lines() {
			screen.Linef("%s", line)
		}
	}
	if err != nil {
		return outcome, outranking(writeErr, fmt.Errorf("%s: %w", capture.Name(path), err))
	}
	screen.Verdictf(outcome.Verdict(), "%s  %s", strings.ToUpper(string(outcome.Verdict())), outcome.Tally())
	return outcome, outranking(writeErr, screen.Err())
}

// checkInto reads the capture twice, so that the report can name each sender from the start.
func (a *app) checkInto(c *cobra.Command, path, dir string) (err error) {
	var warnings []string
	participants, err := a.survey(c.Context(), path, func(w string) { a.warn(w); warnings = append(warnings, w) })
	if err != nil {
		return err
	}
	defer participants.remove()
	folder, err := report.NewFolder(dir)
	if err != nil {
		return fmt.Errorf("--out: %w", err)
	}
	defer func() { err = outranking(folder.Close(), err) }()
	begin := a.begin(c, path)
	begin.Bearer, begin.TimeSource = "capture", "the capture's clock"
	recording := check.NewRecording(begin, folder.Record)
	outcome, err := a.check(c.Context(), participants.path, func(string) {},
		func(p *dissect.Packet) { recording.Record(p.Event(participants.Sender(p.Src))) }, recording.Record)
	return outranking(err, statusOf([]trace.Result{recording.End(outcome, warnings, err)}))
}
