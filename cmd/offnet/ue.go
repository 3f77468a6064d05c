package main

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"example.com/mcptt/cmd/offnet/internal/live"
	"example.com/mcptt/cmd/offnet/internal/report"
	"example.com/mcptt/gnss"
	"example.com/mcptt/internal/bench/adapter"
	"example.com/mcptt/internal/bench/link"
	"example.com/mcptt/internal/bench/profile"
	"example.com/mcptt/internal/core/loop"
	"example.com/mcptt/internal/core/text"
	"example.com/mcptt/internal/core/trace"
)

func init() { commands = append(commands, ueCommand) }

type ueFlags struct {
	link                link.Config
	as, fault, sip      string
	speechDir, out      string
	command             string // that repeats this one
	speaker, microphone string
	verbose             bool
}

func ueCommand(a *app) *cobra.Command {
	var f ueFlags
	c := &cobra.Command{
		Use:   "ue --iface NAME | --sip HOST:PORT",
		Short: "Run a UE on the full machines, by typed commands or the adapter protocol",
		Long: `Run a UE in real time. It starts switched on, takes commands on standard input
(type help), and ends when its input does. With --json it speaks the device
adapter protocol, so it can stand for a device in offnet run --dut. With --sip it
is the on-network client.`,
		Example: "  offnet ue --iface lo\n  offnet ue --iface lo --as ss-ue1\n  offnet ue --sip 127.0.0.1:5060",
		Args:    cobra.NoArgs,
	}
	c.Flags().StringVar(&f.as, "as", "ue", "take the identity of `PARTY`: ue or ss-ue1")
	c.Flags().StringVar(&f.sip, "sip", "", "be the on-network client of the server at `HOST:PORT`")
	c.Flags().StringVar(&f.fault, "fault", "", "misbehave in the way `NAME` (see list --faults)")
	c.Flags().BoolVarP(&f.verbose, "verbose", "v", false, "show every message, state change and timer on standard error")
	c.Flags().StringVar(&f.out, "out", "", "write the trace, the capture and a report of the traffic to `DIR`")
	c.Flags().StringVar(&f.speaker, "speaker", "", "give what is heard to the shell `COMMAND`, as mono samples of 16 bits at 16 kHz (needs ffmpeg)")
	c.Flags().StringVar(&f.microphone, "microphone", "", "send the samples that the shell `COMMAND` writes, in place of the clip (needs ffmpeg)")
	addSpeechFlag(c, &f.speechDir)
	addLinkFlags(c, &f.link)
	addDiscoveryFlag(c, &f.link)
	addGNSSFlags(c)
	seed := addSeedFlag(c)
	setVariants := addVariantFlag(c, a)
	c.RunE = func(c *cobra.Command, _ []string) error {
		if err := setVariants(); err != nil {
			return err
		}
		return a.withGNSS(c, f.link.IsVirtual() && f.sip == "", func(station *gnss.Station) error {
			f.link.GNSS = station
			if f.sip != "" && f.link.Discovery != "" {
				return errors.New("discovery is off-network: --discovery does not go with --sip")
			}
			if f.sip != "" && f.out+f.speaker+f.microphone != "" {
				return errors.New("--out, --speaker and --microphone are for the off-network UE, and do not go with --sip")
			}
			if f.sip != "" {
				return a.runClient(c.Context(), f, f.sip, seed(false))
			}
			seed := seed(false)
			f.command = a.commandLine(c, seed)
			return a.runUE(c.Context(), f, seed)
		})
	}
	return c
}

func (a *app) runUE(ctx context.Context, f ueFlags, seed uint64) (err error) {
	if f.link.IsVirtual() {
		return errors.New("a UE needs an interface: add --iface NAME, such as --iface lo, or --sdr URL")
	}
	if err := link.UseDiscovery(f.link, a.settings); err != nil {
		return err
	}
	server := &adapter.Server{Out: a.stdout, JSON: a.json}
	config := live.Config{Name: "UE", Settings: a.settings, Seed: seed, Fault: f.fault, Notify: server.Notify, Monitor: f.out != ""}
	if party, err := text.Choose("party", f.as, []string{"ue", "ss-ue1"}); err != nil {
		return fmt.Errorf("--as: %w", err)
	} else if party == "ss-ue1" {
		config = config.AsSS()
	}
	a.warnAll(link.Warnings(a.settings))
	f.link.Seed = seed
	l, err := link.Open(f.link, config.Settings)
	if err != nil {
		return err
	}
	defer func() {
		a.warnAll(l.Remarks())
		a.tellLateness(l.Loop)
		err = errors.Join(err, l.Close())
	}()
	var sinks []func(trace.Event)
	if f.verbose {
		sinks = append(sinks, report.Log{Printer: &report.Printer{Out: server.Beside(a.stderr)}}.Record)
	}
	if f.speechDir != "" {
		recorder, finish, openErr := a.recordSpeech(f.speechDir)
		if openErr != nil {
			return openErr
		}
		recorder.Except, sinks = config.Name, append(sinks, recorder.Record)
		defer finish(&err)
	}
	if f.speaker != "" {
		play, stop, err := live.StartSpeaker(ctx, f.speaker, config.Name, a.stderr, a.warn)
		if err != nil {
			return fmt.Errorf("--speaker: %w", err)
		}
		defer stop()
		sinks = append(sinks, play)
	}
	if f.microphone != "" {
		var stop func()
		if config.Microphone, stop, err = live.StartMicrophone(ctx, f.microphone, a.stderr, a.warn); err != nil {
			return fmt.Errorf("--microphone: %w", err)
		}
		defer stop()
	}
	if f.out != "" {
		recording, openErr := live.NewRecording(live.Begin(l, config.Settings, "ue", f.command, seed), a.settings, f.out)
		if openErr != nil {
			return fmt.Errorf("--out: %w", openErr)
		}
		sinks = append(sinks, recording.Record)
		defer func() {
			recording.Advance(l.Loop.Now())
			err = outranking(recording.Close(l.Remarks(), nil), err)
		}()
	}
	l.Trace.Sink = trace.Tee(sinks...)
	ue, err := live.NewParty(l, config)
	if err != nil {
		return err
	}
	if !a.json {
		fmt.Fprintf(a.stderr, "%s is switched on, on %s. Type help for the commands.\n", profile.UEID.Get(config.Settings), l.Name)
	}
	if err = server.Serve(ctx, l.Loop, ue, a.stdin); ctx.Err() != nil {
		return nil // an interrupt is the usual way to end a UE
	}
	return err
}

// tellLateness tells a person always, and a bench only what could spoil its verdict.
func (a *app) tellLateness(l *loop.Loop) {
	if late := loop.Lateness(l); late > 0 && !a.json || late > 20*time.Millisecond {
		fmt.Fprintf(a.stderr, "This UE was late by at most %s.\n", text.Measured(late))
	}
}
