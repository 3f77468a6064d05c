package script

import (
	"example.com/mcptt/internal/core/setting"
	"example.com/mcptt/internal/core/text"
	"example.com/mcptt/internal/core/yamlfile"
)

// The loader's readers of single values. A nil node is a key that is not given.

func (l *loader) fail(err error) {
	if l.err == nil {
		l.err = err
	}
}

func (l *loader) keyed(n *yamlfile.Node, kind string, valid ...string) map[string]*yamlfile.Node {
	keys, err := n.Keyed(kind, valid...)
	l.fail(err)
	return keys
}

func (l *loader) require(n *yamlfile.Node, keys map[string]*yamlfile.Node, names ...string) {
	for _, name := range names {
		if keys[name] == nil {
			l.fail(n.Errorf("%q is missing", name))
		}
	}
}

func (l *loader) entries(n *yamlfile.Node) []yamlfile.Pair {
	if n == nil {
		return nil
	}
	pairs, err := n.Entries()
	l.fail(err)
	return pairs
}

func (l *loader) text(n *yamlfile.Node) string {
	if n == nil {
		return ""
	}
	s, err := n.Value()
	if l.fail(err); s == "" {
		l.fail(n.Errorf("a value is needed here"))
	}
	return s
}

func (l *loader) choice(n *yamlfile.Node, kind string, valid ...string) string {
	return find(l, n, kind, valid, func(s string) string { return s })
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
