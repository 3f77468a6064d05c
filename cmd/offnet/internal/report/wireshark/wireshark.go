// Package wireshark generates a Lua dissector for MONP from the codec's own tables.
package wireshark

import (
	_ "embed" // the template
	"fmt"
	"slices"
	"strings"
	"text/template"

	"example.com/mcptt/internal/core/field"
	"example.com/mcptt/internal/core/version"
	"example.com/mcptt/offnet/monp"
)

//go:embed monp.lua.tmpl
var source string

type message struct {
	Type     monp.Type
	Elements []field.Wire
}

// Dissector returns the Lua script.
func Dissector() (string, error) {
	view := struct {
		Version  string
		Port     int
		Elements []field.Wire
		Messages []message
	}{Version: version.String(), Port: monp.Port}
	for t := monp.Type(1); monp.Wire(t) != nil; t++ {
		view.Messages = append(view.Messages, message{t, monp.Wire(t)})
		for _, w := range monp.Wire(t) {
			if !slices.ContainsFunc(view.Elements, func(known field.Wire) bool { return known.Desc == w.Desc }) {
				view.Elements = append(view.Elements, w)
			}
		}
	}
	var script strings.Builder
	t, err := template.New("monp.lua").Funcs(template.FuncMap{"key": key, "element": element}).Parse(source)
	if err == nil {
		err = t.Execute(&script, view)
	}
	return script.String(), err
}

// key is a field's name in display filters, where a hyphen can be a minus.
func key(w field.Wire) string { return strings.ReplaceAll(w.Name, "-", "_") }

// element returns the entries of a field's Lua table.
func element(w field.Wire) string {
	entries := []string{fmt.Sprintf("title = %q, format = %q", w.Title, w.Format)}
	if w.Width > 0 {
		entries = append(entries, fmt.Sprint("size = ", w.Width/8))
	}
	kind := map[field.Kind]string{field.Time: "time", field.Flag: "flag", field.Text: "text", field.Octets: "octets"}[w.Kind]
	if kind == "" {
		kind = "number"
	}
	entries = append(entries, fmt.Sprintf("kind = %q", kind))
	var codes, ieis []string
	for _, c := range w.Codes {
		codes = append(codes, fmt.Sprintf("[%d] = %q", c.Num, c.Name))
	}
	for _, iei := range w.IEIs {
		ieis = append(ieis, fmt.Sprintf("[0x%02X] = true", iei))
	}
	if codes != nil {
		entries = append(entries, "codes = { "+strings.Join(codes, ", ")+" }")
	}
	if ieis != nil {
		entries = append(entries, "ieis = { "+strings.Join(ieis, ", ")+" }")
	}
	return strings.Join(entries, ", ")
}
