package pc5_test

import (
	"context"
	"fmt"
	"log"
	"net/netip"
	"time"

	"example.com/mcptt/offnet"
	"example.com/mcptt/pc5"
)

// Two parties share an in-memory channel. OpenMulticast and OpenSDR give the
// same Bearer on a network interface and on a radio.
func ExampleChannel() {
	loop := offnet.NewVirtualLoop()
	channel := pc5.NewChannel(loop, 2*time.Millisecond)
	sender, receiver := channel.Attach(netip.MustParseAddr("192.0.2.1")), channel.Attach(netip.MustParseAddr("192.0.2.2"))

	group := netip.MustParseAddrPort("239.255.0.1:8809")
	if _, err := receiver.Listen(group, func(p pc5.Packet) {
		fmt.Printf("%v: %q from %v with TTL %d\n", p.At, p.Payload, p.Src.Addr(), p.TTL)
	}); err != nil {
		log.Fatal(err)
	}
	if err := sender.Send(group, []byte("hello")); err != nil {
		log.Fatal(err)
	}
	if err := loop.RunFor(context.Background(), time.Second); err != nil {
		log.Fatal(err)
	}
	// Output: 2ms: "hello" from 192.0.2.1 with TTL 255
}
