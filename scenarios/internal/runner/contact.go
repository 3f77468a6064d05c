package runner

import (
	"slices"

	"example.com/mcptt/internal/bench/adapter"
	"example.com/mcptt/internal/bench/peer"
	"example.com/mcptt/internal/core/trace"
	"example.com/mcptt/scenarios/internal/script"
)

// contact is what the display has told of whether the device hears the bench.
type contact struct {
	originated bool // its user has started a call, which it shows by itself
	reacted    bool // it has shown a call or an alert that only the bench can have caused
}

func (r *Run) noteContact(c adapter.Command, s adapter.Status) {
	r.originated = r.originated || c.Do == adapter.StartCall || c.Do == adapter.StartPrivateCall
	s.Alert = "" // its own
	r.reacted = r.reacted || r.lastSend >= 0 && !r.originated && !s.IsAtRest()
}

// outOfReach reports whether nothing shows that bench and device share a channel.
// Silence is then no evidence against the device.
func (r *Run) outOfReach() bool {
	return r.devices[peer.UE].Kind != BuiltIn && !r.reacted &&
		!slices.ContainsFunc(r.arrivals, func(a *arrival) bool { return a.From == peer.UE || a.From == "" })
}

// mayIgnoreFloor says why a correct device may show another floor state than a check wants, or "".
func (r *Run) mayIgnoreFloor(at *row, wrong []trace.Mismatch) string {
	const floor = "floor"
	keyless, ok := r.peer.(peer.Keyless)
	if !ok || at == nil || r.devices[peer.UE].Kind == BuiltIn {
		return ""
	}
	if check, ok := at.script.Action.(*script.Check); !ok ||
		!slices.ContainsFunc(check.Wants, func(w script.StateWant) bool { return w.Key.Name == floor }) ||
		slices.ContainsFunc(wrong, func(m trace.Mismatch) bool { return m.Field != floor && m.Field != display }) {
		return ""
	}
	return keyless.MayBeIgnored()
}
