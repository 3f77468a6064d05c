package script

import (
	"maps"
	"slices"
	"strconv"

	"example.com/mcptt/internal/core/yamlfile"
)

func (l *loader) readAnyOrder(r *reading) Action {
	a := &AnyOrder{Steps: l.readSteps(r.value, r.scope)}
	for i, s := range a.Steps {
		if e, ok := s.Action.(*Expect); !ok || e.Then != nil || e.Count != "" || s.If != nil {
			l.fail(r.value.Items[i].Errorf(`"any-order" holds "expect" steps without "count", "then" or "if"`))
		}
	}
	return a
}

func (l *loader) readEither(r *reading) Action {
	e := &Either{}
	if len(r.value.Items) < 2 {
		l.fail(r.value.Errorf(`"either" needs a list of two or more branches`))
	}
	for i, n := range r.value.Items {
		in := r.scope
		in.parent += strconv.Itoa(i+1) + "."
		branch := l.readSteps(n, in)
		if l.err != nil {
			break
		}
		if _, ok := branch[0].Action.(*Expect); !ok || branch[0].Optional || branch[0].If != nil {
			l.fail(n.Errorf(`a branch begins with an "expect" step that is neither optional nor conditional`))
		}
		e.Branches = append(e.Branches, branch)
	}
	return e
}

func (l *loader) readUse(r *reading) Action {
	name := l.choice(r.value, "block", slices.Sorted(maps.Keys(l.blocks))...)
	if l.err != nil {
		return &Block{}
	}
	steps := l.blocks[name]
	for _, p := range l.entries(r.keys["with"]) {
		var used bool
		if steps, used = substitute(steps, "$"+p.Key.Text, p.Value); !used {
			l.fail(p.Key.Errorf("block %s has no value $%s", name, p.Key.Text))
		}
	}
	in := r.scope
	in.block = in.parent
	return &Block{Steps: l.readSteps(steps, in)}
}

// substitute returns n with value in place of each scalar that is the placeholder.
func substitute(n *yamlfile.Node, placeholder string, value *yamlfile.Node) (result *yamlfile.Node, used bool) {
	if n.Kind == yamlfile.Scalar {
		if n.Text == placeholder {
			return value, true
		}
		return n, false
	}
	replace := func(child **yamlfile.Node) {
		var found bool
		*child, found = substitute(*child, placeholder, value)
		used = used || found
	}
	clone := *n
	clone.Items, clone.Pairs = slices.Clone(n.Items), slices.Clone(n.Pairs)
	for i := range clone.Items {
		replace(&clone.Items[i])
	}
	for i := range clone.Pairs {
		replace(&clone.Pairs[i].Value)
	}
	return &clone, used
}
