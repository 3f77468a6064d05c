package mcpt_test

import (
	"fmt"
	"log"

	"example.com/mcptt/floorarb/mcpt"
)

// A message goes to octets and back. A datagram may hold several.
func ExampleDecode() {
	request := mcpt.Message{Type: mcpt.Request, SSRC: 0x01020304, UserID: "sip:a@x", Indicator: mcpt.Some(mcpt.EmergencyCall)}
	datagram, err := request.MarshalBinary()
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("% x\n", datagram)

	messages, err := mcpt.Decode(datagram)
	if err != nil {
		log.Fatal(err)
	}
	for _, m := range messages {
		fmt.Println(m.Type, m.UserID, "emergency:", m.Indicator.Value&mcpt.EmergencyCall != 0)
	}
	// Output:
	// 80 cc 00 06 01 02 03 04 4d 43 50 54 06 07 73 69 70 3a 61 40 78 00 00 00 0d 02 10 00
	// Floor Request sip:a@x emergency: true
}
