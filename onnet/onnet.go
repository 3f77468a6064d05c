// Package onnet is the on-network side: a client that registers and calls over
// SIP, and the simulated server against which package scenarios runs it or a
// device. Both need a loop in real time, and use sockets.
package onnet

import (
	"example.com/mcptt/internal/fsm"
	"example.com/mcptt/internal/peer"
	"example.com/mcptt/onnet/internal/client"
	"example.com/mcptt/onnet/internal/floor"
	"example.com/mcptt/onnet/internal/priority"
	"example.com/mcptt/onnet/internal/ss"
	"example.com/mcptt/onnet/internal/transmission"
)

// A Client is an MCPTT and MCVideo client. Do takes the commands of the device
// adapter, Status returns what it shows, and Close switches it off.
type Client = client.Client

// ClientConfig is what a Client needs.
type ClientConfig = client.Config

// NewClient returns a client that is switched on, and registers when told to.
func NewClient(config ClientConfig) (*Client, error) { return client.New(config) }

// Machines describes the client's transition tables.
func Machines() []fsm.Machine {
	return append(priority.Machines(), floor.Machine(), transmission.Machine())
}

// An SS is the registrar and MC server that a case scripts.
type SS = ss.SS

// SSConfig is what an SS needs.
type SSConfig = ss.Config

// NewSS returns an SS that listens.
func NewSS(config SSConfig) (*SS, error) { return ss.New(config) }

// Catalog lists the messages that a case can have the SS send and await.
func Catalog() *peer.Catalog { return ss.Catalog }
