package script

import (
	"cmp"
	"maps"
	"slices"
	"strconv"
	"strings"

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
	scope scope // for the steps within
}

// A verb is the key that says what a step does.
type verb struct {
	name string
	keys []string // beside the common ones
	read func(*loader, *reading) Action
}

var commonKeys = []string{"step", "text", "clause", "if", "from-release"}

func verbs() []verb {
	return []verb{
		{"user", []string{"with", "by", "optional", "unless", "within", "since"}, (*loader).readUser},
		{"send", []string{"with", "remember", "count", "every", "aside"}, (*loader).readSend},
		{"raw", []string{"to"}, (*loader).readRaw},
		{"expect", []string{"with", "remember", "tp", "by", "optional", "then", "also-tp", "printed-tp", "from", "since", "after", "not-before", "within", "count", "at-least", "every"}, (*loader).readExpect},
		{"absent", []string{"with", "for", "tp", "by", "since", "until"}, (*loader).readAbsent},
		{"ceases", []string{"with", "for", "tp", "by", "until"}, (*loader).readAbsent},
		{"check", []string{"if-shown", "within", "lasts", "since", "tp", "printed-tp", "by"}, (*loader).readCheck},
		{"if-shown", []string{"within", "lasts", "since", "tp", "by"}, (*loader).readCheck},
		{"assume", nil, (*loader).readAssume},
		{"wait", []string{"show", "by"}, (*loader).readWait},
		{"show", []string{"by"}, (*loader).readWait},
		{"ss", nil, (*loader).readAct},
		{"gnss", []string{"time"}, (*loader).readGNSS},
		{"any-order", []string{"tp"}, (*loader).readAnyOrder},
		{"either", []string{"tp"}, (*loader).readEither},
		{"use", []string{"with", "tp", "by"}, (*loader).readUse},
	}
}

func (l *loader) readSteps(n *yamlfile.Node, in scope) (steps []*Step) {
	if n.Kind != yamlfile.List || len(n.Items) == 0 {
		l.fail(n.Errorf("a list of steps is needed here"))
	} else if in.depth > maxNesting {
		l.fail(n.Errorf("blocks and branches are nested deeper than the limit of %d", maxNesting))
	}
	for i, item := range n.Items {
		if l.steps++; l.steps > maxSteps {
			l.fail(item.Errorf("more than the limit of %d steps", maxSteps))
		}
		if l.err != nil {
			break
		}
		steps = append(steps, l.readStep(item, i+1, in))
	}
	return steps
}

func (l *loader) readStep(n *yamlfile.Node, position int, in scope) *Step {
	v := l.verbOf(n)
	r := &reading{Step: &Step{Place: n.Place()}, node: n}
	r.keys = l.keyed(n, v.name+" step key", slices.Concat([]string{v.name}, v.keys, commonKeys)...)
	if l.err != nil {
		return r.Step
	}
	r.value = r.keys[v.name]
	if r.Label = in.parent + strconv.Itoa(position); r.keys["step"] != nil {
		r.Label = in.block + l.text(r.keys["step"])
	}
	r.Text, r.Clause, r.Optional = l.text(r.keys["text"]), l.text(r.keys["clause"]), l.flag(r.keys["optional"])
	if slices.Contains(v.keys, "tp") {
		r.TP = l.purpose(r.keys["tp"], in.tp)
	}
	if r.FromRelease = in.release; r.keys["from-release"] != nil {
		release, err := setting.Number(13, 99).Parse(l.text(r.keys["from-release"]))
		l.fail(r.keys["from-release"].Wrap(err))
		r.FromRelease = max(release, in.release)
	}
	if r.TP != 0 {
		r.Clause = joinClauses(in.clause, r.Clause)
	}
	r.AlsoTP, r.PrintedTP = l.purpose(r.keys["also-tp"], 0), l.purpose(r.keys["printed-tp"], 0)
	r.By = cmp.Or(l.party(r.keys["by"]), in.by, peer.UE)
	r.If = l.conditions(r.keys["if"])
	if l.labels[r.Label] {
		l.fail(n.Errorf("step %s stands twice", r.Label))
	}
	l.labels[r.Label] = true
	r.scope = scope{block: in.block, parent: r.Label + ".", tp: r.TP, by: r.By, depth: in.depth + 1, clause: r.Clause, release: r.FromRelease}
	r.Action = v.read(l, r)
	return r.Step
}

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

func (l *loader) verbOf(n *yamlfile.Node) verb {
	all, pairs := verbs(), l.entries(n)
	var names, others []string
	for _, v := range all {
		if slices.ContainsFunc(pairs, func(p yamlfile.Pair) bool { return text.Fold(p.Key.Text) == text.Fold(v.name) }) {
			return v
		}
		names, others = append(names, v.name), append(others, v.keys...)
	}
	for _, p := range pairs {
		if _, err := text.Choose("", p.Key.Text, slices.Concat(commonKeys, others)); err != nil {
			l.fail(p.Key.Wrap(text.Unknown("kind of step", p.Key.Text, names)))
		}
	}
	l.fail(n.Errorf("a step needs one of: %s", strings.Join(names, ", ")))
	return verb{}
}

func (l *loader) purpose(n *yamlfile.Node, inherited int) int {
	if n == nil {
		return inherited
	}
	valid := []string{"none"}
	for _, p := range l.c.Purposes {
		valid = append(valid, strconv.Itoa(p.TP))
	}
	tp, _ := strconv.Atoi(l.choice(n, "test purpose", valid...)) // "none" is 0
	return tp
}

func (l *loader) party(n *yamlfile.Node) string {
	names := []string{peer.UE}
	for _, p := range l.c.Parties {
		names = append(names, p.Name)
	}
	return l.choice(n, "party", names...)
}

func (l *loader) conditions(n *yamlfile.Node) (all []Condition) {
	for _, p := range l.entries(n) {
		c, values := Condition{Name: Expr("$" + strings.TrimPrefix(p.Key.Text, "$"))}, p.Value
		if values.Kind == yamlfile.Map {
			keys := l.keyed(values, "key", "not")
			if l.require(values, keys, "not"); l.err != nil {
				return nil
			}
			c.Not, values = true, keys["not"]
		}
		for _, item := range values.Each() {
			c.OneOf = append(c.OneOf, l.comparable(string(c.Name[1:]), item))
		}
		_, err := c.Holds(l.env)
		l.fail(p.Key.Wrap(err))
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
	entry, _ := scratch.Get(name) // Set has reported an unknown name
	return entry.Value
}

// earlier reads a reference to a step before this one.
func (l *loader) earlier(r *reading, n *yamlfile.Node) string {
	if n == nil {
		return ""
	}
	label := r.scope.block + l.text(n)
	if !l.labels[label] || label == r.Label {
		l.fail(n.Wrap(text.Unknown("earlier step", label, slices.Sorted(maps.Keys(l.labels)))))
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
