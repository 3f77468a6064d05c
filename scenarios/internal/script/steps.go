package script

import (
	"cmp"
	"maps"
	"slices"
	"strconv"
	"strings"

	"example.com/mcptt/internal/bench/language"
	"example.com/mcptt/internal/bench/peer"
	"example.com/mcptt/internal/core/setting"
	"example.com/mcptt/internal/core/text"
	"example.com/mcptt/internal/core/yamlfile"
)

// A scope is what steps take over from those around them.
type scope struct {
	block   string // what every label in a block begins with
	parent  string // what the label of an unnumbered step begins with
	tp      int
	by      string
	depth   int
	clause  string // the procedure that a block is used to check
	release int
}

// A reading is one step while it is read.
type reading struct {
	*Step
	node  *yamlfile.Node
	value *yamlfile.Node // of the verb
	keys  map[string]*yamlfile.Node
	valid keyList
	scope scope // for the steps within
}

func (l *loader) readSteps(n *yamlfile.Node, in scope) (steps []*Step) {
	if n.Kind != yamlfile.List || len(n.Items) == 0 {
		l.fail(n.Errorf("a list of steps is needed here"))
		l.skip(n)
	} else if in.depth > maxNesting {
		l.stop(n.Errorf("blocks and branches are nested deeper than the limit of %d", maxNesting))
	}
	for i, item := range n.Items {
		if l.steps++; l.steps > maxSteps {
			l.stop(item.Errorf("more than the limit of %d steps", maxSteps))
		}
		if l.isOver() {
			break
		}
		steps = append(steps, l.readStep(item, i+1, in))
	}
	return steps
}

// readStep returns a step without an action if it cannot tell the verb.
func (l *loader) readStep(n *yamlfile.Node, position int, in scope) *Step {
	r := &reading{Step: &Step{Place: n.Place()}, node: n}
	v := l.verbOf(n)
	if v == nil {
		l.skip(n)
		l.skipName(strconv.Itoa(position))
		r.TP = in.tp
		return r.Step
	}
	r.keys = l.keyed(n, v.Name+" step key", v.valid)
	r.value, r.valid = r.keys[v.Name], v.valid
	r.Label = l.label(r, position, in)
	r.Text, r.Clause, r.Optional = l.text(r.keys["text"]), l.text(r.keys["clause"]), l.flag(r.keys["optional"])
	if v.takes("tp") {
		r.TP = l.purpose(r.keys["tp"], in.tp)
	}
	if r.FromRelease = in.release; r.keys["from-release"] != nil {
		release, err := setting.Number(language.FirstRelease, language.LastRelease).Parse(l.text(r.keys["from-release"]))
		l.fail(r.keys["from-release"].Wrap(err))
		r.FromRelease = max(release, in.release)
	}
	if r.TP != 0 {
		r.Clause = joinClauses(in.clause, r.Clause)
	}
	r.AlsoTP, r.PrintedTP = l.purpose(r.keys["also-tp"], 0), l.purpose(r.keys["printed-tp"], 0)
	r.By = cmp.Or(l.party(r.keys["by"]), in.by, peer.UE)
	r.If = l.conditions(r.keys["if"])
	for _, p := range l.entries(r.keys["before"]) {
		r.Before = append(r.Before, Deadline{l.earlier(r, p.Key), l.time(p.Value)})
	}
	r.scope = scope{block: in.block, parent: r.Label + ".", tp: r.TP, by: r.By, depth: in.depth + 1, clause: r.Clause, release: r.FromRelease}
	r.Action = v.read(l, r)
	return r.Step
}

// label gives a step whose label is wrong or in doubt one that clashes with no other.
func (l *loader) label(r *reading, position int, in scope) string {
	label, usable := in.parent+strconv.Itoa(position), true
	if n := r.keys["step"]; n != nil {
		if label, usable = in.block+l.text(n), n.Text != ""; !usable {
			l.doubt(earlierLabel)
		}
	} else if r.hasUnknownKey() {
		usable = false
		l.skipName(strconv.Itoa(position))
	}
	if usable && l.labels[label] {
		usable = false
		l.fail(r.node.Errorf("step %s stands twice", label))
	}
	if !usable {
		return cmp.Or(in.parent, label) + "~" + strconv.Itoa(l.steps)
	}
	l.labels[label] = true
	return label
}

func (r *reading) hasUnknownKey() bool { return len(r.keys) < len(r.node.Pairs) }

// joinClauses names a specification once where both cite the same.
func joinClauses(outer, inner string) string {
	const specLength = len("TS 24.379 ")
	switch {
	case outer == "" || inner == "" || outer == inner:
		return cmp.Or(outer, inner)
	case len(outer) > specLength && strings.Count(outer, "TS ") == 1 && strings.HasPrefix(inner, outer[:specLength]):
		return outer + ", " + inner[specLength:]
	}
	return outer + ", " + inner
}

func (l *loader) verbOf(n *yamlfile.Node) *verb {
	if n.Kind != yamlfile.Map {
		l.fail(n.Errorf(`a step is a verb with its value, as in "user: power-on"`))
		return nil
	}
	first := len(verbs)
	for _, p := range n.Pairs {
		if i, ok := verbIndex[text.Fold(p.Key.Text)]; ok {
			first = min(first, i)
		}
	}
	if first < len(verbs) {
		return &verbs[first]
	}
	var names []string
	for _, v := range verbs {
		names = append(names, v.Name)
	}
	for _, p := range n.Pairs {
		if !slices.ContainsFunc(verbs, func(v verb) bool { return v.takes(p.Key.Text) }) {
			l.failKey(n, p, text.Unknown("kind of step", p.Key.Text, names))
			return nil
		}
	}
	l.fail(n.Errorf("a step needs one of: %s", strings.Join(names, ", ")))
	return nil
}

func (l *loader) purpose(n *yamlfile.Node, inherited int) int {
	if n == nil {
		return inherited
	}
	valid := []string{"none"}
	for _, p := range l.c.Purposes {
		valid = append(valid, strconv.Itoa(p.TP))
	}
	name := l.choice(n, testPurpose, valid...)
	if name == "" {
		l.unsureOfPurposes = true
	}
	tp, _ := strconv.Atoi(name) // "none" is 0
	return tp
}

func (l *loader) party(n *yamlfile.Node) string {
	names := []string{peer.UE}
	for _, p := range l.c.Parties {
		names = append(names, p.Name)
	}
	return l.choice(n, partyName, names...)
}

func (l *loader) conditions(n *yamlfile.Node) (all []Condition) {
	for _, p := range l.entries(n) {
		c, values := Condition{Name: Expr("$" + strings.TrimPrefix(p.Key.Text, "$"))}, p.Value
		if values.Kind == yamlfile.Map {
			if c.Not, values = true, l.keyed(values, "key", negationKeys)["not"]; values == nil {
				continue
			}
		}
		if _, err := c.Holds(l.env); err != nil {
			l.fail(p.Key.Wrap(err))
			continue
		}
		for _, item := range values.Each() {
			c.OneOf = append(c.OneOf, l.comparable(string(c.Name[1:]), item))
		}
		all = append(all, c)
	}
	return all
}

// comparable returns a setting's value in its proper spelling, so that a
// misspelt one cannot turn a step off in silence.
func (l *loader) comparable(name string, n *yamlfile.Node) string {
	if !strings.Contains(name, ".") {
		return l.text(n)
	}
	scratch := l.env.Settings.Clone()
	l.fail(n.Wrap(scratch.Set(name, l.text(n), "")))
	entry, _ := scratch.Get(name) // the name is known
	return entry.Value
}

// earlier reads a reference to a step before this one.
func (l *loader) earlier(r *reading, n *yamlfile.Node) string {
	if n == nil {
		return ""
	}
	label := r.scope.block + l.text(n)
	if !l.labels[label] || label == r.Label {
		l.fail(n.Wrap(text.Unknown(earlierLabel, label, slices.DeleteFunc(slices.Sorted(maps.Keys(l.labels)), func(s string) bool { return s == r.Label }))))
	}
	return label
}

// coming reads a reference to a step after this one.
func (l *loader) coming(r *reading, n *yamlfile.Node) string {
	if n == nil {
		return ""
	}
	label := r.scope.block + l.text(n)
	if l.labels[label] {
		l.fail(n.Errorf("step %s does not come after this one", label))
	}
	l.later = append(l.later, laterStep{label, n})
	return label
}
