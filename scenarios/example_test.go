package scenarios_test

import (
	"context"
	"fmt"
	"log"

	"example.com/mcptt/scenarios"
)

// A Go test runs a case in the same way, and fails unless the verdict is
// scenarios.Pass. For a device, give the Bench an Interface and an Adapter.
func ExampleBench_Run() {
	c, err := scenarios.Load("7.1.8")
	if err != nil {
		log.Fatal(err)
	}
	for _, bench := range []scenarios.Bench{{}, {Fault: "wrong-call-type"}} {
		result, err := bench.Run(context.Background(), c)
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(result.Verdict == scenarios.Pass, result.Steps[3].Mismatches)
	}
	// Output:
	// true []
	// false [{call-type emergency basic}]
}
