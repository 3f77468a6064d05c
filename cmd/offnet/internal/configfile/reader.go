package configfile

import (
	"fmt"
	"strings"

	"example.com/mcptt/internal/core/setting"
	"example.com/mcptt/internal/core/text"
)

// A document is a kind of XML document, known by its root element.
type document struct {
	root, title string
	read        func(*reader, *element)
}

var documents = []document{
	{"mcptt-UE-initial-configuration", "UE initial configuration", (*reader).initialConfiguration},
	{"mcptt-UE-configuration", "UE configuration", (*reader).ueConfiguration},
	{"group", "group document", (*reader).groupDocument},
	{"service-configuration-info", "service configuration", (*reader).serviceConfiguration},
	{"mcptt-user-profile", "user profile", (*reader).userProfile},
}

// A reader turns documents into settings. It keeps its first error.
type reader struct {
	settings *setting.Set
	warnings []string
	err      error

	final *setting.Set      // after all files, as the first pass found it; nil during that pass
	owned map[string]string // by key, the place of a duration in a group document or service configuration

	taken map[string]setting.Entry // from the document at hand, by key
	group string                   // of the last group document
}

func (r *reader) readDocument(root *element) error {
	kind, err := text.Find("XML document", root.name, documents, func(d document) string { return d.root })
	if err != nil {
		return fmt.Errorf("%s: %w", root.place, err)
	}
	r.taken = map[string]setting.Entry{}
	if kind.read(r, root); len(r.taken) == 0 {
		r.warn(root, "this %s holds no off-network setting", kind.title)
	}
	return r.err
}

func (r *reader) warn(at *element, format string, args ...any) {
	const most = 50
	if len(r.warnings) < most {
		r.warnings = append(r.warnings, text.Printable(at.place+": "+fmt.Sprintf(format, args...)))
	} else if len(r.warnings) == most {
		r.warnings = append(r.warnings, "further warnings are left out")
	}
}

func (r *reader) fail(at *element, err error) {
	if r.err == nil && err != nil {
		r.err = fmt.Errorf("%s: <%s>: %w", at.place, at.name, err)
	}
}

// set stores a value. Of two for one key in a document, the first counts.
func (r *reader) set(at *element, key, value string) {
	if r.err != nil {
		return
	}
	var checked setting.Set
	if r.fail(at, checked.Set(key, value, at.place)); r.err != nil {
		return
	}
	entry, _ := checked.Get(key)
	if first, twice := r.taken[key]; !twice {
		r.taken[key] = entry
		r.fail(at, setting.Apply(r.settings, []setting.Entry{entry}))
	} else if first.Value != entry.Value {
		r.warn(at, "<%s> is not used: %s is already %s, from %s", at.name, key, first.Value, first.Origin)
	}
}

// setIfUsable is set for an element whose schema allows more than the setting does.
func (r *reader) setIfUsable(at *element, key, value string) {
	if err := new(setting.Set).Set(key, value, ""); err != nil {
		r.warn(at, "<%s> is not used: %.200s", at.name, err)
	} else {
		r.set(at, key, value)
	}
}

// setDefault stores the standard's value for an element that the document has left out.
func (r *reader) setDefault(parent *element, key, value string) {
	if _, given := r.taken[key]; !given {
		r.set(&element{name: parent.name, place: parent.place + " (left out)"}, key, value)
	}
}

// A mapping names the setting that the element at a path gives.
type mapping struct{ path, key string }

func (r *reader) values(parent *element, mappings ...mapping) {
	for _, m := range mappings {
		for _, e := range parent.all(m.path) {
			r.set(e, m.key, e.number())
		}
	}
}

// warnOfOurDefaults names the elements that the standard has no default for,
// if nothing else gives their settings.
func (r *reader) warnOfOurDefaults(parent *element, mappings ...mapping) {
	var assumed []string
	for _, m := range mappings {
		if e, _ := r.final.Get(m.key); e.Origin == setting.OriginDefault {
			assumed = append(assumed, fmt.Sprintf("<%s> (%s=%s)", m.path, m.key, e.Value))
		}
	}
	if assumed != nil {
		r.warn(parent, "left out, and the standard has no default, so ours is taken: %s", strings.Join(assumed, ", "))
	}
}

// isTrue reads a boolean.
func (r *reader) isTrue(e *element) bool {
	value, err := text.ParseBool(e.text())
	r.fail(e, err)
	return value
}
