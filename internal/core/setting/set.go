package setting

import (
	"fmt"
	"maps"
	"slices"
	"strings"
)

// OriginDefault is the origin of a value that nobody has set.
const OriginDefault = "default"

// A Set holds a value for every setting. The zero Set has the defaults, and
// a nil one can be read as such.
type Set struct {
	given    map[*definition]Entry
	attached any
}

// An Entry is a setting's value and where that came from.
type Entry struct {
	Key    string `json:"key"`
	Value  string `json:"value"`
	Origin string `json:"origin"`
	About  string `json:"about,omitempty"`

	secret *string // behind a pointer, which fmt does not follow
}

// Set checks a value and stores it. The origin is shown to the user.
func (s *Set) Set(key, value, origin string) error {
	return s.put(Entry{Key: key, Value: value, Origin: origin})
}

func (s *Set) put(e Entry) error {
	def, err := lookup(e.Key)
	if err != nil {
		return err
	}
	e.Value, err = def.canonical(strings.TrimSpace(e.Reveal()))
	if err != nil {
		return fmt.Errorf("%s: %w", def.name, err)
	}
	if e.secret = nil; def.secret && e.Value != "" {
		e.secret, e.Value = new(e.Value), Hidden
	}
	if s.given == nil {
		s.given = map[*definition]Entry{}
	}
	e.Key, e.About = def.name, def.about
	s.given[def] = e
	return nil
}

// Get returns the entry of one setting.
func (s *Set) Get(key string) (Entry, error) {
	def, err := lookup(key)
	if err != nil {
		return Entry{}, err
	}
	return s.entry(def), nil
}

// All returns every setting, by section and then in the order of definition.
func (s *Set) All() []Entry {
	all := make([]Entry, len(definitions))
	for i, def := range definitions {
		all[i] = s.entry(def)
	}
	section := func(e Entry) string { name, _, _ := strings.Cut(e.Key, "."); return name }
	slices.SortStableFunc(all, func(a, b Entry) int { return strings.Compare(section(a), section(b)) })
	return all
}

// Clone returns a copy that can be changed apart from s.
func (s *Set) Clone() *Set {
	if s == nil {
		return &Set{}
	}
	return &Set{given: maps.Clone(s.given), attached: s.attached}
}

func (s *Set) entry(def *definition) Entry {
	if s != nil {
		if e, ok := s.given[def]; ok {
			return e
		}
		if e, ok := s.given[def.follows]; ok {
			return Entry{Key: def.name, Value: e.Value, Origin: e.Key, About: def.about}
		}
	}
	return Entry{Key: def.name, Value: def.fallback, Origin: OriginDefault, About: def.about}
}
