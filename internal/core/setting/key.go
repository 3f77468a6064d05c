// Package setting holds typed settings and remembers where each value came
// from. A package defines the keys that it reads, as it would define flags.
package setting

import (
	"errors"
	"fmt"
	"slices"

	"example.com/mcptt/internal/core/text"
)

type definition struct {
	name, about, fallback string
	// canonical checks a value and returns its one proper spelling.
	canonical func(string) (string, error)
	follows   *definition
	secret    bool
}

var (
	definitions []*definition
	refusals    = map[string]string{}
)

// A Key names a setting whose value is a T.
type Key[T any] struct {
	def   *definition
	parse func(string) (T, error)
}

// Define adds a setting. Call it only to initialise a package-level variable.
func Define[T any](name, fallback string, t Type[T], about string) Key[T] {
	def := &definition{name: name, about: about, canonical: func(s string) (string, error) {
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
	if slices.ContainsFunc(definitions, func(d *definition) bool { return d.name == name }) {
		panic("setting defined twice: " + name)
	}
	definitions = append(definitions, def)
	return Key[T]{def, t.Parse}
}

// Refuse gives the reason why a name that users will try is no setting.
func Refuse(name, reason string) { refusals[text.Fold(name)] = name + " " + reason }

type refusal string

func (r refusal) Error() string { return string(r) }

// IsRefusal reports whether err gives a reason from Refuse.
func IsRefusal(err error) bool {
	_, ok := errors.AsType[refusal](err)
	return ok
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
	if reason, ok := refusals[text.Fold(name)]; ok {
		return nil, refusal(reason)
	}
	return text.Find("setting", name, definitions, func(d *definition) string { return d.name })
}
