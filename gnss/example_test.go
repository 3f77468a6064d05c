package gnss_test

import (
	"context"
	"fmt"
	"log"
	"time"

	"example.com/mcptt/gnss"
	"example.com/mcptt/offnet"
)

// A reference in virtual time gives UTC and the sidelink frame, and says
// whether a UE may send.
func ExampleReference() {
	var settings offnet.Settings
	if err := settings.Set("gnss.start", "2026-01-01T12:00:00Z", "example"); err != nil {
		log.Fatal(err)
	}
	loop := offnet.NewVirtualLoop()
	reference := gnss.New(loop, &settings)
	if err := loop.RunFor(context.Background(), 1234*time.Millisecond); err != nil {
		log.Fatal(err)
	}
	_, subframe := reference.FrameAt(loop.Now())
	fmt.Println(reference.Now().Format(time.RFC3339Nano), "subframe", subframe, "may send:", reference.InArea())

	reference.SetOutage(true)
	fmt.Println("in an outage:", reference.InArea())
	// Output:
	// 2026-01-01T12:00:01.234Z subframe 4 may send: true
	// in an outage: false
}
