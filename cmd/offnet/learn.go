package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"example.com/mcptt/cmd/offnet/internal/learn"
	"example.com/mcptt/cmd/offnet/internal/report"
	"example.com/mcptt/internal/bench/adapter"
	"example.com/mcptt/internal/bench/link"
	"example.com/mcptt/internal/bench/secure"
	"example.com/mcptt/internal/core/text"
	"example.com/mcptt/internal/core/trace"
	"example.com/mcptt/internal/wire/capture"
)

func init() { commands = append(commands, learnCommand) }

type learnFlags struct {
	link            link.Config
	save, dut, user string
}

func learnCommand(a *app) *cobra.Command {
	var f learnFlags
	c := &cobra.Command{
		Use:   "learn --iface NAME | --sdr URL | CAPTURE",
		Short: "Measure a device's settings, and save them for --config",
		Long: `Measure a device's user, group, address, ports, codec, timers and counters, and write
them as a settings file. offnet only listens. It prompts you, or asks an adapter, to
start a call, press PTT, and raise and end an emergency and an imminent peril.
You can also give it a capture of those actions.

The values are measured, not judged: compare them with the device's configuration.
The exit status is 3 if no device was heard, or the actions were cut short.`,
		Example: `  offnet learn --iface eth0 --save handset.yaml
  offnet learn --iface eth0 --dut ./adapter --save device.yaml
  offnet learn day1.pcapng --user alice --save handset.yaml`,
	}
	c.Flags().StringVar(&f.save, "save", "", "also write the settings to `FILE`; an earlier one is kept beside it")
	c.Flags().StringVar(&f.dut, "dut", "", "operate the device through the adapter `COMMAND`, which sh -c runs")
	c.Flags().StringVar(&f.user, "user", "", "if several users are heard, measure `ID` (a whole ID, or a part without a colon)")
	addLinkFlags(c, &f.link)
	c.Flags().Lookup("iface").Usage = "listen on the network interface `NAME`"
	c.RunE = func(c *cobra.Command, files []string) error {
		if err := f.check(files); err != nil {
			return err
		}
		keys, err := secure.Load(a.settings)
		if err != nil {
			return err
		}
		l := learn.New()
		l.UseKeys(keys.Keys)
		if len(files) == 1 {
			if err := a.learnCapture(c.Context(), l, files[0]); err != nil {
				return unlessInterrupted(c.Context(), err)
			}
			return a.showLearnt(l, f, "in "+capture.Name(files[0]), "")
		}
		limit, err := a.learnLive(c.Context(), l, f)
		if err != nil && !errors.Is(err, exitInconclusive) {
			return err
		}
		return outranking(a.showLearnt(l, f, "on "+time.Now().Format(time.DateOnly), limit), err)
	}
	return c
}

// check finds a mistake before a person has spent any time.
func (f learnFlags) check(files []string) error {
	switch {
	case len(files) > 1, (len(files) == 1) != f.link.IsVirtual():
		return errors.New("learn takes one of: a capture file, - for standard input, --iface NAME, --sdr URL")
	case len(files) == 1 && f.dut != "":
		return errors.New("--dut drives a device, and a capture needs none")
	case f.save == "":
		return nil
	}
	if target, err := os.Stat(f.save); err == nil && target.IsDir() {
		return fmt.Errorf("--save: %s is a folder; name a file", f.save)
	} else if err == nil && len(files) == 1 {
		if source, err := os.Stat(files[0]); err == nil && os.SameFile(source, target) {
			return fmt.Errorf("--save: the settings would be written over the capture %s", files[0])
		}
	}
	return os.MkdirAll(filepath.Dir(f.save), 0o777)
}

func (a *app) learnCapture(ctx context.Context, l *learn.Learner, path string) error {
	file, err := capture.Open(ctx, path, a.stdin, a.warn)
	if err != nil {
		return err
	}
	defer file.Close()
	if err := file.Each(func(d *capture.Datagram) error { return l.Datagram(d, file.Sidelink()) }); err != nil {
		return fmt.Errorf("%s: %w", capture.Name(path), err)
	}
	return nil
}

// learnLive returns what limited its hearing. It ends with exitInconclusive if the lesson was cut short.
func (a *app) learnLive(ctx context.Context, l *learn.Learner, f learnFlags) (limit string, err error) {
	on, err := link.Open(f.link, a.settings)
	if err != nil {
		return "", err
	}
	defer func() { err = outranking(on.Close(), err) }()
	stop, limit, err := l.Listen(on, f.link, a.settings, a.warn)
	if err != nil {
		return "", err
	}
	defer stop()
	console := &report.Printer{Out: a.stderr}
	if limit != "" {
		a.warn(limit)
	}
	console.Linef("Listening on %s. No other device should be in a call. The device will signal an emergency to its group.", on.Name)
	lesson := &learn.Lesson{Loop: on.Loop, Learner: l, Guard: a.timeSetting("bench.guard"), Say: func(line string) { console.Linef("    %s", line) }}
	if f.dut == "" {
		lesson.Device = adapter.NewOperator(a.stdin, a.stderr).Person(on.Loop, lesson.Lost)
	} else {
		lesson.Patience = a.timeSetting("bench.adapter-timeout")
		if lesson.Device, err = adapter.Start(on.Loop, f.dut, a.stderr, adapter.Listener{Notice: func(trace.Notice) {}, Stray: func(string) {}, Lost: lesson.Lost}); err != nil {
			return "", err
		}
	}
	if err = lesson.Run(ctx); err != nil {
		a.warn("the actions were cut short, and the device may still be in a call: " + err.Error())
		err = exitInconclusive
	}
	return limit, outranking(lesson.Device.Close(), err)
}

// timeSetting returns a time that the runner defines.
func (a *app) timeSetting(key string) time.Duration {
	e, _ := a.settings.Get(key) // the key exists, and its value has been checked
	d, _ := text.ParseDuration(e.Value)
	return d
}

func (a *app) showLearnt(l *learn.Learner, f learnFlags, source, limit string) error {
	found, err := l.Findings(f.user, a.settings)
	if errors.Is(err, learn.ErrNothingHeard) {
		advice := "It must start a group call, and its multicast must reach this host: a switch may hold back a group that nobody here has joined"
		if limit != "" {
			advice = "Here " + limit
		}
		fmt.Fprintf(a.stderr, "offnet: %v, so nothing is written. %s.\n", err, advice)
		return exitInconclusive
	} else if err != nil {
		return err
	}
	if a.warnAll(found.Warnings); limit != "" {
		found.Warnings = append(found.Warnings, limit)
	}
	write := func(w io.Writer) error { return found.Write(w, source) }
	// Shown first, so that it is not lost if the file cannot be written.
	if a.json {
		err = writeJSON(a.stdout, found)
	} else {
		err = write(a.stdout)
	}
	if f.save == "" {
		return err
	}
	ext, earlier := filepath.Ext(f.save), found.Earlier(f.save)
	var aside string
	saveErr := report.WriteFile(f.save, func(w io.Writer) (err error) {
		if err = errors.Join(write(w), earlier.CarryOver(w)); err == nil { // only now is the earlier file replaced for sure
			aside, err = report.SetAside(strings.TrimSuffix(f.save, ext), ext)
		}
		return err
	})
	if saveErr != nil {
		return fmt.Errorf("--save: %w", saveErr)
	}
	console := &report.Printer{Out: a.stderr}
	if console.Linef(""); aside != "" {
		console.Linef("The earlier file is kept as %s.", aside+ext)
	}
	if names := earlier.Names(); names != "" && earlier.Declared {
		console.Linef("Carried over from it: %s.", names)
	} else if names != "" {
		console.Linef("Only the earlier file has: %s.", names)
	}
	console.Linef("Saved as %s. Give it to offnet run with --config %s.", f.save, text.ShellWord(f.save))
	return err
}
