package main

import (
	"crypto/rand"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"example.com/mcptt/internal/bench/profile"
	"example.com/mcptt/internal/core/text"
	"example.com/mcptt/internal/wire/kms"
)

func init() { commands = append(commands, keysCommand) }

func keysCommand(a *app) *cobra.Command {
	var dir, from string
	var plan kms.Plan
	c := &cobra.Command{
		Use:   "keys --out DIR [USER...]",
		Short: "Make test keys for protected calls",
		Long: `Act as a key management server (KMS) for tests. Write a KMS certificate, the keys of
each USER (by default ue.id and ss.id), and a key for the group group.id. Load the XML
files into the device, and give offnet the folder's settings.yaml with --config.

Use these keys for tests only.`,
		Example: `  offnet keys --out keys
  offnet keys --out keys --config handset.yaml
  offnet keys --out keys sip:alice@lab.example sip:bob@lab.example
  offnet run 7.1.8 --config keys/settings.yaml`,
	}
	c.Flags().StringVar(&dir, "out", "", "write the files to `DIR`, which must be empty or new")
	c.Flags().StringVar(&from, "from", "", "the first key period is the one with the day `YYYY-MM-DD` (default today)")
	c.Flags().IntVar(&plan.Periods, "periods", 12, "the keys are valid for `N` key periods of 30 days")
	c.Flags().StringVar(&plan.KMS, "kms", "kms.example.org", "the `URI` of the KMS")
	c.RunE = func(_ *cobra.Command, users []string) (err error) {
		if entries, _ := os.ReadDir(dir); dir == "" || len(entries) > 0 {
			return fmt.Errorf("--out %q: an empty or new folder is needed, so that no key is written over", dir)
		}
		if plan.From = time.Now(); from != "" {
			if plan.From, err = time.Parse(time.DateOnly, from); err != nil {
				return fmt.Errorf("--from: %q is not a day such as 2026-01-31", from)
			}
		}
		if plan.Users, plan.Group = users, profile.GroupID.Get(a.settings); len(users) == 0 {
			plan.Users = []string{profile.UEID.Get(a.settings), profile.SSID.Get(a.settings)}
		}
		p, err := kms.Generate(rand.Reader, plan)
		if err != nil {
			return err
		}
		if err := writeKeys(dir, p); err != nil {
			return fmt.Errorf("--out: %w", err)
		}
		settings := filepath.Join(dir, "settings.yaml")
		if a.json {
			return writeJSON(a.stdout, map[string]any{"settings": settings, "users": plan.Users, "gmk_id": p.GroupKey.ID().String(), "from": p.From, "until": p.Until})
		}
		_, err = fmt.Fprintf(a.stdout, "Wrote %v and the keys of %d users, valid from %s to %s.\nUse them with --config %s\n",
			p.GroupKey, len(p.Users), p.From.Format(time.DateOnly), p.Until.Format(time.DateOnly), text.Printable(text.ShellWord(settings)))
		return err
	}
	return c
}

func writeKeys(dir string, p *kms.Provision) error {
	files := map[string]string{"kms-init.xml": p.Certificate}
	var settings strings.Builder
	fmt.Fprintf(&settings, "# Test keys. Keep this file as you would keep a password.\ngroup:\n  gmk: \"%x\"\n  gmk-id: %v\n  gmk-rand: \"%x\"\nkms:\n  documents:\n    - kms-init.xml\n",
		p.GroupKey.Secret(), p.GroupKey.ID(), p.GroupKey.RAND())
	for i, u := range p.Users {
		keys := fmt.Sprintf("user-%d-keyprov.xml", i+1)
		files[keys], files[fmt.Sprintf("user-%d-gktp.xml", i+1)] = u.KeySets, u.GKTP
		fmt.Fprintf(&settings, "    - %s # %s\n", keys, u.User)
	}
	files["settings.yaml"] = settings.String()
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return err
	}
	for name, content := range files {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(content), 0o600); err != nil {
			return err
		}
	}
	return nil
}
