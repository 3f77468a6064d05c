// Package onnet is the on-network side: a client that registers and calls over
// SIP, and the simulated server against which package scenarios runs it or a
// device. Both need a loop in real time, and use sockets. Loops, settings,
// commands, status and notices are those of package offnet.
package onnet

import (
	"example.com/mcptt/internal/bench/adapter"
	"example.com/mcptt/internal/bench/peer"
	"example.com/mcptt/internal/core/fsm"
	"example.com/mcptt/internal/core/loop"
	"example.com/mcptt/internal/core/setting"
	"example.com/mcptt/internal/core/trace"
	"example.com/mcptt/onnet/internal/client"
	"example.com/mcptt/onnet/internal/floor"
	"example.com/mcptt/onnet/internal/priority"
	"example.com/mcptt/onnet/internal/ss"
	"example.com/mcptt/onnet/internal/transmission"
)

// ClientConfig describes a Client. Loop and Server are required.
type ClientConfig struct {
	Loop     *loop.Loop         // in real time
	Settings *setting.Set       // nil for the defaults
	Server   string             // HOST:PORT of the registrar and MC server
	Seed     uint64             // with the user ID, it decides the client ID and the SSRC
	Notify   func(trace.Notice) // gets what the user is told
	Bench    peer.ClientHooks   // for the bench; other programs leave it empty
}

// A Client is an MCPTT and MCVideo client. It belongs to its loop, whose
// goroutine alone may use it.
type Client struct{ client *client.Client }

// NewClient returns a client that is switched on, and registers when told to.
func NewClient(config ClientConfig) (*Client, error) {
	c, err := client.New(client.Config{
		Loop: config.Loop, Settings: config.Settings, Server: config.Server, Seed: config.Seed, Notify: config.Notify, ClientHooks: config.Bench,
	})
	if err != nil {
		return nil, err
	}
	return &Client{c}, nil
}

// Do carries out a user action, such as "register" or "start-call".
func (c *Client) Do(command adapter.Command) error { return c.client.Do(command) }

// Status returns what the client shows of its latest call, whatever the group.
func (c *Client) Status(group string) (adapter.Status, error) { return c.client.Status(group) }

// Close ends the call and the registration, and closes the ports.
func (c *Client) Close() error { return c.client.Close() }

// Machines describes the client's transition tables.
func Machines() []fsm.Machine {
	return append(priority.Machines(), floor.Machine(), transmission.Machine())
}

// Simulator returns, for package scenarios, the messages that a case can name,
// and the function that starts the server. Other programs run cases there.
func Simulator() (*peer.Catalog, func(peer.ServerConfig) (peer.Server, error)) {
	return ss.Catalog, ss.New
}
