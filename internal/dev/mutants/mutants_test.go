package main

import (
	"go/parser"
	"go/token"
	"slices"
	"strings"
	"testing"

	"example.com/mcptt/internal/core/fsm"
	"example.com/mcptt/internal/dev/mutants/planted"
)

const sample = `package p

var ready = func(m *M) bool { return m.a && m.b && m.c }

func (m *M) step() {
	if m.note(); m.a {
		m.n++
	}
	if m.b {
		m.tell("b")
	}
	n := m.n
	m.c = n > 0 && m.a
}

func (m *M) tell(s string) { m.told = s }
`

func TestPlantFindsEachKindAndLeavesNotices(t *testing.T) {
	rewritten, defects, err := plant("p.go", []byte(sample), nil)
	if err != nil {
		t.Fatal(err)
	}
	keys := keysOf(defects)
	want := []string{
		"p.ready: inverted m.a && m.b && m.c", "p.ready: dropped m.c", "p.ready: dropped m.a", "p.ready: dropped m.b",
		"p.step: inverted m.a", "p.step: without m.note()", "p.step: without m.n++",
		"p.step: without m.c = n > 0 && m.a", "p.step: dropped n > 0", "p.step: dropped m.a",
	}
	if !slices.Equal(keys, want) {
		t.Errorf("got %q", keys)
	}
	if _, err := parser.ParseFile(token.NewFileSet(), "p.go", rewritten, 0); err != nil {
		t.Errorf("%v\n%s", err, rewritten)
	}
	const line13 = "\tfunc() { if !planted.On(7) { m.c = (planted.On(8) || n > 0) && (planted.On(9) || m.a) } }()"
	if got := strings.Split(rewritten, "\n")[12]; got != line13 || defects[7].Line != 13 {
		t.Errorf("line 13 is %s, and its defect is on line %d", got, defects[7].Line)
	}
}

const sampleTable = `package p

var both = a.And(b)

var table = []Row{on(s1, e1, a.And(b.Not("no")).And(c), nil), on(s2, e1, a, nil)}

var later = c.And(a)

func (c *Call) step() {}
`

func TestPlantDropsEachOperandOfAGuard(t *testing.T) {
	rewritten, defects, err := plant("p.go", []byte(sampleTable), nil)
	if err != nil {
		t.Fatal(err)
	}
	const row = ` in (s1, e1, a.And(b.Not("no")).And(c))`
	want := []string{
		"p.both: dropped a", "p.both: dropped b",
		"p.table: dropped c" + row, "p.table: dropped a" + row, `p.table: dropped b.Not("no")` + row,
		"p.later: dropped c", "p.later: dropped a",
	}
	if got := keysOf(defects); !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
	for _, part := range []string{
		`planted.Operand(3, a).And(planted.Operand(4, b.Not("no"))).And(planted.Operand(2, c))`,
		"step() { planted.Enter(c.config.Profile.UserID);}",
	} {
		if !strings.Contains(rewritten, part) {
			t.Errorf("no %s in\n%s", part, rewritten)
		}
	}
}

func TestOnlyTheDeviceHasTheDefect(t *testing.T) {
	planted.Device = "ue"
	t.Cleanup(func() { planted.Device = "" })
	planted.Choose(1, 10)
	never := planted.Operand(1, fsm.If("never", func(int) bool { return false }))
	for _, user := range []string{"ue", "party", "ue"} {
		if planted.Enter(user); never.Test(0) != (user == "ue") {
			t.Errorf("the guard of %s gives %v", user, never.Test(0))
		}
	}
}

func keysOf(defects []defect) (keys []string) {
	for _, d := range defects {
		keys = append(keys, d.key())
	}
	return keys
}

func TestMeasureWantsAReasonForEachSurvivorAndNoOther(t *testing.T) {
	defects := []defect{{"p.go", 3, "p.f", leftOut, "a()"}, {"p.go", 4, "p.f", leftOut, "b()"}, {"p.go", 5, "p.f", inverted, "c"}, {"p.go", 6, "p.f", dropped, "d"}}
	try := func(i int) (outcome, error) { return []outcome{survives, fails, inconclusive, fails}[i], nil }
	for excuses, want := range map[string]string{
		"# comment\nIt is free.\n\tp.f: without a()\n": "",
		"": "1 defects are MISSED",
		"It is free.\n\tp.f: without a()\n\tp.f: without b()\n": "caught or gone: p.f: without b()",
	} {
		var out strings.Builder
		err := measure(&out, defects, parseExcuses(excuses), try)
		if (err == nil) != (want == "") || err != nil && !strings.Contains(err.Error(), want) {
			t.Errorf("%q: %v", excuses, err)
		}
		for _, line := range []string{"p.go:3: p.f: without a()", "75.0 %  caught", "50.0 %    by a fail", "25.0 %    only as inconclusive"} {
			if !strings.Contains(out.String(), line) {
				t.Errorf("no %q in\n%s", line, &out)
			}
		}
	}
}
