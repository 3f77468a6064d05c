package monp_test

import (
	"fmt"
	"log"

	"example.com/mcptt/offnet/monp"
)

// A message goes to octets and back. An error names the offset and the reason.
func ExampleMessage() {
	probe := monp.Message{Type: monp.GroupCallProbe, GroupID: "sip:g@x"}
	datagram, err := probe.MarshalBinary()
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("% x\n", datagram)

	var received monp.Message
	if err := received.UnmarshalBinary(datagram); err != nil {
		log.Fatal(err)
	}
	fmt.Println(received.Type, received.GroupID)
	fmt.Println(received.UnmarshalBinary(datagram[:5]))
	// Output:
	// 01 00 07 73 69 70 3a 67 40 78
	// GROUP CALL PROBE sip:g@x
	// offset 1: MCPTT group ID is cut short: 2 of 7 octets
}
