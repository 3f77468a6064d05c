package main

import (
	"context"
	"errors"
	"fmt"
	"net/netip"

	"github.com/spf13/cobra"

	"example.com/mcptt/cmd/offnet/internal/decode"
	"example.com/mcptt/internal/bench/link"
	"example.com/mcptt/internal/bench/profile"
	"example.com/mcptt/internal/bench/secure"
	"example.com/mcptt/internal/core/field"
	"example.com/mcptt/internal/core/text"
	"example.com/mcptt/internal/wire/capture"
	"example.com/mcptt/internal/wire/dissect"
)

func init() { commands = append(commands, decodeCommand) }

func decodeCommand(a *app) *cobra.Command {
	var options decode.Options
	var live link.Config
	var hex, speechDir string
	c := &cobra.Command{
		Use:   "decode FILE",
		Short: "Show the messages of a capture, with their fields",
		Long: `Show every message of a capture. FILE is pcap or pcapng, plain or compressed, or -
for standard input. The speech packets of a talk burst are shown as one line.

With --iface or --sdr, listen to the configured groups instead, and send nothing.
With --hex, decode a single message.`,
		Example: `  offnet decode call.pcap
  offnet decode call.pcap -v --message 'Floor Request' --user client-A
  offnet decode protected.pcap --config keys/settings.yaml --save-speech speech
  offnet decode --hex '01 0007 7369703a674078'
  offnet decode --iface eth0`,
	}
	flags := c.Flags()
	flags.BoolVarP(&options.Verbose, "verbose", "v", false, "show every field, on a line of its own")
	flags.BoolVar(&options.Speech, "speech", false, "show every RTP packet in place of talk bursts")
	flags.StringArrayVar(&options.Groups, "group", nil, "show only the group `ID`, whole or a part without a colon (repeatable)")
	flags.StringArrayVar(&options.Users, "user", nil, "show only what names the user `ID` or has that user's SSRC (repeatable)")
	flags.StringArrayVar(&options.Messages, "message", nil, "show only the message `NAME` (repeatable)")
	flags.StringVar(&hex, "hex", "", "decode the UDP payload `OCTETS`; exit status 1 if it is malformed")
	addSpeechFlag(c, &speechDir)
	addLinkFlags(c, &live)
	flags.Lookup("iface").Usage = "listen on the network interface `NAME`, and send nothing"
	flags.Lookup("sdr").Usage = "in place of --iface, listen to the sidelink frames of an SDR at `URL`"
	c.RunE = func(c *cobra.Command, files []string) (err error) {
		inputs := len(files)
		for _, given := range []bool{flags.Changed("hex"), !live.IsVirtual()} {
			if given {
				inputs++
			}
		}
		if len(files) > 1 {
			return oneCapture(c, files)
		} else if inputs != 1 {
			return errors.New("decode takes one of: a capture file, - for standard input, --hex OCTETS, --iface NAME, --sdr URL")
		}
		options.JSON, options.Verbose = a.json, options.Verbose || flags.Changed("hex")
		keys, err := secure.Load(a.settings)
		if err != nil {
			return err
		}
		options.Keys = keys.Keys
		d, err := decode.New(a.stdout, options)
		if err != nil {
			return err
		}
		defer func() { err = outranking(d.Close(), err) }()
		if speechDir != "" {
			recorder, finish, openErr := a.recordSpeech(speechDir)
			if openErr != nil {
				return openErr
			}
			d.OnPacket = func(p *dissect.Packet) { recorder.Record(p.Event("")) }
			defer finish(&err)
		}
		switch {
		case len(files) == 1:
			return unlessInterrupted(c.Context(), a.decodeFile(c.Context(), d, files[0]))
		case !live.IsVirtual():
			return a.decodeLive(c.Context(), d, live)
		}
		return decodeHex(d, hex)
	}
	return c
}

func (a *app) decodeFile(ctx context.Context, d *decode.Decoder, path string) error {
	file, err := capture.Open(ctx, path, a.stdin, a.warn)
	if err != nil {
		return err
	}
	defer file.Close()
	file.BeforeWaiting(d.Flush)
	err = file.Each(d.Datagram)
	if writeErr := d.Close(); writeErr != nil {
		return writeErr
	} else if err != nil {
		return fmt.Errorf("%s: %w", capture.Name(path), err)
	}
	switch {
	case file.Frames() == 0:
		a.warn("the capture has no frames; check the interface and the filter that it was made with")
	case d.Shown() == 0 && d.IsFiltered():
		a.warn(fmt.Sprintf("none of the %d frames has a message that passes --group, --user and --message", file.Frames()))
	case d.Shown() == 0:
		a.warn(fmt.Sprintf("none of the %d frames has a message to show", file.Frames()))
	}
	return nil
}

func decodeHex(d *decode.Decoder, digits string) error {
	payload, err := field.ParseHex(digits)
	switch {
	case err != nil:
		return fmt.Errorf("--hex: %w", err)
	case len(payload) == 0:
		return errors.New("--hex: no octets are given")
	case !d.Payload(payload):
		return exitFail
	}
	return nil
}

func (a *app) decodeLive(ctx context.Context, d *decode.Decoder, config link.Config) (err error) {
	p, err := profile.From(a.settings)
	if err != nil {
		return err
	}
	l, err := link.Open(config, a.settings)
	if err != nil {
		return err
	}
	defer func() {
		a.warnAll(l.Remarks())
		err = errors.Join(err, l.Close())
	}()
	bearer, err := l.Attach(netip.Addr{})
	if err != nil {
		return err
	}
	return d.Live(ctx, l, bearer, p.Groups, func(line string) { fmt.Fprintln(a.stderr, text.Printable(line)) })
}
