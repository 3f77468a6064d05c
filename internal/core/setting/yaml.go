package setting

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"example.com/mcptt/internal/core/text"
	"example.com/mcptt/internal/core/yamlfile"
)

// FromYAML checks the settings of a YAML map, whose keys may be nested or
// dotted, and returns them with their file and line as origin. Beside an
// error, which is of yamlfile.Mistakes, it returns those that are right.
func FromYAML(n *yamlfile.Node) ([]Entry, error) {
	var r yamlReader
	r.read("", n)
	return r.entries, r.mistakes.Err()
}

// Apply stores entries in s.
func Apply(s *Set, entries []Entry) error {
	for _, e := range entries {
		if err := s.put(e); err != nil {
			return err
		}
	}
	return nil
}

type yamlReader struct {
	checked  Set
	entries  []Entry
	mistakes yamlfile.Mistakes
}

func (r *yamlReader) read(prefix string, n *yamlfile.Node) {
	pairs, err := n.Entries()
	r.mistakes.Add(n, err)
	for _, p := range pairs {
		switch key := prefix + p.Key.Text; {
		case r.mistakes.IsFull():
			return
		case p.Value.Kind == yamlfile.Map && len(p.Value.Pairs) > 1 && section(key) == nil:
			// One mistake, and not one for each key below it.
			r.mistakes.Add(n, p.Key.Wrap(text.Unknown("section", key, sections())))
		case p.Value.Kind == yamlfile.Map:
			r.read(key+".", p.Value)
		case p.Value.Kind == yamlfile.Scalar && p.Value.Text == "" && section(key) != nil:
			// Everything in the section is commented out.
		default:
			for _, m := range yamlfile.MistakesOf(p.Key, r.add(key, p)) {
				def := byFolded[text.Fold(key)]
				m.Secret = def != nil && def.secret
				r.mistakes.Add(n, m)
			}
		}
	}
}

func (r *yamlReader) add(key string, p yamlfile.Pair) error {
	def, err := lookup(key)
	if unknown, ok := errors.AsType[*text.UnknownName](err); ok {
		first, short, _ := strings.Cut(key, ".")
		if i := slices.IndexFunc(sections(), func(s string) bool { return Knows(s + "." + short) }); i >= 0 {
			unknown.Hint = fmt.Sprintf("did you mean %q?", sections()[i]+"."+short)
		} else if near := section(first); near != nil {
			unknown.Valid = near // few enough to list
		} else if short == "" && p.Value.Text == "" {
			unknown.Valid = sections()
		}
	}
	if err != nil {
		return err
	}
	if earlier, ok := r.checked.given[def]; ok {
		return p.Key.Errorf("%s is already set at %s", def.name, earlier.Origin)
	}
	var values []string
	for _, item := range p.Value.Each() {
		value, err := item.Value()
		if err != nil {
			return err
		}
		values = append(values, value)
	}
	if err := r.checked.Set(key, strings.Join(values, ","), p.Key.Place()); err != nil {
		return p.Key.Wrap(err)
	}
	r.entries = append(r.entries, r.checked.given[def])
	return nil
}

// section returns the names of the settings below a key.
func section(key string) (names []string) {
	for _, def := range definitions {
		if strings.HasPrefix(text.Fold(def.name), text.Fold(key)+".") {
			names = append(names, def.name)
		}
	}
	return names
}

func sections() (names []string) {
	for _, def := range definitions {
		name, _, _ := strings.Cut(def.name, ".")
		names = append(names, name)
	}
	slices.Sort(names)
	return slices.Compact(names)
}
