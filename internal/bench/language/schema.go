package language

import (
	"maps"
	"slices"

	"github.com/google/jsonschema-go/jsonschema"
)

// Small builders for the schemas, which are of draft 7, as editors read it.

type (
	schema     = jsonschema.Schema
	properties = map[string]*schema
)

const draft7 = "http://json-schema.org/draft-07/schema#"

// definitions holds the parts that a schema uses more than once.
type definitions map[string]*schema

// ref refers to a definition, and builds it if it is new. Building may refer to it again.
func (d definitions) ref(name string, build func() *schema) *schema {
	if _, known := d[name]; !known {
		d[name] = nil
		d[name] = build()
	}
	return &schema{Ref: "#/definitions/" + name}
}

// scalar is any single value. Offnet reads the text, where an editor sees a number in 7.10.
func scalar() *schema { return &schema{Types: []string{"string", "number", "boolean"}} }

func anyOf(choices ...*schema) *schema { return &schema{AnyOf: choices} }

func listOf(item *schema, least int) *schema {
	return &schema{Type: "array", Items: item, MinItems: &least}
}

func oneOrList(item *schema) *schema { return anyOf(item, listOf(item, 1)) }

func matching(pattern string) *schema { return &schema{Type: "string", Pattern: pattern} }

func between(least, most uint64) *schema {
	return &schema{Type: "integer", Minimum: new(float64(least)), Maximum: new(float64(most))}
}

func words(names ...string) *schema {
	s := &schema{}
	for _, name := range names {
		s.Enum = append(s.Enum, name)
	}
	return s
}

// explained is words with their meanings, which editors show beside them.
func explained(choices []Choice) *schema {
	s, meanings := words(Names(choices)...), make([]string, len(choices))
	for i, c := range choices {
		meanings[i] = c.About
	}
	s.Extra = map[string]any{"enumDescriptions": meanings}
	return s
}

func boolean() *schema {
	return anyOf(&schema{Type: "boolean"}, matching(`^(true|false|yes|no|on|off|0|1)$`), between(0, 1))
}

// mapOf has any keys. As everywhere in a file, nothing at all is an empty map.
func mapOf(value *schema) *schema {
	return &schema{Types: []string{"object", "null"}, AdditionalProperties: value}
}

// only is a map with no keys but these.
func only(p properties) *schema {
	s := mapOf(&schema{Not: &schema{}})
	s.Properties = p
	return s
}

func described(about string, s *schema) *schema {
	if s.Ref != "" { // draft 7 ignores what stands beside a reference
		return &schema{Description: about, AllOf: []*schema{s}}
	}
	with := *s
	with.Description = about
	return &with
}

func has(keys ...string) *schema { return &schema{Type: "object", Required: keys} }

func hasAny(keys ...string) *schema {
	s := &schema{}
	for _, key := range keys {
		s.AnyOf = append(s.AnyOf, has(key))
	}
	return s
}

// when applies then to a map in which a key has one of some values.
func when(key string, values []string, then *schema) *schema {
	is := has(key)
	is.Properties = properties{key: words(values...)}
	return &schema{If: is, Then: then}
}

func sortedKeys[V any](m map[string]V) []string { return slices.Sorted(maps.Keys(m)) }
