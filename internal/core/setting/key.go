// Package setting holds typed settings and remembers where each value came
// from. A package defines the keys that it reads, as it would define flags.
package setting

import (
	"errors"
	"fmt"

	"example.com/mcptt/internal/core/text"
)

type definition struct {
	name, about, fallback string
	// canonical checks a value and returns its one proper spelling.
	canonical func(string) (string, error)
	follows   *definition
	secret    bool
	form      Form
}

var (
	definitions []*definition
	byFolded    = map[string]*definition{}
	refusals    = map[string]string{}
)

// A Key names a setting whose value is a T.
type Key[T any] struct {
	def   *definition
	parse func(string) (T, error)
}

// Define adds a setting. Call it only to initialise a package-level variable.
func Define[T any](name, fallback string, t Type[T], about string) Key[T] {
	def := &definition{name: name, about: about, form: t.Form, canonical: func(s string) (string, error) {
		v, err := t.Parse(s)
		if err != nil {
			return "", err
		}
		return t.Format(v), nil
	}}
	var err error
	if def.fallback, err = def.canonical(fallback); err != nil {
		panic(fmt.Sprintf("default of %s: %v", name, err))
	}
	if byFolded[text.Fold(name)] != nil {
		panic("setting defined twice: " + name)
	}
	definitions, byFolded[text.Fold(name)] = append(definitions, def), def
	return Key[T]{def, t.Parse}
}

// Refuse gives the reason why a name that users will try is no setting.
func Refuse(name, reason string) { refusals[text.Fold(name)] = name + " " + reason }

// Knows reports whether a name is a setting, or one that Refuse has a reason against.
func Knows(name string) bool {
	name = text.Fold(name)
	return byFolded[name] != nil || refusals[name] != ""
}

// Follow gives k the value of other while other is set and k is not. Call it
// only where the keys are defined.
func (k Key[T]) Follow(other Key[T]) { k.def.follows = other.def }

// Name returns the key as users write it.
func (k Key[T]) Name() string { return k.def.name }

// Get returns the value in force.
func (k Key[T]) Get(s *Set) T {
	v, _ := k.parse(s.entry(k.def).Reveal()) // checked when it was stored
	return v
}

func lookup(name string) (*definition, error) {
	folded := text.Fold(name)
	if reason, ok := refusals[folded]; ok {
		return nil, errors.New(reason)
	} else if def := byFolded[folded]; def != nil {
		return def, nil
	}
	return nil, text.Unknown("setting", name, Names())
}

// Names returns the name of every setting, in the order of definition.
func Names() []string {
	names := make([]string, len(definitions))
	for i, def := range definitions {
		names[i] = def.name
	}
	return names
}

// FormOf returns what the values of a setting look like, or the zero Form if there is no such setting.
func FormOf(name string) Form {
	if def := byFolded[text.Fold(name)]; def != nil {
		return def.form
	}
	return Form{}
}
