package main

import (
	"context"
	"errors"
	"fmt"

	"example.com/mcptt/cmd/offnet/internal/report"
	"example.com/mcptt/internal/bench/adapter"
	"example.com/mcptt/internal/bench/link"
	"example.com/mcptt/internal/bench/peer"
	"example.com/mcptt/internal/fault"
	"example.com/mcptt/onnet"
)

// runClient is "offnet ue --sip": the on-network client.
func (a *app) runClient(ctx context.Context, f ueFlags, address string, seed uint64) (err error) {
	if !f.link.IsVirtual() || f.as != "ue" {
		return errors.New("--sip runs the on-network client, which takes no --iface, --sdr or --as")
	}
	f.link.RealTime = true
	l, err := link.Open(f.link, a.settings)
	if err != nil {
		return err
	}
	defer func() {
		a.tellLateness(l.Loop)
		err = errors.Join(err, l.Close())
	}()
	server := &adapter.Server{Out: a.stdout, JSON: a.json, OnNetwork: true}
	if f.verbose {
		l.Trace.Sink = report.Log{Printer: &report.Printer{Out: server.Beside(a.stderr)}}.Record
	}
	client, err := fault.NewClient(f.fault, onnet.ClientConfig{
		Loop: l.Loop, Settings: a.settings, Server: address, Seed: seed, Notify: server.Notify,
		Bench: peer.ClientHooks{Trace: l.Trace.As(peer.UE), TracePackets: true},
	})
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, client.Close()) }()
	if !a.json {
		fmt.Fprintf(a.stderr, "The client is switched on. Type register to log in at %s, or help for the commands.\n", address)
	}
	if err = server.Serve(ctx, l.Loop, client, a.stdin); ctx.Err() != nil {
		return nil // an interrupt is the usual way to end a UE
	}
	return err
}
