package main

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"example.com/mcptt/cmd/offnet/internal/console"
	"example.com/mcptt/gnss"
	"example.com/mcptt/internal/bench/link"
)

func init() { commands = append(commands, consoleCommand) }

func consoleCommand(a *app) *cobra.Command {
	config := console.Config{Warn: a.warn}
	c := &cobra.Command{
		Use:   "console",
		Short: "See, hear and talk to a group, and run cases, in a browser",
		Long: `Print the link to a live page. It shows who is in the group, who talks and who
waits, with every message in a ladder. You take part as the user of SS-UE1, and
can run cases against a handset from large prompts. Interrupt to end it.

With no flags, three built-in UEs share a channel in memory, and nothing is sent.
With --iface or --sdr, the console is one UE on that channel.

To hear and speak you need ffmpeg; on Debian, with libavcodec-extra.`,
		Example: `  offnet console
  offnet console --iface eth0 --config handset.yaml --out results`,
		Args: cobra.NoArgs,
	}
	c.Flags().StringVar(&config.Listen, "listen", "", "serve the page at `HOST:PORT`, on loopback (default: a free port)")
	c.Flags().StringVar(&config.Out, "out", "", "keep the results of cases in `DIR`, and record all other traffic in its folder live")
	addLinkFlags(c, &config.Link)
	addDiscoveryFlag(c, &config.Link)
	addGNSSFlags(c)
	seed := addSeedFlag(c)
	c.RunE = func(c *cobra.Command, _ []string) error {
		if config.Link.Discovery != "" && config.Link.IsVirtual() {
			return errors.New("--discovery is for a device: add --iface NAME or --sdr URL")
		}
		if err := link.UseDiscovery(config.Link, a.settings); err != nil {
			return err
		}
		a.warnAll(link.Warnings(a.settings))
		config.Settings, config.Link.Seed = a.settings, seed(config.Link.IsVirtual())
		config.Command, config.Fallback = a.commandLine(c, config.Link.Seed), time.Now().Format("results-20060102-150405")
		config.RunCommand = func(cases []string) string { return runCommandOf(c, cases, config.Link.Seed) }
		return a.withGNSS(c, false, func(station *gnss.Station) error {
			config.Link.GNSS = station
			return console.Run(c.Context(), config, a.printLink)
		})
	}
	return c
}

func (a *app) printLink(url, bearer string) (err error) {
	if a.json {
		return writeJSON(a.stdout, map[string]string{"url": url})
	}
	fmt.Fprintf(a.stderr, "The console is on the %s. Open this link, and interrupt here to end:\n", bearer)
	_, err = fmt.Fprintln(a.stdout, url)
	return err
}

// runCommandOf returns the offnet run that repeats a campaign of this console.
func runCommandOf(c *cobra.Command, cases []string, seed uint64) string {
	args := append([]string{"run"}, cases...)
	c.Flags().Visit(func(f *pflag.Flag) {
		values := []string{f.Value.String()}
		if list, ok := f.Value.(pflag.SliceValue); ok {
			values = list.GetSlice()
		}
		for _, value := range values {
			if !slices.Contains([]string{"listen", "json", "seed"}, f.Name) {
				args = append(args, "--"+f.Name, value)
			}
		}
	})
	return fmt.Sprint(shellLine(args), " --seed ", seed)
}
