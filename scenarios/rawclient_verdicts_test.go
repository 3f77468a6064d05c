package scenarios

import (
	"regexp"
	"strings"
	"testing"
	"time"
)

func TestAnswersToAnInvite(t *testing.T) {
	t.Parallel()
	const steps = "- {send: INVITE}\n- {expect: 180 Ringing, optional: true}\n- {step: x, expect: 200 OK, tp: 1}"
	for name, c := range map[string]struct{ before, old, with, want string }{
		"after keep-alives": {before: "\x00\x01\x00\x00\x21\x12\xa4\x42abcdefghijkl", want: "pass"},
		"spaces in Via":     {old: ";branch=", with: " ; branch = ", want: "pass"},
		"refusal":           {old: "200 Fine", with: "486 Busy", want: "fail step x: no 200 OK from the UE; it sent 486"},
		"rubbish":           {old: "SIP/2.0 200", with: "HTTP/1.1 200", want: "fail step x: no 200 OK from the UE; one came that is malformed"},
		"no address":        {old: "c=IN IP4 127.0.0.1", with: "c=IN IP4   0.0.0.0", want: "fail step x: .*wanted a unicast address"},
		"another codec":     {old: "RTP/AVP 99", with: "RTP/AVP 18", want: "fail step x: .*audio-codec"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			r := againstRaw(t, ownCase(t, steps), "udp", "bench.guard=30s", func(raw *rawClient) {
				answer := strings.Replace(raw.accept(raw.await("INVITE")), c.old, c.with, 1)
				raw.send(c.before)
				raw.send(answer)
			})
			if wantResult(t, r, c.want); time.Duration(r.Duration) >= 30*time.Second {
				t.Error("a step waited for its guard time")
			}
		})
	}
}

func TestSpacesInViaKeepThePort(t *testing.T) {
	wantResult(t, againstRaw(t, ownCase(t, "- {expect: INVITE, tp: 1}\n- {send: 403 Forbidden}"), "udp", "", func(c *rawClient) {
		c.send(strings.Replace(c.request("OPTIONS sip:mcptt@offnet.test", "", ""), ";branch=", " ; branch = ", 1))
		c.await("SIP/2.0 200")
		c.send(c.request("INVITE sip:elsewhere@offnet.test", "", ""))
	}), "fail .*request-uri")
}

func TestManualAnswerIsTheUsers(t *testing.T) {
	r := againstRaw(t, load(t, "6.1.1.2"), "udp", "ss.answer-mode=Manual", func(c *rawClient) {
		c.send(c.accept(c.await("INVITE")))
	})
	wantResult(t, r, `fail step 4\+a: the UE sent 200 OK`)
}

// In today's sequence the end of a transmission must not end the call.
func TestByeThatNoUserAskedForFails(t *testing.T) {
	source := load(t, "mcvideo-6.1.1.10").Text
	// The client is made to leave by a step that the SS does not take for the user's.
	source = regexp.MustCompile(`(?m)^  - \{step: 15,.*$`).ReplaceAllString(source, "  - {step: 15, user: power-off}")
	c, err := Parse("t.yaml", []byte(source))
	if err != nil {
		t.Fatal(err)
	}
	wantResult(t, run(t, &Bench{Settings: settings(t, "client.video-sequence=current")}, c), "fail step 16: BYE: user-asked")
}

func TestPrintedPurposeIsReported(t *testing.T) {
	for _, s := range run(t, &Bench{}, load(t, "6.1.1.2")).Steps {
		if want, known := map[string][2]int{"11": {2, 0}, "44": {3, 10}, "54": {4, 1}, "85": {8, 5}, "104": {10, 3}}[s.Step]; known && want != [2]int{s.TP, s.PrintedTP} {
			t.Errorf("step %s has TP %d, printed as %d; want %v", s.Step, s.TP, s.PrintedTP, want)
		}
	}
}
