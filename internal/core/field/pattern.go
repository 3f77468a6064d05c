package field

import (
	"slices"
	"strconv"
	"strings"
)

// A Pattern is what a check wants of a field.
type Pattern struct {
	Text  string // for reports
	Match func(values []Value) bool
}

// Patterns that any field can have.
var (
	Any     = Pattern{"any", func([]Value) bool { return true }}
	Present = Pattern{"present", func(v []Value) bool { return len(v) > 0 }}
	Absent  = Pattern{"absent", func(v []Value) bool { return len(v) == 0 }}
)

// Seen writes a field's values for a report.
func (d *Desc) Seen(values []Value) string {
	if len(values) == 0 {
		return Absent.Text
	}
	texts := make([]string, len(values))
	for i, v := range values {
		texts[i] = d.Format(v)
	}
	return strings.Join(texts, ", ")
}

// Equal wants exactly these values.
func (d *Desc) Equal(wanted []Value) Pattern {
	return Pattern{d.Seen(wanted), func(v []Value) bool { return slices.Equal(v, wanted) }}
}

// Between wants a number from least to most.
func (d *Desc) Between(least, most uint64) Pattern {
	return Pattern{
		d.Format(Value{Num: least}) + " to " + d.Format(Value{Num: most}),
		func(v []Value) bool { return len(v) > 0 && v[0].Num >= least && v[0].Num <= most },
	}
}

// Masked wants the given bits, whatever the free ones are. It reads as the
// standard writes it: 00010X0000000000.
func (d *Desc) Masked(bits, free uint64) Pattern {
	var b strings.Builder
	for i := d.Width - 1; i >= 0; i-- {
		if free>>i&1 == 1 {
			b.WriteByte('X')
		} else {
			b.WriteString(strconv.FormatUint(bits>>i&1, 2))
		}
	}
	return Pattern{
		b.String() + " = " + d.Format(Value{Num: bits &^ free}),
		func(v []Value) bool { return len(v) > 0 && v[0].Num&^free == bits&^free },
	}
}

// ParseMasked reads a bit pattern such as Masked writes, if s is one.
func (d *Desc) ParseMasked(s string) (Pattern, bool) {
	s = strings.ToUpper(s)
	if d.Kind != Bits || len(s) != d.Width || strings.Trim(s, "01X") != "" {
		return Pattern{}, false
	}
	var bits, free uint64
	for _, c := range s {
		bits, free = bits<<1, free<<1
		switch c {
		case '1':
			bits |= 1
		case 'X':
			free |= 1
		}
	}
	return d.Masked(bits, free), true
}

// OneOf wants any of the patterns to match.
func OneOf(patterns ...Pattern) Pattern {
	texts := make([]string, len(patterns))
	for i, p := range patterns {
		texts[i] = p.Text
	}
	return Pattern{strings.Join(texts, " or "), func(v []Value) bool {
		return slices.ContainsFunc(patterns, func(p Pattern) bool { return p.Match(v) })
	}}
}

// Not wants p not to match.
func Not(p Pattern) Pattern {
	return Pattern{"not " + p.Text, func(v []Value) bool { return !p.Match(v) }}
}
