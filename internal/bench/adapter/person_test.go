package adapter

import (
	"strings"
	"testing"

	"example.com/mcptt/internal/core/loop"
)

func TestWhatAnAnswerMeans(t *testing.T) {
	action := Request{Command: Command{Do: PTTPress}, Deadline: "8s"}
	for _, c := range []struct {
		attended      bool
		request       Request
		typed, prompt string
		want          Reply
	}{
		{true, action, "what\n?\nhelp\nskip\n", `"what" is no answer`, Reply{Choice: Skip}},
		{true, action, "\n", "Do it within 8s.", Reply{OK: true}},
		{false, action, "pressed\n", "Press Enter when that is done, or type n if it cannot be done.\n", Reply{OK: true}},
		{false, action, "help\nr\n", "start this case again", Reply{Choice: Repeat}},
		{false, Request{Question: "Is it?"}, "\n?\n", "Is it?", Reply{OK: true}},
		{true, Request{Question: "Does the handset show no call?"}, "N\n", "y means that you see no call.", Reply{OK: true, Denied: true}},
		{true, Request{Missing: "Floor Request"}, "n\n\n", "No Floor Request came", Reply{Choice: Wait}},
	} {
		l, err := loop.Real()
		if err != nil {
			t.Fatal(err)
		}
		var prompts strings.Builder
		var got *Reply
		o := NewOperator(strings.NewReader(c.typed), &prompts)
		o.Attended = c.attended
		o.Person(l, func(err error) { got = &Reply{Error: err.Error()} }).Do(c.request, func(r Reply) { got = &r })
		if err := l.Run(t.Context(), func() bool { return got != nil }); err != nil || l.Close() != nil {
			t.Fatal(err)
		}
		if *got != c.want || !strings.Contains(prompts.String(), c.prompt) {
			t.Errorf("%q gives %+v after\n%s", c.typed, *got, &prompts)
		}
	}
}
