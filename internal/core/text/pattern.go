package text

import (
	"path"
	"strings"
)

// Matches reports whether a pattern stands for a name: with the wildcards of a
// shell, or as the number of a clause, so that 7.1 matches 7.1.8 but not 7.10.
func Matches(pattern, name string) bool {
	pattern, name = strings.ToLower(pattern), strings.ToLower(name)
	matched, _ := path.Match(pattern, name) // a malformed pattern matches nothing
	return matched || strings.HasPrefix(name, pattern+".")
}
