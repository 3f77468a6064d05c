package main

import (
	"github.com/spf13/cobra"

	"example.com/mcptt/internal/bench/link"
)

// addLinkFlags adds the flags that choose the bearer.
func addLinkFlags(c *cobra.Command, config *link.Config) {
	c.Flags().StringVar(&config.Interface, "iface", "", "send and receive multicast on the network interface `NAME`, in real time")
	c.Flags().StringVar(&config.SDR, "sdr", "", "in place of --iface, exchange sidelink frames with an SDR at `URL`: "+
		"udp://HOST:PORT, zmq+pubsub://HOST:TX,RX or zmq+pushpull://HOST:TX,RX")
}

// addDiscoveryFlag adds the flag of the commands that play a party.
func addDiscoveryFlag(c *cobra.Command, config *link.Config) {
	c.Flags().StringVar(&config.Discovery, "discovery", "", "exchange group member discovery messages with a second frame port at `URL`, as for --sdr")
}
