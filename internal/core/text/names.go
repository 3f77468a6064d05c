// Package text handles what people type and what peers send: names in any
// spelling, durations, files in any usual encoding, and text made safe to show.
package text

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/agnivade/levenshtein"
)

// Fold reduces a name to what distinguishes it: letter case, spaces, hyphens
// and underscores do not.
func Fold(name string) string {
	return strings.Map(func(r rune) rune {
		if isSeparator(r) {
			return -1
		}
		return unicode.ToLower(r)
	}, name)
}

// Find returns the item with the given name in any spelling. Its error names
// the kind of thing and the nearest valid name.
func Find[T any](kind, name string, items []T, nameOf func(T) string) (T, error) {
	if i := slices.IndexFunc(items, func(item T) bool { return nameOf(item) == name }); i >= 0 {
		return items[i], nil // the usual case, and folding every name is slow
	}
	folded := Fold(name)
	valid := make([]string, len(items))
	for i, item := range items {
		if valid[i] = nameOf(item); Fold(valid[i]) == folded {
			return item, nil
		}
	}
	var none T
	return none, Unknown(kind, name, valid)
}

// Choose is Find for plain names. It returns the proper spelling.
func Choose[S ~string](kind, name string, valid []S) (S, error) {
	return Find(kind, name, valid, func(s S) string { return string(s) })
}

// An UnknownName is the error for a name that is not among the valid ones.
type UnknownName struct {
	Kind, Name string
	Valid      []string
	// Hint, if set, stands in place of the nearest valid name.
	Hint string
}

// Unknown returns an UnknownName.
func Unknown(kind, name string, valid []string) error {
	const longest = 80
	if len(name) > longest {
		name = name[:longest] + "..."
	}
	return &UnknownName{Kind: kind, Name: name, Valid: valid}
}

// The longest lists of valid names within a message, and on a line of their own.
const maxListed, maxUnlisted = 8, 100

func (u *UnknownName) Error() string {
	if len(u.Valid) == 0 {
		return fmt.Sprintf("unknown %s %q; there is none", u.Kind, u.Name)
	}
	guess, near := nearest(u.Name, u.Valid)
	var hint string
	if u.Hint != "" {
		hint = "; " + u.Hint
	} else if near {
		hint = fmt.Sprintf("; did you mean %q?", guess)
	}
	if len(u.Valid) <= maxListed && (len(u.Valid) > 1 || !near) {
		hint += " (valid: " + strings.Join(u.Valid, ", ") + ")"
	}
	return fmt.Sprintf("unknown %s %q%s", u.Kind, u.Name, hint)
}

// Unlisted returns the valid names if they are too many for Error, and few enough to read.
func (u *UnknownName) Unlisted() string {
	if len(u.Valid) <= maxListed || len(u.Valid) > maxUnlisted {
		return ""
	}
	return strings.Join(u.Valid, ", ")
}

// sortedWords is the same for "press-ptt" and "ptt-press".
func sortedWords(name string) string {
	words := strings.FieldsFunc(strings.ToLower(name), isSeparator)
	slices.Sort(words)
	return strings.Join(words, " ")
}

func isSeparator(r rune) bool { return r == '-' || r == '_' || unicode.IsSpace(r) }

// nearest returns the most similar name, and whether it is worth suggesting.
func nearest(name string, valid []string) (best string, near bool) {
	words, name := sortedWords(name), Fold(name)
	least := 0
	for _, candidate := range valid {
		if sortedWords(candidate) == words {
			return candidate, true
		}
		folded := Fold(candidate)
		distance := 2 * levenshtein.ComputeDistance(name, folded)
		// "TFG5" for "timers.TFG5" is nearer than its edit distance says.
		if len(name) > 2 && strings.Contains(folded, name) {
			distance = min(distance, 3)
		}
		if best == "" || distance < least {
			best, least = candidate, distance
		}
	}
	return best, least <= max(len(name), len(Fold(best)), 3) // half of the letters at most
}
