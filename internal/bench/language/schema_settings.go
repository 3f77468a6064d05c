package language

import (
	"cmp"
	"strings"

	"github.com/google/jsonschema-go/jsonschema"

	"example.com/mcptt/internal/core/setting"
)

// SettingsSchema returns the JSON Schema of a settings file.
func SettingsSchema() *jsonschema.Schema {
	d := definitions{}
	s := d.settingsBelow("")
	s.Schema, s.Title, s.Definitions = draft7, "offnet settings file", d
	return s
}

// settingsBelow has the settings that begin with a prefix, each of them dotted and nested.
func (d definitions) settingsBelow(prefix string) *schema {
	p := properties{}
	for _, e := range new(setting.Set).All() {
		rest, below := strings.CutPrefix(e.Key, prefix)
		if !below {
			continue
		}
		p[rest] = d.setting(e)
		for i, c := range rest {
			if section := rest[:i]; c == '.' && p[section] == nil {
				p[section] = d.ref("section."+prefix+section, func() *schema { return d.settingsBelow(prefix + section + ".") })
			}
		}
	}
	return only(p)
}

func (d definitions) setting(e setting.Entry) *schema {
	return d.ref("setting."+e.Key, func() *schema {
		return described(e.About+" (default: "+cmp.Or(e.Value, "none")+")", settingValue(setting.FormOf(e.Key)))
	})
}

func settingValue(form setting.Form) *schema {
	var s *schema
	switch form.Kind {
	case setting.OnlyWords:
		return words(form.Words...)
	case setting.Boolean:
		s = boolean()
	case setting.WholeNumber:
		s = anyOf(between(form.Least, form.Most), matching(`^(0[xX][0-9a-fA-F]+|[0-9]+)$`))
	case setting.Time:
		s = anyOf(matching(`^(0|-?[0-9.]+ *[a-zA-Zµ].*)$`), between(0, 0))
	default:
		s = anyOf(scalar(), listOf(scalar(), 0), &schema{Type: "null"})
	}
	if form.Words != nil {
		s.AnyOf = append(s.AnyOf, words(form.Words...))
	}
	return s
}
