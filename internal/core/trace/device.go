package trace

import (
	"strings"
	"time"
)

// BuiltInUE begins the Device of a run in which no device took part.
const BuiltInUE = "built-in UE"

// ByHand is the Device of a run in which a person was prompted.
const ByHand = "device worked by hand"

// IsBuiltIn reports whether the run was against the built-in UE.
func (b *Begin) IsBuiltIn() bool { return strings.HasPrefix(b.Device, BuiltInUE) }

// Setting returns the value that a setting had in the run, or "".
func (b *Begin) Setting(key string) string {
	for _, s := range b.Settings {
		if s.Key == key {
			return s.Value
		}
	}
	return ""
}

// Subject says what was tested. The built-in UE never takes a device's name.
func (b *Begin) Subject() string {
	if b.IsBuiltIn() {
		return b.Device + " (no device was tested)"
	}
	subject := b.Device
	if name := b.Setting("device.name"); name != "" {
		subject = name
	}
	if firmware := b.Setting("device.firmware"); firmware != "" {
		subject += ", firmware " + firmware
	}
	return subject
}

// DateOr returns the date of the run. An older trace has only the bench's
// time at its start, and in virtual time or of a capture that is no date.
func (b *Begin) DateOr(start time.Time) time.Time {
	if b.Date.IsZero() && !b.Virtual && b.Capture == "" {
		return start
	}
	return b.Date
}
