package yamlfile

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"
)

// unquotedColon matches "key: a: b", outside braces.
var unquotedColon = regexp.MustCompile(`^(\s*(?:- +)*[\w.-]+: +)([^\s"'{\[&*|>#][^#]*?:(?: [^#]*?)?)\s*(?:#.*)?$`)

// syntaxError names the usual causes of a line that the parser refused. Where
// quotes are missing it also returns the source with them, so that the rest can be checked.
func syntaxError(at *Node, src, message string) (repaired string, err error) {
	line := lineOf(src, at.Line)
	var cause string
	switch start, parts := strings.TrimLeft(line, " "), unquotedColon.FindStringSubmatch(line); {
	case strings.HasPrefix(start, "\t"):
		cause = "a tab is used to indent; YAML needs spaces"
	case strings.HasPrefix(start, "```"):
		cause = "a Markdown fence was copied with the text; remove the ``` lines"
	case parts != nil && strings.Contains(message, "mapping value is not allowed"):
		lines := strings.Split(src, "\n")
		lines[at.Line-1] = parts[1] + strconv.Quote(parts[2])
		return strings.Join(lines, "\n"), at.Wrap(errors.New(`the value has a colon, so it needs quotes, as in floor: "O: silence"`))
	case strings.Contains(message, "value is not allowed"):
		cause = fmt.Sprintf("%s; check that the line is indented like the keys that it belongs with", message)
	case strings.Contains(message, "already defined"):
		cause = fmt.Sprintf("%s; if a new step begins here, it needs a dash", message)
	case strings.Contains(message, "unexpected key name"):
		cause = fmt.Sprintf("%s; a colon, or the space after it, may be missing", message)
	case strings.Count(line, "{") > strings.Count(line, "}") && strings.Contains(message, "}"):
		cause = fmt.Sprintf("a brace is not closed (%s)", message)
	case strings.Contains(line, "{") && strings.Contains(message, "must be specified"):
		cause = fmt.Sprintf("%s; a comma may be missing, or a value with a colon needs quotes", message)
	}
	return "", at.Wrap(errors.New(cmp.Or(cause, message)))
}
