package main

import (
	"go/parser"
	"go/token"
	"slices"
	"strings"
	"testing"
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
	var keys []string
	for _, d := range defects {
		keys = append(keys, d.key())
	}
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
