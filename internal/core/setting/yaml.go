package setting

import (
	"strings"

	"example.com/mcptt/internal/core/yamlfile"
)

// FromYAML checks the settings of a YAML map, whose keys may be nested or
// dotted, and returns them with their file and line as origin.
func FromYAML(n *yamlfile.Node) ([]Entry, error) {
	var r yamlReader
	err := r.read("", n)
	return r.entries, err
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
	checked Set
	entries []Entry
}

func (r *yamlReader) read(prefix string, n *yamlfile.Node) error {
	pairs, err := n.Entries()
	if err != nil {
		return err
	}
	for _, p := range pairs {
		key := prefix + p.Key.Text
		switch {
		case p.Value.Kind == yamlfile.Map:
			err = r.read(key+".", p.Value)
		case p.Value.Kind == yamlfile.Scalar && p.Value.Text == "" && isSection(key):
			// Everything in the section is commented out.
		default:
			err = r.add(key, p)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (r *yamlReader) add(key string, p yamlfile.Pair) error {
	def, err := lookup(key)
	if err != nil {
		return p.Key.Wrap(err)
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

func isSection(key string) bool {
	for _, def := range definitions {
		if strings.HasPrefix(def.name, strings.ToLower(key)+".") {
			return true
		}
	}
	return false
}
