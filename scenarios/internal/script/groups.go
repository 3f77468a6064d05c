package script

import "strconv"

func (l *loader) readAnyOrder(r *reading) Action {
	a := &AnyOrder{Steps: l.readSteps(r.value, r.scope)}
	for i, s := range a.Steps {
		if e, ok := s.Action.(*Expect); s.Action != nil && (!ok || e.Then != nil || e.Count != "" || s.If != nil) {
			l.fail(r.value.Items[i].Errorf(`"any-order" holds "expect" steps without "count", "then" or "if"`))
		}
	}
	return a
}

func (l *loader) readEither(r *reading) Action {
	e := &Either{}
	if len(r.value.Items) < 2 {
		l.fail(r.value.Errorf(`"either" needs a list of two or more branches`))
		l.skip(r.value)
	}
	for i, n := range r.value.Items {
		in := r.scope
		in.parent += strconv.Itoa(i+1) + "."
		branch := l.readSteps(n, in)
		if len(branch) == 0 || branch[0].Action == nil {
			continue
		}
		if _, ok := branch[0].Action.(*Expect); !ok || branch[0].Optional || branch[0].If != nil {
			l.fail(n.Errorf(`a branch begins with an "expect" step that is neither optional nor conditional`))
		}
		e.Branches = append(e.Branches, branch)
	}
	return e
}
