package script

import (
	"fmt"
	"slices"
	"strings"

	"example.com/mcptt/internal/core/setting"
	"example.com/mcptt/internal/core/yamlfile"
)

// Warnings are for what is probably a mistake, and must load all the same, since stored cases may have it.

func (l *loader) warn(n *yamlfile.Node, format string, args ...any) {
	warning := n.Place() + ": " + fmt.Sprintf(format, args...)
	if len(l.c.Warnings) < yamlfile.MaxMistakes && !slices.Contains(l.c.Warnings, warning) {
		l.c.Warnings = append(l.c.Warnings, warning)
	}
}

// warnOfBareSettings finds a setting's name that stands as a value without its "$".
func (l *loader) warnOfBareSettings(n *yamlfile.Node) {
	if strings.Contains(n.Text, ".") && setting.Knows(n.Text) {
		l.warn(n, "%q is taken as text; did you mean $%s?", n.Text, n.Text)
	}
	for _, item := range n.Items {
		l.warnOfBareSettings(item)
	}
	for _, p := range n.Pairs {
		l.warnOfBareSettings(p.Value)
	}
}
