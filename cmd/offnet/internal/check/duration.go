package check

import (
	"time"

	"example.com/mcptt/internal/core/text"
	"example.com/mcptt/internal/core/timers"
	"example.com/mcptt/offnet/monp"
)

// endedBy gives the clause that ends what each setting limits.
var endedBy = map[string]string{
	"group.max-duration": "10.2.2.4.5.9", "group.emergency-cancel": "10.2.3.4.8.8", "group.imminent-peril-cancel": "10.2.3.4.8.9",
	"timers.TFB1": "10.3.2.4.11", "timers.TFP5": "11.2.2.4.5.6", "timers.TFP8": "11.2.3.4.6A",
}

// outlasts judges a sign of something that should have ended after a limit. It
// counts from when the capture first showed it, which is never too early.
func (c *Checker) outlasts(k *call, what string, began, limit, margin time.Duration, key string) {
	if age := c.now - began; !k.overran && age > limit+margin {
		k.overran = true
		c.note(c.declared(key), duration.by("TS 24.379 "+endedBy[key]), "%s goes on after %s, but %s is %s%s", what, text.Measured(age), key, text.Duration(limit), c.undeclared(key))
	}
}

// judgeGroupDuration allows for the whole seconds in messages.
func (c *Checker) judgeGroupDuration(k *call, m *monp.Message) {
	const margin = time.Second + reorderWindow
	c.outlasts(k, "the call", k.began, c.group.MaxDuration, margin, "group.max-duration")
	if m.CallType == k.callType && k.callType == monp.Emergency {
		c.outlasts(k, "the emergency", k.changedAt, c.group.EmergencyCancel, margin, "group.emergency-cancel")
	} else if m.CallType == k.callType && k.callType == monp.ImminentPeril {
		c.outlasts(k, "the imminent peril", k.changedAt, c.group.ImminentPerilCancel, margin, "group.imminent-peril-cancel")
	}
}

// judgeDuration takes a sign that a broadcast or private call goes on.
func (c *Checker) judgeDuration(k *call) {
	if k.Kind == BroadcastCall {
		c.outlasts(k, "the broadcast", k.began, c.params.Timer[timers.TFB1], reorderWindow, "timers.TFB1")
	} else if k.Kind == PrivateCall && k.established.set {
		c.outlasts(k, "the private call", k.established.at, c.params.Timer[timers.TFP5], crossingTime, "timers.TFP5")
	}
}
