package manual

import (
	"flag"
	"os"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/diff"

	"example.com/mcptt/internal/core/fsm"
	"example.com/mcptt/offnet"
	"example.com/mcptt/onnet"
	"example.com/mcptt/scenarios"
)

var update = flag.Bool("update", false, "rewrite the generated pages of docs/")

func TestMachinesPageIsCurrent(t *testing.T) {
	isCurrent(t, "machines.md", Machines(append(offnet.Machines(), onnet.Machines()...)))
}

func TestCaseReferenceIsCurrent(t *testing.T) {
	l, err := scenarios.Language()
	if err != nil {
		t.Fatal(err)
	}
	isCurrent(t, "case-files.md", CaseFiles(l))
	isCurrent(t, "messages.md", Messages(l))
	isCurrent(t, "blocks.md", Blocks(l))
}

func isCurrent(t *testing.T, name, page string) {
	path, want := "../../../docs/reference/"+name, []byte(page)
	if *update {
		if err := os.WriteFile(path, want, 0o666); err != nil {
			t.Fatal(err)
		}
	}
	got, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	if d := diff.Diff("docs/reference/"+name, got, "the tables", want); d != nil {
		t.Errorf("the page is stale; run: go test ./internal/dev/manual -update\n%s", d)
	}
}

func TestDiagramJoinsEventsAndLeavesOutRowsThatStay(t *testing.T) {
	both := []string{"D1: shut", "D2: open"}
	var b strings.Builder
	diagram(&b, fsm.Machine{Name: "door", States: both, Rows: []*fsm.RowInfo{
		{From: both, On: "push", To: both[1:]},
		{From: both[:1], On: "push", Guard: "hard", To: both[1:]},
		{From: both[:1], On: "wind", To: both},
		{From: both[1:], On: "knock"},
	}})
	if got, want := b.String(), "[*] --> s0\n    s0 --> s1: push<br>wind\n```\n"; !strings.HasSuffix(got, want) {
		t.Errorf("got\n%swhich should end in\n%s", got, want)
	}
}
