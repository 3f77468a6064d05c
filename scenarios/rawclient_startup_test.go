package scenarios

import (
	"slices"
	"strings"
	"testing"
	"time"
)

const affiliation = `<presence xmlns="urn:ietf:params:xml:ns:pidf" xmlns:a="urn:3gpp:ns:mcpttPresInfo:1.0" entity="sip:user@x">
<tuple id="urn:uuid:1"><status><a:affiliation group="sip:g&amp;h@x"/></status></tuple><a:p-id>77</a:p-id></presence>`

func infoBody(elements string) (header, body string) {
	return "c: application/vnd.3gpp.mcptt-info+xml\n", `<mcpttinfo xmlns="urn:3gpp:ns:mcpttInfo:1.0"><mcptt-Params>` + elements + "</mcptt-Params></mcpttinfo>"
}

// ask sends a request, and awaits a status.
func (c *rawClient) ask(method, headers, body, status string) rawMessage {
	c.t.Helper()
	c.send(c.request(method+" sip:mcptt@offnet.test", headers, body))
	return c.await("SIP/2.0 " + status)
}

// wantIn checks that a message has these texts, with each header as "Name: value".
func (c *rawClient) wantIn(m rawMessage, texts ...string) {
	c.t.Helper()
	whole := m.line + "\n"
	for name, values := range m.header {
		whole += name + ": " + strings.Join(values, ", ") + "\n"
	}
	whole += m.body
	for _, text := range texts {
		if absent, negated := strings.CutPrefix(text, "no "); strings.Contains(whole, absent) == negated {
			c.t.Errorf("want %q in\n%s", text, whole)
		}
	}
}

func (c *rawClient) notified(texts ...string) {
	c.t.Helper()
	m := c.await("NOTIFY")
	c.wantIn(m, texts...)
	c.send(c.response(m, "200 OK", "", ""))
}

func wantRemark(t *testing.T, r Result, text string) {
	t.Helper()
	if !slices.ContainsFunc(r.Remarks, func(remark string) bool { return strings.Contains(remark, text) }) {
		t.Errorf("no remark has %q: %q", text, r.Remarks)
	}
}

func TestStartUpIsServedAndTakenForNoStep(t *testing.T) {
	t.Parallel()
	// Over TCP nothing is repeated. The call ends the wait for the start-up.
	r := againstRaw(t, load(t, "6.1.2.4"), "tcp", "ss.start-up-time=50s", func(c *rawClient) {
		header, body := infoBody("<mcptt-access-token>t</mcptt-access-token><mcptt-client-id>urn:uuid:1</mcptt-client-id>")
		c.wantIn(c.ask("PUBLISH", "Event: poc-settings\nExpires: 4294967295\n"+header, body, "200"), "Sip-Etag: ", "Expires: 4294967295")
		c.ask("PUBLISH", "Event: poc-settings\nc: application/poc-settings+xml\n", "<poc-settings/>", "200")
		c.ask("SUBSCRIBE", "o: poc-settings\nExpires: 0\n", "", "200")
		c.notified("Subscription-State: terminated", "<poc-settings/>")
		c.ask("SUBSCRIBE", "Event: reg\n", "", "200")
		c.notified("Event: reg", `aor="sip:a@x"`)
		c.ask("SUBSCRIBE", "Event: presence;id=4\nExpires: 600\n", "", "200")
		c.notified("Event: presence;id=4", "active;expires=600", `<tuple id="urn:uuid:1">`, `group="sip:group-l@mc.offnet.test" status="affiliated"`)
		c.ask("PUBLISH", "Event: presence\nc: application/pidf+xml\n", affiliation, "200")
		c.notified(`group="sip:g&amp;h@x" status="affiliated"`, "p-id>77<", "no group-l")
		c.ask("PUBLISH", "Event: presence\nExpires: 0\nc: application/pidf+xml\n", affiliation, "200")
		c.notified("no affiliated")
		c.ask("PUBLISH", "Event: presence\nc: application/pidf+xml\n", "<presence>", "400")
		c.ask("SUBSCRIBE", "Event: xcap-diff\n", "", "489")
		c.wantIn(c.isRefused(c.request("INVITE sip:mcptt@offnet.test", mcHeaders+"c: application/sdp\n", c.sdp())), "pre-established session not supported")
		c.isRefused(c.join("a"))
		c.isRefused(c.join("b"))
	})
	if wantResult(t, r, "inconclusive step 4: not observed"); !slices.Equal(stepsWith(r, Pass), []string{"2", "4+", "6", "8+"}) {
		t.Errorf("steps %v pass", stepsWith(r, Pass))
	}
	wantRemark(t, r, `"xcap-diff"`)
	if remarks := strings.Join(r.Remarks, "\n"); strings.Contains(remarks, "no step awaited") {
		t.Error(remarks)
	}
}

func TestFirstStepWaitsForTheStartUp(t *testing.T) {
	t.Parallel()
	const quiet = 400 * time.Millisecond
	r := againstRaw(t, ownCase(t, "- {send: INVITE}\n- {expect: 200 OK, tp: 1}"), "tcp", "ss.start-up-time="+quiet.String(), func(c *rawClient) {
		time.Sleep(quiet / 4)
		published := time.Now()
		c.ask("PUBLISH", "Event: poc-settings\n", "", "200")
		invite := c.await("INVITE")
		if waited := time.Since(published); waited < quiet {
			t.Errorf("the INVITE came %s after the PUBLISH", waited)
		}
		c.send(c.accept(invite))
	})
	wantResult(t, r, "pass")
}

func TestInviteWithNoInfoBodyIsNoJoin(t *testing.T) {
	t.Parallel()
	wantResult(t, againstRaw(t, load(t, "6.1.2.4"), "udp", "bench.guard=500ms", func(c *rawClient) {
		c.isRefused(c.request("INVITE sip:mcptt@offnet.test", mcHeaders+"c: application/sdp\n", c.sdp()))
	}), "fail step 2: no INVITE .*pre-established session")
}

func TestWhatIsBeyondTheLimitsIsNamed(t *testing.T) {
	t.Parallel()
	header, encrypted := infoBody(`<mcptt-access-token type="Encrypted"/>`)
	for name, c := range map[string]struct{ method, headers, body, status, want string }{
		"sec-agree":       {"PUBLISH", "Require: sec-agree\n", "", "420", "inconclusive .*PUBLISH requires sec-agree"},
		"in the REGISTER": {"REGISTER", "Require: path, sec-agree\n", "", "420", "inconclusive .*REGISTER requires sec-agree,"},
		"encrypted token": {"PUBLISH", header, encrypted, "200", "inconclusive .*encrypts its XML"},
		"a key":           {"REGISTER", "c: application/mikey\n", "key", "200", "inconclusive .*encrypts its XML"},
		"nothing":         {"PUBLISH", "Require: timer\n", "", "200", "fail"},
	} {
		t.Run(name, func(t *testing.T) {
			wantResult(t, againstRaw(t, load(t, "6.1.2.8"), "udp", "", func(raw *rawClient) {
				invite := raw.await("INVITE")
				if answer := raw.ask(c.method, c.headers, c.body, c.status); c.status == "420" {
					raw.wantIn(answer, "Unsupported: sec-agree\n")
				}
				raw.send(raw.response(invite, "403 No", "", ""))
			}), c.want)
		})
	}
}

func TestStaleDeregistrationKeepsTheBinding(t *testing.T) {
	t.Parallel()
	wantResult(t, againstRaw(t, ownCase(t, "- {user: join-chat}\n- {expect: INVITE, tp: 1}"), "udp", "", func(c *rawClient) {
		leave := func() string { return c.request("REGISTER sip:offnet.test", "Expires: 0\n", "") }
		c.send(strings.Replace(leave(), "m: <sip:a@", "m: <sip:earlier@", 1))
		c.await("SIP/2.0 200")
		c.send(strings.NewReplacer("i: call3", "i: call1", "CSeq: 1", "CSeq: 0").Replace(leave()))
		c.await("SIP/2.0 500")
		c.send(c.join("a"))
	}), "pass")
}
