// Package console serves the live page of offnet console. It has no protocol of
// its own: it shows a trace, and passes on the commands and answers of a person.
//
// Three kinds of goroutine take part. The loop runs the UEs or a case, and never
// waits for the others. The hub turns the trace into what the page shows. Each
// tab reads and writes its WebSocket.
package console

import (
	"cmp"
	"context"
	"errors"
	"net"
	"net/http"
	"sync"
	"sync/atomic"
	"time"

	"example.com/mcptt/cmd/offnet/internal/report"
	"example.com/mcptt/internal/bench/link"
	"example.com/mcptt/internal/bench/profile"
	"example.com/mcptt/internal/core/setting"
)

// Config describes a console.
type Config struct {
	// Link is the channel. Without an interface or an SDR, three built-in UEs share one in memory.
	Link     link.Config
	Settings *setting.Set
	Listen   string // HOST:PORT on loopback, or "" for a free port
	// Out is the folder of the campaigns, in whose folder "live" the rest is recorded.
	// With "", only campaigns are kept, in Fallback.
	Out, Fallback string
	Command       string // that repeats this console, for the traces
	// RunCommand returns the offnet run that repeats a campaign.
	RunCommand func(cases []string) string
	Warn       func(string)
}

func (c *Config) isAlone() bool { return c.Link.Interface == "" && c.Link.SDR == "" }

func (c *Config) results() string { return cmp.Or(c.Out, c.Fallback) }

type console struct {
	Config
	hub     *hub
	sound   *sound
	air     atomic.Pointer[air] // nil while a campaign runs
	desk    *desk
	offered []string // the cases
	store   report.Store
	// patience is how long a tab may take to answer.
	patience time.Duration
	newSound func(context.Context, *hub) *sound
}

// Run serves the page until the context ends. It calls ready with the link once the UEs are on the air.
func Run(ctx context.Context, config Config, ready func(url, bearer string) error) error {
	return (&console{Config: config, patience: 5 * time.Second, newSound: newSound}).run(ctx, ready)
}

func (c *console) run(ctx context.Context, ready func(url, bearer string) error) (err error) {
	p, err := profile.From(c.Settings)
	if err != nil {
		return err
	}
	listener, err := listen(c.Listen)
	if err != nil {
		return err
	}
	defer listener.Close() //nolint:errcheck // the server may have closed it
	c.desk, c.store.Dir = &desk{}, c.results()
	if c.hub, err = newHub(c, p); err != nil {
		return err
	}
	if c.hub.campaign.Cases, err = offer(); err != nil {
		return err
	}
	for _, offered := range c.hub.campaign.Cases {
		c.offered = append(c.offered, offered.Name)
	}
	site, err := newSite(c)
	if err != nil {
		return err
	}
	ctx, stop := context.WithCancel(ctx)
	c.sound = c.newSound(ctx, c.hub)
	server := &http.Server{Handler: site, ReadHeaderTimeout: 10 * time.Second, IdleTimeout: time.Minute, BaseContext: func(net.Listener) context.Context { return ctx }}
	var running sync.WaitGroup
	running.Go(c.hub.run)
	running.Go(func() { _ = server.Serve(listener) }) // it ends only when closed
	defer func() {
		stop()
		err = errors.Join(err, server.Close())
		c.hub.close()
		running.Wait()
		c.sound.close()
	}()
	c.readResults()
	for onAir := func(bearer string) error { return ready(site.link(listener.Addr()), bearer) }; ; onAir = nil {
		order, err := c.goOnAir(ctx, onAir)
		if err != nil || order == nil {
			return err
		}
		if c.runCampaign(ctx, order); ctx.Err() != nil {
			return nil
		}
	}
}
