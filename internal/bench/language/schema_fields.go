package language

import (
	"slices"
	"strconv"
	"strings"

	"example.com/mcptt/internal/core/field"
	"example.com/mcptt/internal/core/text"
)

func (c *caseSchema) messageNames(direction string, layouts []*field.Layout) *schema {
	return c.ref(c.network+"."+direction, func() *schema {
		var choices []Choice
		for _, l := range layouts {
			if choices = append(choices, Choice{l.Name, l.Clause}); l.Alias != "" {
				choices = append(choices, Choice{l.Alias, l.Clause})
			}
		}
		return explained(choices)
	})
}

// byMessage gives the fields of each message. Those with the same fields share a definition.
func (c *caseSchema) byMessage(verb, direction string, layouts []*field.Layout) (cases []*schema) {
	for _, group := range alike(layouts, func(a, b *field.Layout) bool { return slices.Equal(a.Fields, b.Fields) }) {
		var names []string
		for _, l := range group {
			if names = append(names, l.Name); l.Alias != "" {
				names = append(names, l.Alias)
			}
		}
		l := group[0]
		cases = append(cases, when(verb, names, c.ref(direction+"."+text.Fold(l.Protocol+"."+l.Name), func() *schema {
			with, remember := only(properties{}), words()
			for _, d := range l.Fields {
				with.Properties[d.Name] = described(d.Title+": "+valuesOf(d), c.field(d, direction == "awaited"))
				remember.Enum = append(remember.Enum, d.Name)
			}
			with.Types = nil // which is checked with the key
			return &schema{Properties: properties{"with": with, "remember": {AdditionalProperties: c.orName(remember)}}}
		})))
	}
	return cases
}

// alike groups items, in the order of the first of each group.
func alike[T any](items []T, same func(a, b T) bool) (groups [][]T) {
	for _, item := range items {
		if i := slices.IndexFunc(groups, func(g []T) bool { return same(g[0], item) }); i >= 0 {
			groups[i] = append(groups[i], item)
		} else {
			groups = append(groups, []T{item})
		}
	}
	return groups
}

// field returns the values of a field to send, or the patterns for one that is awaited.
func (c *caseSchema) field(d *field.Desc, awaited bool) *schema {
	name := "text"
	if d.Kind == field.Flag {
		name = "flag"
	} else if !d.IsText() {
		name = strings.Join(append(codeNames(d), strconv.Itoa(d.Width)+"-bits"), ".")
	}
	value := c.ref("value."+name, func() *schema { return c.fieldValue(d) })
	if !awaited && d.Many {
		return anyOf(value, listOf(value, 0))
	} else if !awaited {
		return value
	}
	var pattern func() *schema
	pattern = func() *schema {
		self := c.ref("pattern."+name, pattern)
		return anyOf(value, words(field.Present.Text, field.Any.Text), listOf(self, 0), only(properties{
			"not": described("Anything but this.", self), "min": described("The least value.", value), "max": described("The greatest value.", value),
		}))
	}
	return c.ref("pattern."+name, pattern)
}

func (c *caseSchema) fieldValue(d *field.Desc) *schema {
	const number = `^(0[xX][0-9a-fA-F]+|[0-9]+)$`
	names := words(append(codeNames(d), field.Absent.Text)...)
	switch d.Kind {
	case field.Text, field.Octets:
		return anyOf(names, scalar())
	case field.Flag:
		return c.orName(words(field.Present.Text, field.Absent.Text), boolean())
	case field.Bits: // an editor takes unquoted bits for a decimal number
		code := "(" + strings.Join(codeNames(d), "|") + ")"
		return c.orName(names, &schema{Type: "integer"}, matching(number+`|^[01xX]{`+strconv.Itoa(d.Width)+`}$|^`+code+`( *\+ *`+code+`)*$`))
	}
	return c.orName(names, between(0, d.Max()), matching(number))
}
