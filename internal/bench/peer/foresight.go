package peer

import (
	"time"

	"example.com/mcptt/internal/core/field"
)

// A Foreseer is a Peer that can tell that a wait is in vain.
type Foreseer interface {
	// RuledOut reports whether something has come, since a time, in the place
	// of such a message: a refusal, say, or what cannot be read.
	RuledOut(l *field.Layout, since time.Duration) bool
}
