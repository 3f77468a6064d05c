package setting

import (
	"fmt"
	"net/netip"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"example.com/mcptt/internal/core/text"
)

// A Type reads and writes the values of a setting.
type Type[T any] struct {
	Parse  func(string) (T, error)
	Format func(T) string
	Form   Form
}

// A Form tells editors and shells what values look like. Parse alone decides what is valid.
type Form struct {
	Kind        Kind
	Least, Most uint64   // of a WholeNumber
	Words       []string // values beside those of the kind
}

// A Kind is a class of values.
type Kind uint8

// The kinds of value.
const (
	AnyText Kind = iota
	OnlyWords
	Boolean
	WholeNumber
	Time
)

// Bool is true or false.
var Bool = Type[bool]{Parse: text.ParseBool, Format: strconv.FormatBool, Form: Form{Kind: Boolean}}

// URI is an MCPTT identity. A floor control field holds at most 255 octets.
var URI = Type[string]{
	Parse: func(s string) (string, error) {
		scheme, rest, _ := strings.Cut(s, ":")
		if scheme == "" || rest == "" || strings.ContainsFunc(s, func(r rune) bool { return unicode.IsSpace(r) || !unicode.IsGraphic(r) }) {
			return "", fmt.Errorf("%q is not a URI such as sip:name@example.org", s)
		}
		if len(s) > 255 {
			return "", fmt.Errorf("a URI of %d octets is longer than the limit of 255", len(s))
		}
		return s, nil
	},
	Format: func(s string) string { return s },
}

// Text is a name of at most 255 octets on one line.
var Text = Type[string]{
	Parse: func(s string) (string, error) {
		if s == "" || len(s) > 255 || !utf8.ValidString(s) || strings.ContainsFunc(s, unicode.IsControl) {
			return "", fmt.Errorf("%.60q is not a text of 1 to 255 octets without control characters", s)
		}
		return s, nil
	},
	Format: func(s string) string { return s },
}

// Multicast is the IPv4 or IPv6 address of a group.
var Multicast = Type[netip.Addr]{
	Parse: func(s string) (netip.Addr, error) {
		a, err := netip.ParseAddr(s)
		if err != nil || !a.IsMulticast() {
			return a, fmt.Errorf("%q is not a multicast address such as 239.255.0.1 or ff15::1", s)
		}
		return a.Unmap().WithZone(""), nil
	},
	Format: netip.Addr.String,
}

// Unicast is the address of one party, or the zero address for "auto".
var Unicast = Type[netip.Addr]{
	Parse: func(s string) (netip.Addr, error) {
		if s == "" || strings.EqualFold(s, "auto") {
			return netip.Addr{}, nil
		}
		a, err := netip.ParseAddr(s)
		if err != nil || a.IsMulticast() || a.IsUnspecified() {
			return a, fmt.Errorf("%q is neither a unicast IP address nor auto", s)
		}
		return a.Unmap().WithZone(""), nil
	},
	Format: func(a netip.Addr) string {
		if !a.IsValid() {
			return "auto"
		}
		return a.String()
	},
}

// Duration is a time with its unit, from least to most.
func Duration(least, most time.Duration) Type[time.Duration] {
	return Type[time.Duration]{
		Parse: func(s string) (time.Duration, error) {
			d, err := text.ParseDuration(s)
			if err == nil && (d < least || d > most) {
				err = fmt.Errorf("%s is outside %s to %s", s, text.Duration(least), text.Duration(most))
			}
			return d, err
		},
		Format: text.Duration,
		Form:   Form{Kind: Time},
	}
}

// Or lets a word stand for the value v, which t need not have.
func Or[T comparable](t Type[T], word string, v T) Type[T] {
	form := t.Form
	form.Words = append(slices.Clip(form.Words), word)
	return Type[T]{
		Form: form,
		Parse: func(s string) (T, error) {
			if strings.EqualFold(s, word) {
				return v, nil
			}
			parsed, err := t.Parse(s)
			if err != nil {
				err = fmt.Errorf("%w; %s is also allowed", err, word)
			}
			return parsed, err
		},
		Format: func(value T) string {
			if value == v {
				return word
			}
			return t.Format(value)
		},
	}
}

// Number is a whole number from least to most.
func Number[T uint8 | uint16 | uint32 | int](least, most T) Type[T] {
	return Type[T]{
		Parse: func(s string) (T, error) {
			n, err := text.ParseUint(s)
			if err != nil || n < uint64(least) || n > uint64(most) {
				return 0, fmt.Errorf("%q is not a whole number from %d to %d", s, least, most)
			}
			return T(n), nil
		},
		Format: func(n T) string { return strconv.FormatUint(uint64(n), 10) },
		Form:   Form{Kind: WholeNumber, Least: uint64(least), Most: uint64(most)},
	}
}

// Hex is a Number up to most that is shown in hexadecimal.
func Hex(most uint32) Type[uint32] {
	t := Number(0, most)
	digits := len(strconv.FormatUint(uint64(most), 16))
	t.Format = func(n uint32) string { return fmt.Sprintf("0x%0*X", digits, n) }
	return t
}

// Choice is one of a few words.
func Choice(words ...string) Type[string] {
	return Type[string]{
		Parse:  func(s string) (string, error) { return text.Choose("value", s, words) },
		Format: func(s string) string { return s },
		Form:   Form{Kind: OnlyWords, Words: words},
	}
}

// An Assigned is a value that belongs to a user or a group.
type Assigned[T any] struct {
	ID    string
	Value T
}

// Table is a list of URI=VALUE entries with commas between them. No URI may stand twice.
func Table[T any](value Type[T]) Type[[]Assigned[T]] {
	return Type[[]Assigned[T]]{
		Parse: func(s string) ([]Assigned[T], error) {
			var table []Assigned[T]
			seen := map[string]bool{}
			for entry := range strings.FieldsFuncSeq(s, func(r rune) bool { return r == ',' }) {
				i := strings.LastIndex(entry, "=")
				if i < 0 {
					return nil, fmt.Errorf("%q is not of the form URI=VALUE", entry)
				}
				id, err := URI.Parse(strings.TrimSpace(entry[:i]))
				if err != nil {
					return nil, err
				}
				if seen[id] {
					return nil, fmt.Errorf("%s stands twice", id)
				}
				seen[id] = true
				v, err := value.Parse(strings.TrimSpace(entry[i+1:]))
				if err != nil {
					return nil, err
				}
				table = append(table, Assigned[T]{id, v})
			}
			return table, nil
		},
		Format: func(table []Assigned[T]) string {
			entries := make([]string, len(table))
			for i, a := range table {
				entries[i] = a.ID + "=" + value.Format(a.Value)
			}
			return strings.Join(entries, ",")
		},
	}
}
