package yamlfile

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"example.com/mcptt/internal/core/text"
)

// MaxMistakes is the number of mistakes after which a file is read no further.
const MaxMistakes = 20

// A Mistake is an error at a line of a file.
type Mistake struct {
	At  *Node
	Err error
	// Secret keeps the line's text from being shown.
	Secret bool
}

func (m *Mistake) Error() string { return m.At.Place() + ": " + m.Err.Error() }

func (m *Mistake) Unwrap() error { return m.Err }

// keyLike matches what may be a secret key, even a mistyped one or one under a misspelt name.
var keyLike = regexp.MustCompile(`[[:alnum:]]{20,}|(?:[[:xdigit:]]{2,8}[ :-]){7,}[[:alnum:]]*`)

// Text returns the line as the file has it, without its indentation and without secrets.
func (m *Mistake) Text() string {
	const longest = 160
	if m.Secret || m.At.source == nil {
		return ""
	}
	line := []rune(keyLike.ReplaceAllString(strings.TrimSpace(lineOf(*m.At.source, m.At.Line)), "(hidden)"))
	if len(line) > longest {
		return string(line[:longest]) + "..."
	}
	return string(line)
}

func lineOf(source string, number int) string {
	for line := range strings.Lines(source) {
		if number--; number <= 0 {
			return strings.TrimSuffix(line, "\n")
		}
	}
	return ""
}

// Mistakes are those of one file and of the files that it includes.
type Mistakes []*Mistake

// Add takes the mistakes that err holds, unless their value has one already.
// An error that names no place is put at n.
func (all *Mistakes) Add(n *Node, err error) {
	for _, m := range MistakesOf(n, err) {
		if !all.IsFull() && !slices.ContainsFunc(*all, func(known *Mistake) bool {
			return known.At == m.At || known.At.Line == m.At.Line && known.Error() == m.Error()
		}) {
			*all = append(*all, m)
		}
	}
}

// MistakesOf returns the mistakes that err holds, or else err as a mistake at n.
func MistakesOf(n *Node, err error) Mistakes {
	if err == nil {
		return nil
	} else if several, ok := errors.AsType[Mistakes](err); ok {
		return several
	} else if one, ok := errors.AsType[*Mistake](err); ok {
		return Mistakes{one}
	}
	return Mistakes{{At: n, Err: err}}
}

// IsFull reports whether the limit is reached.
func (all Mistakes) IsFull() bool { return len(all) >= MaxMistakes }

// Err returns the mistakes in the order of their lines, or nil if there is none.
func (all Mistakes) Err() error {
	if len(all) == 0 {
		return nil
	}
	return Mistakes(slices.SortedStableFunc(slices.Values(all), func(a, b *Mistake) int {
		return cmp.Or(cmp.Compare(a.At.File, b.At.File), cmp.Compare(a.At.Line, b.At.Line))
	}))
}

// Error gives each mistake with its line's text, and the valid names that the message leaves out.
func (all Mistakes) Error() string {
	var lines []string
	for _, m := range all {
		lines = append(lines, text.Printable(m.Error()))
		if line := m.Text(); line != "" {
			lines = append(lines, "  | "+text.Printable(line))
		}
		if unknown, ok := errors.AsType[*text.UnknownName](m.Err); ok && unknown.Unlisted() != "" {
			if valid := "  valid: " + text.Printable(unknown.Unlisted()); !slices.Contains(lines, valid) {
				lines = append(lines, valid)
			}
		}
	}
	if all.IsFull() {
		lines = append(lines, fmt.Sprintf("The check stops after %d mistakes; there may be more.", MaxMistakes))
	}
	return strings.Join(lines, "\n")
}
