package check

import (
	"fmt"
	"slices"

	"example.com/mcptt/internal/bench/secure"
	"example.com/mcptt/internal/wire/protection"
)

// A typedKey is a group key of the settings, which may be mistyped. So its bad
// tags count against their senders only once something has shown it to be right.
type typedKey struct {
	key     protection.Key
	proven  bool
	packets int        // with a bad tag, until then
	waiting []*finding // of the first of them
}

// typed returns nil for a key of a private call, and where all keys come from documents.
func (c *Checker) typed(key protection.Key) *typedKey {
	if i := slices.IndexFunc(c.typedKeys, func(k *typedKey) bool { return k.key == key }); i >= 0 {
		return c.typedKeys[i]
	}
	if !key.IsGroup() || !c.hasTypedKey {
		return nil
	}
	k := &typedKey{key: key}
	c.typedKeys = append(c.typedKeys, k)
	return k
}

func (c *Checker) badTag(o *protection.Outcome) {
	if o.RightKey {
		c.proveKey(o.Key)
	}
	k, why := c.typed(o.Key), secure.Flaw(o, "")
	if k == nil || k.proven {
		c.outcome.Packets++
		c.flawed(why)
		return
	}
	k.packets++
	if f := c.flaw(why); f != nil && len(k.waiting) < maxHeld {
		k.waiting = append(k.waiting, f)
	}
}

// proveKey reports the bad tags that have waited for it.
func (c *Checker) proveKey(key protection.Key) {
	k := c.typed(key)
	if k == nil || k.proven {
		return
	}
	c.outcome.Packets += k.packets
	c.held = append(c.held, k.waiting...)
	slices.SortStableFunc(c.held, func(a, b *finding) int { return a.Frame - b.Frame })
	*k = typedKey{key: key, proven: true}
}

// doubtKeys counts as unread the packets under a key that nothing has proven.
func (c *Checker) doubtKeys() {
	for _, k := range c.typedKeys {
		if k.packets > 0 {
			c.outcome.Unread += k.packets
			c.outcome.Lacking = fmt.Sprintf("no packet of any sender verifies under %v, so group.gmk or group.gmk-rand is probably wrong", k.key)
			k.packets, k.waiting = 0, nil
		}
	}
}
