package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"time"

	"github.com/spf13/cobra"

	"example.com/mcptt/cmd/offnet/internal/replay"
	"example.com/mcptt/cmd/offnet/internal/report"
	"example.com/mcptt/internal/bench/link"
	"example.com/mcptt/internal/bench/profile"
	"example.com/mcptt/internal/bench/secure"
	"example.com/mcptt/internal/core/text"
	"example.com/mcptt/internal/core/trace"
	"example.com/mcptt/internal/wire/capture"
)

func init() { commands = append(commands, replayCommand) }

type replayFlags struct {
	replay.Options
	link                link.Config
	out, toCase, device string
	verbose             bool
}

func replayCommand(a *app) *cobra.Command {
	var f replayFlags
	c := &cobra.Command{
		Use:   "replay FILE",
		Short: "Play a capture again, or turn it into a case",
		Long: `Play a capture. FILE is pcap or pcapng, plain or compressed, or - for standard input.

With no flags, it is played into the built-in UE in virtual time, to show what a
conforming UE does. With --iface or --sdr it is sent to a device, whose answers are
shown. The times in the messages are moved to the present, and each loop is a new call.

A SENDER is a user ID, a part of one without a colon, an address, or ADDRESS:PORT.`,
		Example: `  offnet replay call.pcap
  offnet replay call.pcap --iface eth0 --skip sip:mcptt-client-A@mcptt-op.gov --out results
  offnet replay call.pcap --iface eth0 --map sip:old@example.org=sip:new@example.org --map 239.1.1.1=239.255.0.1
  offnet replay call.pcap --to-case call.yaml`,
		Args: oneCapture,
	}
	flags := c.Flags()
	flags.Float64Var(&f.Speed, "speed", 1, "play `X` times as fast")
	flags.IntVar(&f.Loops, "loop", 1, "play `N` times; 0 is until interrupted")
	flags.DurationVar(&f.MaxGap, "max-gap", 0, "wait no longer than `TIME` between two packets")
	flags.BoolVar(&f.Verbatim, "verbatim", false, "keep the bytes: change no time, identifier or address in a message")
	flags.StringArrayVar(&f.From, "from", nil, "play only `SENDER` (repeatable)")
	flags.StringArrayVar(&f.Skip, "skip", nil, "leave `SENDER` out, so that the device takes its part (repeatable)")
	flags.StringArrayVar(&f.Map, "map", nil, "replace a group ID, user ID or destination address: `OLD=NEW` (repeatable)")
	flags.StringVar(&f.out, "out", "", "write the trace, the capture and the report of the replay to `DIR`")
	flags.StringVar(&f.toCase, "to-case", "", "play nothing, and write the capture as the case `FILE`")
	flags.StringVar(&f.device, "device", "", "with --to-case, expect the messages of `SENDER` (default: the setting ue.id)")
	flags.BoolVarP(&f.verbose, "verbose", "v", false, "with --iface, show what is played too")
	addLinkFlags(c, &f.link)
	seed := addSeedFlag(c)
	c.RunE = func(c *cobra.Command, args []string) error {
		if err := f.check(c); err != nil {
			return err
		}
		f.link.Seed = seed(f.link.IsVirtual())
		participants, err := a.survey(c.Context(), args[0], a.warn)
		if err != nil {
			return unlessInterrupted(c.Context(), err)
		}
		defer participants.remove()
		plan, err := replay.NewPlan(f.Options, participants.Participants)
		if err != nil {
			return err
		}
		if n := participants.OnNetwork; n > 0 {
			a.warn(fmt.Sprintf("messages of SIP and transmission control are not played, and the capture has %d", n))
		}
		if f.toCase != "" {
			return unlessInterrupted(c.Context(), a.writeCase(c.Context(), plan, participants.path, args[0], &f))
		}
		return a.replay(c.Context(), &replay.Player{Plan: plan, Path: participants.path, Warn: a.warn}, a.begin(c, args[0]), &f)
	}
	return c
}

func (f *replayFlags) check(c *cobra.Command) error {
	for _, name := range []string{"iface", "sdr", "loop", "out", "verbatim", "map"} {
		if f.toCase != "" && c.Flags().Changed(name) {
			return fmt.Errorf("--to-case plays nothing, so it cannot go with --%s", name)
		}
	}
	switch {
	case f.device != "" && f.toCase == "":
		return errors.New("--device goes with --to-case; to leave a sender out of a replay, use --skip")
	case f.Loops == 0 && f.link.IsVirtual():
		return errors.New("--loop 0 has no end, so it needs --iface or --sdr")
	}
	return f.Check()
}

func (a *app) writeCase(ctx context.Context, plan *replay.Plan, path, name string, f *replayFlags) error {
	source, _ := os.Stat(path) // SameFile takes nil for no file
	if target, err := os.Stat(f.toCase); err == nil && os.SameFile(source, target) {
		return errors.New("--to-case would write over the capture")
	}
	file, err := capture.Open(ctx, path, nil, func(string) {})
	if err != nil {
		return err
	}
	defer file.Close()
	draft, err := plan.Draft(file.Reader, cmp.Or(f.device, profile.UEID.Get(a.settings)))
	if err != nil {
		return fmt.Errorf("--to-case: %w", err)
	}
	content, err := draft.YAML(stem(f.toCase), capture.Name(name))
	if err == nil {
		err = os.WriteFile(f.toCase, content, 0o666)
	}
	if err != nil {
		return fmt.Errorf("--to-case: %w", err)
	}
	fmt.Fprintf(a.stderr, "Wrote %s. Its user actions are marked as inferred: check them, then run it with offnet run.\n", text.Printable(f.toCase))
	return nil
}

func (a *app) replay(ctx context.Context, player *replay.Player, begin *trace.Begin, f *replayFlags) (err error) {
	if player.Settings, err = player.Plan.Adopt(a.settings); err != nil {
		return err
	}
	if f.link.IsVirtual() {
		if err = secure.SuitVirtualClock(player.Settings); err != nil {
			return err
		}
	}
	if warning := player.Plan.Unheard(player.Settings); warning != "" {
		a.warn(warning)
	}
	screen := &replayScreen{app: a, all: f.verbose || f.link.IsVirtual()}
	screen.ladder = report.Ladder{Printer: &report.Printer{Out: a.stdout}, Played: func(p *trace.Packet) bool { return player.Sends(p.Src) }}
	sinks := []func(trace.Event){screen.record}
	if f.out != "" {
		folder, openErr := report.NewFolder(f.out)
		if openErr != nil {
			return fmt.Errorf("--out: %w", openErr)
		}
		sinks = append(sinks, folder.Record)
		defer func() { err = outranking(folder.Close(), err) }()
	}
	if player.Link, err = link.Open(f.link, player.Settings); err != nil {
		return err
	}
	defer func() {
		a.warnAll(player.Link.Remarks())
		err = outranking(player.Link.Close(), err)
	}()
	player.Link.Trace.Sink, begin.Seed = trace.Tee(sinks...), f.link.Seed
	if !f.link.IsVirtual() && isTerminal(a.stderr) {
		player.Progress = screen.progress
	}
	playing, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	screen.failed = stop
	tally, err := player.Run(playing, begin)
	if screen.clear(); tally.Played > 0 {
		fmt.Fprintln(a.stderr, tally)
	}
	if ctx.Err() != nil && f.Loops == 0 {
		return nil // an interrupt is the only way to end it
	}
	return unlessInterrupted(ctx, outranking(screen.err, err))
}

// A replayScreen shows the events of a replay, and its progress below them.
type replayScreen struct {
	*app
	ladder report.Ladder
	all    bool // also what is played
	shown  time.Time
	failed func(error)
	err    error
}

func (s *replayScreen) record(e trace.Event) {
	if s.err != nil || e.Frame != nil || !s.all && e.Packet != nil && s.ladder.Played(e.Packet) {
		return
	}
	if s.clear(); s.json {
		s.err = writeJSON(s.stdout, e)
	} else {
		s.ladder.Record(e)
		s.err = s.ladder.Err()
	}
	if s.err != nil {
		s.failed(s.err)
	}
}

func (s *replayScreen) progress(t replay.Tally) {
	if time.Since(s.shown) > 100*time.Millisecond {
		s.shown = time.Now()
		fmt.Fprintf(s.stderr, "\r\x1b[KLoop %d: packet %d of %d, %d heard\r", t.Loop, t.Read, t.Total, t.Heard)
	}
}

func (s *replayScreen) clear() {
	if !s.shown.IsZero() {
		s.shown = time.Time{}
		fmt.Fprint(s.stderr, "\r\x1b[K")
	}
}
