package trace

import (
	"encoding/json"
	"strings"
	"testing"
	"time"

	"golang.org/x/text/encoding/unicode"
	"pgregory.net/rapid"
)

const (
	begin  = `{"at":0,"begin":{"format":1,"case":"x"}}` + "\n"
	middle = `{"at":1e-05,"log":{"text":"ü"},"a-later-key":1}` + "\n"
	end    = `{"at":1,"end":{"verdict":"pass"}}` + "\n"
	whole  = begin + middle + end
)

func TestRead(t *testing.T) {
	utf16, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(whole)
	if err != nil {
		t.Fatal(err)
	}
	for name, c := range map[string]struct {
		input          string
		events         int
		warning, error string
	}{
		"whole":           {input: whole, events: 3},
		"byte-order mark": {input: "\ufeff" + whole, events: 3},
		"UTF-16":          {input: utf16, events: 3},
		"CRLF and blanks": {input: strings.ReplaceAll("\n"+whole, "\n", "\r\n\r\n"), events: 3},
		"cut at a line":   {input: begin + middle, events: 2, warning: "cut short"},
		"cut in a line":   {input: begin + middle + end[:20], events: 2, warning: "line 3: unexpected end"},
		"damaged":         {input: begin + "\x00\n[1]\n" + middle + end, events: 3, warning: "2 lines were skipped (the first is line 2"},
		"empty":           {error: "empty"},
		"a capture":       {input: "\x0a\x0d\x0d\x0a\x1c\x00", error: "not a trace"},
		"other JSON":      {input: `{"case":"7.1.8"}`, error: "not a trace"},
		"cut in line one": {input: begin[:25], error: "first line of the trace is damaged"},
		"a later format":  {input: `{"at":"noon","begin":{"format":2}}`, error: "format 2"},
		"two runs":        {input: whole + whole, events: 3, error: "line 4 belongs to a second run"},
		"an endless line": {input: begin + strings.Repeat("x", maxLine+1), events: 1, error: "line 2 is longer than the limit"},
	} {
		t.Run(name, func(t *testing.T) {
			var events []Event
			damage, err := Read(strings.NewReader(c.input), func(e Event) { events = append(events, e) })
			if (err == nil) != (c.error == "") || err != nil && !strings.Contains(err.Error(), c.error) {
				t.Fatalf("error %v, want %q", err, c.error)
			}
			if len(events) != c.events {
				t.Fatalf("%d events, want %d", len(events), c.events)
			}
			if err != nil {
				return
			}
			if got := strings.Join(damage.Warnings(), " "); (got == "") != (c.warning == "") || !strings.Contains(got, c.warning) {
				t.Errorf("warnings %q, want %q", got, c.warning)
			}
			if e := events[1]; e.At != Seconds(10*time.Microsecond) || e.Log.Text != "ü" {
				t.Errorf("the second event is %+v", e)
			}
		})
	}
}

func TestSecondsSurviveJSON(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		want := Seconds(rapid.Int64Range(-1e15, 1e15).Draw(t, "nanoseconds"))
		var got Seconds
		text, _ := json.Marshal(want)
		if err := json.Unmarshal(text, &got); err != nil || got != want {
			t.Fatalf("%d became %s and then %d, %v", want, text, got, err)
		}
	})
}
