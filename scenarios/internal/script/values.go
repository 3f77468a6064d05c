package script

import (
	"cmp"
	"slices"

	"example.com/mcptt/internal/bench/language"
	"example.com/mcptt/internal/core/setting"
	"example.com/mcptt/internal/core/text"
	"example.com/mcptt/internal/core/yamlfile"
)

// The loader's readers of single values. A nil node is a key that is not given.

// keyed returns the values of a map under the proper spelling of their keys,
// which must be among the valid ones and stand once.
func (l *loader) keyed(n *yamlfile.Node, kind string, valid []language.Key) map[string]*yamlfile.Node {
	pairs := l.entries(n)
	keys := make(map[string]*yamlfile.Node, len(pairs))
	for _, p := range pairs {
		switch key, err := text.Find(kind, p.Key.Text, valid, func(k language.Key) string { return k.Name }); {
		case err != nil:
			l.failKey(n, p, err)
		case keys[key.Name] != nil:
			l.fail(p.Key.Errorf("%q is given twice", key.Name))
		default:
			keys[key.Name] = p.Value
		}
	}
	for _, key := range valid {
		if key.Required {
			l.require(n, keys, valid, key.Name)
		} else if key.Needs != "" && keys[key.Name] != nil {
			l.require(n, keys, valid, key.Needs)
		}
	}
	return keys
}

// require is silent about a map with an unknown key, which may be the missing one.
func (l *loader) require(n *yamlfile.Node, keys map[string]*yamlfile.Node, valid []language.Key, name string) {
	if keys[name] == nil && len(keys) == len(n.Pairs) && n.Kind != yamlfile.List && n.Text == "" {
		key := valid[slices.IndexFunc(valid, func(k language.Key) bool { return k.Name == name })]
		l.fail(new(*n).Errorf("%q is missing. %s", name, key.Meaning())) // a copy, since a value has one mistake at most
	}
}

func (l *loader) entries(n *yamlfile.Node) []yamlfile.Pair {
	if n == nil {
		return nil
	}
	pairs, err := n.Entries()
	if err != nil {
		l.fail(err)
		l.skip(n)
	}
	return pairs
}

func (l *loader) text(n *yamlfile.Node) string {
	if n == nil {
		return ""
	}
	s, err := n.Value()
	if s == "" {
		l.fail(cmp.Or(err, n.Errorf("a value is needed here")))
	}
	return s
}

func (l *loader) choice(n *yamlfile.Node, kind string, valid ...string) string {
	return find(l, n, kind, valid, func(s string) string { return s })
}

// word reads the value of a key that has choices.
func (l *loader) word(n *yamlfile.Node, kind string, choices []language.Choice) string {
	return find(l, n, kind, choices, func(c language.Choice) string { return c.Name }).Name
}

func find[T any](l *loader, n *yamlfile.Node, kind string, items []T, name func(T) string) (item T) {
	if n != nil {
		var err error
		item, err = text.Find(kind, l.text(n), items, name)
		l.fail(n.Wrap(err))
	}
	return item
}

func (l *loader) flag(n *yamlfile.Node) bool {
	if n == nil {
		return false
	}
	on, err := text.ParseBool(l.text(n))
	l.fail(n.Wrap(err))
	return on
}

func (l *loader) time(n *yamlfile.Node) Quantity {
	q := Quantity(l.text(n))
	if _, err := q.Time(l.env, 0); err != nil {
		l.fail(n.Wrap(err))
	}
	return q
}

func (l *loader) count(n *yamlfile.Node) Quantity {
	q := Quantity(l.text(n))
	if _, err := q.Count(l.env); err != nil {
		l.fail(n.Wrap(err))
	}
	return q
}

func (l *loader) settings(n *yamlfile.Node) []setting.Entry {
	if n == nil {
		return nil
	}
	entries, err := setting.FromYAML(n)
	l.fail(err)
	return entries
}
