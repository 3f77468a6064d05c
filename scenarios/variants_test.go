package scenarios

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"example.com/mcptt/internal/bench/adapter"
	"example.com/mcptt/internal/bench/peer"
	"example.com/mcptt/internal/core/loop"
	"example.com/mcptt/internal/core/trace"
	"example.com/mcptt/internal/fault"
	"example.com/mcptt/scenarios/internal/runner"
	"example.com/mcptt/scenarios/internal/script"
)

// habits make the built-in UE seem a device from outside, still in virtual time.
type habits struct {
	kind          runner.DeviceKind
	before, after time.Duration     // from a command to the action, and from that to the reply
	blind         bool              // it shows no status key
	lacks         string            // a verb
	undeclared    map[string]string // settings of which the bench knows nothing

	adapter.Device
	loop *loop.Loop
}

func (h *habits) Do(r adapter.Request, done func(adapter.Reply)) {
	if r.Do == h.lacks {
		r.Do = "no-such-verb"
	}
	h.loop.After(h.before, func() {
		h.Device.Do(r, func(reply adapter.Reply) {
			if h.blind {
				reply.Status = adapter.Status{}
			}
			h.loop.After(h.after, func() { done(reply) })
		})
	})
}

// adopt gives the UE the habits until the test ends.
func (h habits) adopt(t *testing.T) {
	t.Cleanup(func() { networks[script.OffNetwork] = offNetwork })
	networks[script.OffNetwork] = network{catalog: offNetwork.catalog, open: func(s *session) error {
		err := offNetwork.open(s)
		h.Device, h.loop = s.devices[peer.UE].Device, s.link.Loop
		s.devices[peer.UE] = runner.Device{Device: &h, Kind: h.kind, Configure: h.undeclared}
		return err
	}}
}

var otherMedia = map[string]string{
	"group.speech-port": "49152", "group.floor-port": "49153", "group.broadcast-speech-port": "49154", "group.broadcast-floor-port": "49155",
	"ue.private-speech-port": "49156", "ue.private-floor-port": "49157", "group.payload-type": "104", "group.octet-align": "true",
}

func TestCorrectDeviceWithHabits(t *testing.T) {
	for name, c := range map[string]struct {
		habits
		inconclusive []string // all other cases pass
	}{
		"other media":  {habits{kind: runner.Program, undeclared: otherMedia}, nil},
		"slow adapter": {habits{kind: runner.Program, before: 300 * time.Millisecond, after: 300 * time.Millisecond}, nil},
		"no display": {habits{kind: runner.Program, blind: true}, []string{
			"7.1.8", "7.1.12", "7.1.13", "7.2.5", "x-broadcast-limits", "x-broadcast-listener", "x-floor-inactivity", "x-floor-listener",
		}},
		"no GNSS of ours": {habits{kind: runner.Program, lacks: adapter.GNSS}, []string{"x-area"}},
		"a quick person":  {habits{kind: runner.Person, before: 1500 * time.Millisecond, after: time.Second}, nil},
	} {
		t.Run(name, func(t *testing.T) {
			c.adopt(t)
			for _, each := range offNetworkCases(t) {
				want := Pass
				if slices.Contains(c.inconclusive, each.Name) {
					want = Inconclusive
				}
				if r := run(t, &Bench{}, each); r.Verdict != want {
					t.Errorf("%s: want %s, got %s: %s", each.Name, want, r.Verdict, r.Reason)
				}
			}
		})
	}
}

func TestAPersonWhoIsSlowFailsNoCorrectUE(t *testing.T) {
	for _, h := range []habits{
		{before: 5 * time.Second, after: 5 * time.Second}, {before: 40 * time.Second}, {after: 40 * time.Second},
	} {
		h.kind = runner.Person
		h.adopt(t)
		for _, c := range offNetworkCases(t) {
			if r := run(t, &Bench{}, c); r.Verdict == Fail {
				t.Errorf("%s, %s to act and %s to confirm: %s", c.Name, h.before, h.after, r.Reason)
			}
		}
	}
}

// On a port that the bench did not expect, the first Floor Granted may be lost
// to it, and so is neither passed nor failed. On the same port again, it may not.
func TestFirstGrantOnAnotherPort(t *testing.T) {
	habits{undeclared: otherMedia}.adopt(t)
	for name, want := range map[string]string{
		"7.1.1":  "fail: step 11.3.6.1: no Floor Granted",
		"7.1.11": "inconclusive: step 5: not observed: .*--set group.broadcast-floor-port=49155$",
		"7.1.7":  "fail: step 6.5: no Floor Granted",
	} {
		r := run(t, &Bench{Fault: "no-floor-granted"}, load(t, name))
		if got := string(r.Verdict) + ": " + r.Reason; !regexp.MustCompile("^" + want).MatchString(got) {
			t.Errorf("%s: %s", name, got)
		}
	}
	// The step that was not heard says so: by its verdict if it checks a test purpose, and else in a remark.
	r := run(t, &Bench{Fault: "no-floor-granted"}, load(t, "7.1.7"))
	if !slices.ContainsFunc(r.Steps, func(s trace.Step) bool { return s.Step == "2.5" && s.Verdict == Inconclusive }) {
		t.Errorf("step 2.5 is not inconclusive: %+v", r.Steps)
	}
	r = run(t, &Bench{Fault: "no-floor-granted"}, load(t, "x-pre-emption"))
	if len(r.Remarks) != 1 || !strings.Contains(r.Remarks[0], "step 2.5 was not observed") {
		t.Errorf("%s: %s %q", r.Verdict, r.Reason, r.Remarks)
	}
}

func TestAPersonHidesNoFault(t *testing.T) {
	habits{kind: runner.Person, before: 2 * time.Second, after: 2 * time.Second}.adopt(t)
	for _, c := range offNetworkCases(t) {
		for _, f := range fault.All() {
			if f.Case == c.Name && run(t, &Bench{Fault: f.Name}, c).Verdict == Pass {
				t.Errorf("%s passes with %s", c.Name, f.Name)
			}
		}
	}
}

func TestEveryCasePassesWithEveryVariant(t *testing.T) {
	cases := offNetworkCases(t)
	var all []string
	for _, v := range fault.Variants() {
		all = append(all, v.Name)
	}
	for _, names := range append(all, strings.Join(all, ",")) {
		t.Run(names, func(t *testing.T) {
			for _, c := range cases {
				r := run(t, &Bench{Settings: settings(t, "counters.CFG11=1 ue.variants="+names)}, c)
				if r.Verdict != Pass {
					t.Errorf("%s: %s: %s", c.Name, r.Verdict, r.Reason)
				}
			}
		})
	}
}

func TestALaterCorrectionBindsOnlyADeclaredRelease(t *testing.T) {
	for name, from := range map[string]int{"x-broadcast-limits": 16, "x-emergency-kept": 17, "x-implicit-downgrade": 17, "x-private-timers": 17} {
		for release, want := range map[string]Verdict{"undeclared": Pass, strconv.Itoa(from - 1): Pass, strconv.Itoa(from): Fail} {
			r := run(t, &Bench{Settings: settings(t, "ue.variants=early-release ue.release="+release)}, load(t, name))
			if remarked := strings.Contains(strings.Join(r.Remarks, ""), "declare ue.release"); r.Verdict != want || remarked != (want == Pass) {
				t.Errorf("%s, release %s: %s: %s %q", name, release, r.Verdict, r.Reason, r.Remarks)
			}
		}
	}
}
