package text

import (
	"fmt"
	"strconv"
	"strings"
	"time"
)

var longUnits = strings.NewReplacer("msec", "ms", "seconds", "s", "second", "s", "sec", "s", "minutes", "m", "minute", "m", "min", "m")

// ParseDuration reads "150ms", "150 ms" or "0.15s". It refuses a bare number,
// because the standard counts some timers in seconds and others in milliseconds.
func ParseDuration(s string) (time.Duration, error) {
	compact := strings.ToLower(strings.Join(strings.Fields(s), ""))
	if n, err := strconv.ParseFloat(compact, 64); err == nil && n != 0 {
		return 0, fmt.Errorf("%q has no unit; write %sms or %ss", s, compact, compact)
	}
	d, err := time.ParseDuration(longUnits.Replace(compact))
	if err != nil {
		return 0, fmt.Errorf("%q is not a duration such as 150ms, 0.15s or 2m", s)
	}
	return d, nil
}

// Duration writes d as the standard does, in milliseconds or seconds.
func Duration(d time.Duration) string {
	if d.Abs() < time.Second && d != 0 {
		return strconv.FormatFloat(float64(d)/float64(time.Millisecond), 'f', -1, 64) + "ms"
	}
	return strconv.FormatFloat(float64(d)/float64(time.Second), 'f', -1, 64) + "s"
}

// Measured writes a measured time, to a tenth of a millisecond.
func Measured(d time.Duration) string { return Duration(d.Round(100 * time.Microsecond)) }

// ParseUint reads a decimal number, or a hexadecimal one after 0x. A leading
// zero does not mean octal.
func ParseUint(s string) (uint64, error) {
	digits, base := strings.ToLower(strings.TrimSpace(s)), 10
	if rest, ok := strings.CutPrefix(digits, "0x"); ok {
		digits, base = rest, 16
	}
	n, err := strconv.ParseUint(digits, base, 64)
	if err != nil {
		return 0, fmt.Errorf("%q is not a whole number", s)
	}
	return n, nil
}

// ParseBool reads true and false, yes and no, on and off, 1 and 0.
func ParseBool(s string) (bool, error) {
	switch strings.ToLower(strings.TrimSpace(s)) {
	case "true", "yes", "on", "1":
		return true, nil
	case "false", "no", "off", "0":
		return false, nil
	}
	return false, fmt.Errorf("%q is neither true nor false", s)
}
