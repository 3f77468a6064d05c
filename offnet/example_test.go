package offnet_test

import (
	"context"
	"fmt"
	"log"
	"net/netip"
	"time"

	"example.com/mcptt/offnet"
	"example.com/mcptt/pc5"
)

// Two UEs share an in-memory channel in virtual time. With NewRealLoop and
// pc5.OpenMulticast the same UEs run on a network interface.
func ExampleNewUE() {
	loop := offnet.NewVirtualLoop()
	channel := pc5.NewChannel(loop, time.Millisecond)
	newUE := func(user, address string) *offnet.UE {
		var settings offnet.Settings
		if err := settings.Set("ue.id", "sip:"+user+"@example.org", "example"); err != nil {
			log.Fatal(err)
		}
		ue, err := offnet.NewUE(offnet.Config{
			Loop: loop, Bearer: channel.Attach(netip.MustParseAddr(address)), Settings: &settings,
			Notify: func(n offnet.Notice) { fmt.Println(loop.Now(), user, n.Event) },
		})
		if err != nil {
			log.Fatal(err)
		}
		return ue
	}
	caller, listener := newUE("a", "192.0.2.1"), newUE("b", "192.0.2.2")

	if err := caller.Do(offnet.Command{Do: "start-call", Type: "emergency"}); err != nil {
		log.Fatal(err)
	}
	if err := loop.RunFor(context.Background(), time.Second); err != nil {
		log.Fatal(err)
	}
	status, err := listener.Status("")
	fmt.Println(status.Call, status.CallType, status.Floor, err)
	// Output:
	// 150ms a call-established
	// 150ms a floor-granted
	// 151ms b call-established
	// 151ms b floor-taken
	// 152ms a call-accepted
	// S3 emergency O: has no permission <nil>
}
