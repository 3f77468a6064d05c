package report

import (
	"bytes"
	"encoding/xml"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"example.com/mcptt/cmd/offnet/internal/sim"
	"example.com/mcptt/internal/core/trace"
)

func TestSummaryEndsWithTheReasonOfAFailure(t *testing.T) {
	var b strings.Builder
	Summary(&Printer{Out: &b}, []trace.Result{
		{Case: "a", Verdict: trace.Fail, Reason: "wrong"}, {Case: "b", Verdict: trace.Inconclusive, Reason: "late"}, {Case: "c", Verdict: trace.Pass},
	})
	if want := "3 cases: 1 pass, 1 fail, 1 inconclusive\n\nCase b: INCONCLUSIVE: late\n\nCase a: FAIL: wrong\n"; !strings.HasSuffix(b.String(), want) {
		t.Errorf("got\n%s", &b)
	}
}

func TestAPeersTextStaysTextInJUnit(t *testing.T) {
	const raw, shown = "]]></failure>&\x00\x1b\xff", `]]></failure>&\x00\x1b\xff`
	var b bytes.Buffer
	var got junitFile
	if err := writeJUnit(&b, []*Attempt{{Result: trace.Result{Case: raw, Title: raw, Verdict: trace.Fail, Reason: raw}}}); err != nil {
		t.Fatal(err)
	}
	if err := xml.Unmarshal(b.Bytes(), &got); err != nil {
		t.Fatal(err)
	}
	if s := got.Suites[0]; s.Name != shown || s.Cases[0].Failure.Message != shown || !strings.Contains(s.Output, shown) {
		t.Errorf("got %s", &b)
	}
}

func TestARunWithoutItsEndLeavesNoPass(t *testing.T) {
	dir := t.TempDir()
	f, err := NewFolder(dir)
	if err != nil {
		t.Fatal(err)
	}
	f.Record(trace.Event{Begin: &trace.Begin{Case: "Index"}})
	if err := f.Close(); err != nil {
		t.Fatal(err)
	}
	for name, want := range map[string]string{"Index~2.html": "INCONCLUSIVE", "junit.xml": `tests="1" failures="0" errors="1"`} {
		if got, err := os.ReadFile(filepath.Join(dir, name)); !bytes.Contains(got, []byte(want)) {
			t.Errorf("%s lacks %s (%v)", name, want, err)
		}
	}
}

func TestASweepOfTwoSettingsHasALineForEachValueOfTheShorter(t *testing.T) {
	var results []*sim.Result
	for i, loss := range []string{"0.2", "0", "0.1"} {
		for j, timer := range []string{"40ms", "80ms"} {
			results = append(results, &sim.Result{
				Point: map[string]string{"loss": loss, "T201": timer}, Requests: sim.Requests{Made: 100, Granted: 10*i + j},
			})
		}
	}
	plots := simCurves(results)
	granted := plots[6]
	if s := granted.Series[1]; granted.Title != "Floor requests, granted" || !slices.Equal(granted.Labels, []string{"0.2", "0", "0.1"}) ||
		s.Name != "T201=80ms" || !slices.Equal(s.Values, []float64{1, 11, 21}) {
		t.Errorf("got %+v", granted)
	}
	if v := plots[0].Series[0].Values[0]; !math.IsNaN(v) {
		t.Errorf("an access time that was never measured is plotted as %v", v)
	}
	var b strings.Builder
	if err := SimPage(&b, results, "offnet sim"); err != nil || strings.Contains(b.String(), "NaN") {
		t.Errorf("error %v, or a NaN in the page", err)
	}
}
