package page

import (
	"fmt"

	"example.com/mcptt/internal/core/trace"
)

// Priority returns the words to append for a packet's per-packet priority, if it has one.
func Priority(p *trace.Packet) string {
	if p.PPPP == 0 {
		return ""
	}
	return fmt.Sprintf(", PPPP %d", p.PPPP)
}
