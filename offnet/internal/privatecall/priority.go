package privatecall

import (
	"example.com/mcptt/internal/bench/profile"
	"example.com/mcptt/offnet/monp"
)

// PPPP returns the stored current per-packet priority. Every subclause of
// TS 24.379 11.2.3.4 that sets it does so by the call type that it stores.
func (c *Call) PPPP() profile.PPPP { return c.config.Profile.PPPP.Of(c.callType, monp.Private) }
