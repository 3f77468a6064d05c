package setting

import (
	"regexp"
	"slices"
	"strings"

	"example.com/mcptt/internal/core/text"
)

// Hidden is the Value of an Entry that holds a secret.
const Hidden = "(hidden)"

// DefineSecret adds a setting that is empty by default, and whose value no Entry
// shows. The errors of its type must not quote the value.
func DefineSecret[T any](name string, t Type[T], about string) Key[T] {
	k := Define(name, "", t, about)
	k.def.secret = true
	return k
}

// Reveal returns the value, even of a secret. It is for a device, never for an output.
func (e Entry) Reveal() string {
	if e.secret != nil {
		return *e.secret
	}
	return e.Value
}

var assignment = regexp.MustCompile(`(?s)^(--set=)?([^=:]+)[=:].`)

// inCommand finds the assignments of a command line, such as an adapter's.
var inCommand = regexp.MustCompile(`[\w-]+\.[\w-]+=('[^']*'|"[^"]*"|[^\s'"]+)`)

// Redact hides the value in a word such as KEY=VALUE or --set=KEY=VALUE, if that is a
// secret, and likewise in a word that is a whole command.
func Redact(word string) string {
	return inCommand.ReplaceAllStringFunc(redactWord(word), redactWord)
}

func redactWord(word string) string {
	m := assignment.FindStringSubmatch(word)
	if m == nil || !slices.ContainsFunc(definitions, func(d *definition) bool {
		return d.secret && text.Fold(d.name) == text.Fold(strings.TrimSpace(m[2]))
	}) {
		return word
	}
	return m[1] + m[2] + "=" + Hidden
}

// Attach keeps with the settings what has no form as text, such as key documents. Clones share it.
func Attach(s *Set, v any) { s.attached = v }

// Attached returns what Attach has kept, or the zero T.
func Attached[T any](s *Set) (v T) {
	if s != nil {
		v, _ = s.attached.(T)
	}
	return v
}
