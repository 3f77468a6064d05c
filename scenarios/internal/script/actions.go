package script

import (
	"cmp"
	"errors"
	"regexp"
	"slices"

	"example.com/mcptt/internal/bench/adapter"
	"example.com/mcptt/internal/bench/peer"
	"example.com/mcptt/internal/core/field"
	"example.com/mcptt/internal/core/text"
	"example.com/mcptt/internal/core/yamlfile"
)

func (l *loader) readUser(r *reading) Action {
	u := &User{Verb: find(l, r.value, "user action", userActions, func(v adapter.Verb) string { return v.Name })}
	u.Within, u.Since = l.time(r.keys["within"]), l.earlier(r, r.keys["since"])
	for _, p := range l.entries(r.keys["with"]) {
		alone := User{Verb: u.Verb, With: []Argument{{p.Key.Text, Expr(l.text(p.Value))}}}
		if _, err := alone.Command(l.env); u.Verb.Name != "" {
			l.fail(p.Value.Wrap(err))
		}
		u.With = append(u.With, alone.With...)
		l.warnOfBareSettings(p.Value)
	}
	if n := r.keys["unless"]; n != nil {
		if layout := find(l, n, "message", l.catalog.Expected, func(l *field.Layout) string { return l.Name }); layout != nil {
			u.Unless = layout.Name
		}
	}
	return u
}

// Command returns the command to the device.
func (u *User) Command(env *Env) (adapter.Command, error) {
	c := u.Verb.Command()
	for _, a := range u.With {
		value, err := a.Value.Eval(env)
		if err == nil {
			err = u.Verb.Set(&c, a.Name, value)
		}
		if err != nil {
			return c, err
		}
	}
	return c, nil
}

func (l *loader) readSend(r *reading) Action {
	s := &Send{Message: l.message(r, r.value, l.catalog.Sent), Count: l.count(r.keys["count"]), Every: l.time(r.keys["every"]), Aside: l.flag(r.keys["aside"])}
	if given, err := s.Given(l.env); err != nil {
		for _, f := range s.With {
			_, err := f.Values(l.env)
			l.fail(err)
		}
	} else if s.Layout != nil && s.Layout.Check != nil {
		l.fail(r.value.Wrap(s.Layout.Check(given)))
	}
	l.remember(r, &s.Message)
	return s
}

func (l *loader) readRaw(r *reading) Action {
	source, err := r.value.Value()
	l.fail(err)
	payload, err := field.ParseHex(source)
	l.fail(r.value.Wrap(err))
	return &Raw{Channel: l.choice(r.keys["to"], "channel", l.catalog.Channels...), Payload: payload}
}

func (l *loader) readExpect(r *reading) Action {
	k := r.keys
	e := &Expect{Message: l.awaited(r, r.value), Since: l.earlier(r, k["since"]), From: l.earlier(r, k["from"]), AtLeast: k["at-least"] != nil}
	e.NotBefore, e.Within = l.time(cmp.Or(k["after"], k["not-before"])), l.time(cmp.Or(k["after"], k["within"]))
	e.Count, e.Every = l.count(cmp.Or(k["count"], k["at-least"])), l.time(k["every"])
	switch {
	case k["after"] != nil && cmp.Or(k["not-before"], k["within"]) != nil:
		l.fail(r.node.Errorf(`"after" sets both "not-before" and "within"; give it alone`))
	case k["count"] != nil && e.AtLeast:
		l.fail(r.node.Errorf(`give "count" or "at-least", not both`))
	case k["count"] != nil:
		l.require(r.node, k, r.valid, "every") // or nobody knows how long to watch for one more
	case e.Every != "" && !e.AtLeast:
		l.require(r.node, k, r.valid, "count")
	}
	if e.Layout != nil && slices.Contains(l.catalog.Foreign, e.Layout.Name) {
		l.warn(r.value, "a correct UE never sends %s in an %s call", e.Layout.Name, l.c.Network)
	}
	l.remember(r, &e.Message)
	if k["then"] != nil {
		e.Then = l.readSteps(k["then"], r.scope)
	}
	return e
}

func (l *loader) readAbsent(r *reading) Action {
	a := &Absent{For: l.time(r.keys["for"]), Since: l.earlier(r, r.keys["since"]), Until: l.coming(r, r.keys["until"]), Ceases: r.keys["ceases"] != nil}
	for _, name := range r.value.Each() {
		a.Messages = append(a.Messages, l.awaited(r, name))
	}
	if a.Messages == nil {
		l.fail(r.value.Errorf("a message is needed here"))
	}
	return a
}

func (l *loader) readNothingElse(r *reading) Action {
	a := &Absent{For: l.time(r.value), Others: true}
	if n := r.keys["except"]; n != nil {
		for _, name := range n.Each() {
			a.Except = append(a.Except, l.awaited(r, name))
		}
	}
	for _, layout := range l.catalog.Expected {
		if !slices.Contains(l.catalog.Background, layout) && !slices.ContainsFunc(a.Except, func(m Message) bool { return m.Layout == layout }) {
			a.Messages = append(a.Messages, Message{Layout: layout})
		}
	}
	return a
}

func (l *loader) readCheck(r *reading) Action {
	c := &Check{Wants: l.states(r.value, r.keys["check"] == nil), Within: l.time(r.keys["within"])}
	c.Lasts, c.Since = l.time(r.keys["lasts"]), l.earlier(r, r.keys["since"])
	if len(r.value.Pairs) == 0 {
		l.fail(r.value.Errorf("a state to check is needed here"))
	}
	if r.keys["check"] != nil {
		c.Wants = append(c.Wants, l.states(r.keys["if-shown"], true)...)
	}
	return c
}

func (l *loader) readAssume(r *reading) Action {
	a := &Assume{}
	for _, item := range r.value.Each() {
		c := Comparison(l.text(item))
		_, err := c.Holds(l.env)
		l.fail(item.Wrap(err))
		a.Comparisons = append(a.Comparisons, c)
	}
	if a.Comparisons == nil {
		l.fail(r.value.Errorf("a comparison is needed here"))
	}
	return a
}

func (l *loader) readWait(r *reading) Action {
	return &Wait{For: l.time(r.keys["wait"]), Show: l.states(r.keys["show"], false)}
}

func (l *loader) readAct(r *reading) Action {
	return &Act{find(l, r.value, "action of the SS", l.catalog.Actions, func(a peer.Action) string { return a.Name })}
}

func (l *loader) readGNSS(r *reading) Action {
	g := &GNSS{l.word(r.value, "GNSS event", gnssEvents), l.time(r.keys["time"])}
	if g.Event == StepAhead || g.Event == StepBack {
		l.require(r.node, r.keys, r.valid, "time")
	} else if g.Event != "" && g.Step != "" {
		l.fail(r.keys["time"].Errorf(`only %s and %s take a "time"`, StepAhead, StepBack))
	}
	return g
}

func (l *loader) states(n *yamlfile.Node, ifShown bool) (wants []StateWant) {
	if n != nil && n.Text != "" {
		l.fail(n.Errorf("a status key is needed with the value, as in {call: S3}"))
	}
	for _, p := range l.entries(n) {
		w := StateWant{IfShown: ifShown, Key: find(l, p.Key, "status key", adapter.StatusKeys, func(k *adapter.StatusKey) string { return k.Name })}
		if p.Value.Kind == yamlfile.List && len(p.Value.Items) == 0 {
			l.fail(p.Value.Errorf("the list of values is empty"))
		}
		if w.Key == nil {
			continue
		}
		for _, item := range p.Value.Each() {
			shown, err := w.Key.Parse(l.text(item))
			l.fail(item.Wrap(err))
			w.OneOf = append(w.OneOf, shown)
		}
		wants = append(wants, w)
	}
	return wants
}

func (l *loader) message(r *reading, name *yamlfile.Node, layouts []*field.Layout) Message {
	if aliased := field.ByAlias(layouts, name.Text); aliased != nil {
		renamed := *name
		renamed.Text, name = aliased.Name, &renamed
	}
	if name.Kind == yamlfile.List {
		l.fail(name.Errorf(`one message is needed here; "any-order" and "either" await several`))
	}
	layout, err := text.Find("message", l.text(name), layouts, func(l *field.Layout) string { return l.Name })
	if unknown, ok := errors.AsType[*text.UnknownName](err); ok {
		unknown.Hint = l.whyNot(name.Text)
		l.fail(name.Wrap(err))
		return Message{}
	}
	m := Message{Layout: layout}
	for _, p := range l.entries(r.keys["with"]) {
		d, err := m.Layout.Field(p.Key.Text)
		if err != nil {
			l.fail(p.Key.Wrap(err))
		} else if slices.ContainsFunc(m.With, func(f FieldExpr) bool { return f.Field == d }) {
			l.fail(p.Key.Errorf("%q is given twice", d.Name))
		} else {
			m.With = append(m.With, FieldExpr{d, p.Value})
			l.warnOfBareSettings(p.Value)
		}
	}
	return m
}

func (l *loader) awaited(r *reading, name *yamlfile.Node) Message {
	m := l.message(r, name, l.catalog.Expected)
	for _, f := range m.With {
		_, err := f.Pattern(l.env)
		l.fail(err)
	}
	return m
}

var memoName = regexp.MustCompile(`^[A-Za-z][\w-]*$`)

// remember reads "name: field" entries. Until the run, each name stands for a
// value of its field's kind, so that its uses can be checked.
func (l *loader) remember(r *reading, m *Message) {
	for _, p := range l.entries(r.keys["remember"]) {
		if !memoName.MatchString(p.Key.Text) || p.Key.Text == "now" {
			l.fail(p.Key.Errorf("%q cannot name a value: use letters, digits and hyphens, and not \"now\"", p.Key.Text))
		}
		var d *field.Desc
		if m.Layout != nil {
			var err error
			d, err = m.Layout.Field(l.text(p.Value))
			l.fail(p.Value.Wrap(err))
		}
		if d == nil {
			l.skip(p.Key)
			continue
		}
		m.Remember = append(m.Remember, Memo{p.Key.Text, d})
		standIn := field.Value{Num: d.Max() / 2, Text: "x"}
		if d.Kind == field.Enum {
			standIn.Num = d.Codes[0].Num
		}
		l.env.Remembered[p.Key.Text] = d.Literal(standIn)
	}
}
