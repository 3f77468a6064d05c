package scenarios

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"net"
	"net/textproto"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"example.com/mcptt/internal/dev/testenv"
	"example.com/mcptt/offnet"
)

// A rawClient is a client that nobody works, written out as text. It shares no
// code with the SS.
type rawClient struct {
	t       *testing.T
	conn    net.Conn
	in      *textproto.Reader
	control net.PacketConn
	count   int
}

type rawMessage struct {
	line   string
	header textproto.MIMEHeader
	body   string
}

// againstRaw runs a case while a script plays the client, which has registered.
func againstRaw(t *testing.T, c *Case, network, assignments string, script func(*rawClient)) Result {
	t.Helper()
	server, done := make(chan string, 1), make(chan Result, 1)
	b := &Bench{SIP: "127.0.0.1:0", Answers: strings.NewReader(""), Settings: settings(t, "bench.settle=1ms ss.start-up-time=0s "+assignments)}
	b.Trace = func(e offnet.Event) {
		if e.Begin != nil {
			server <- strings.TrimPrefix(e.Begin.Bearer, "SIP on ")
		}
	}
	go func() {
		result, err := b.Run(t.Context(), c)
		if err != nil {
			result.Reason = err.Error()
		}
		close(server)
		done <- result
		close(done)
	}()
	t.Cleanup(func() { // the run has ended with the context
		if result, unread := <-done; unread {
			t.Logf("the run: %s %s %q", result.Verdict, result.Reason, result.Remarks)
		}
	})
	client := &rawClient{t: t}
	var err error
	client.conn, err = net.Dial(network, <-server)
	client.check(err)
	client.control, err = net.ListenPacket("udp", "127.0.0.1:0")
	client.check(err)
	defer func() { _, _ = client.conn.Close(), client.control.Close() }()
	client.in = newReader(client.conn)
	client.send(client.request("REGISTER sip:offnet.test", "", ""))
	client.await("SIP/2.0 200")
	script(client)
	return <-done
}

func newReader(c net.Conn) *textproto.Reader {
	return textproto.NewReader(bufio.NewReaderSize(c, 1<<16))
}

func (c *rawClient) check(err error) {
	c.t.Helper()
	if err != nil {
		c.t.Fatal(err)
	}
}

func (c *rawClient) send(message string) {
	c.t.Helper()
	_, err := io.WriteString(c.conn, message)
	c.check(err)
}

func withBody(head, body string) string {
	crlf := strings.NewReplacer("\n", "\r\n").Replace
	return fmt.Sprintf("%sl: %d\r\n\r\n%s", crlf(head), len(crlf(body)), crlf(body))
}

func (c *rawClient) contact() string {
	return fmt.Sprintf("m: <sip:a@%s> ; +g.3gpp.icsi-ref=\"urn%%3Aurn-7%%3A3gpp-service.ims.icsi.mcptt\";+g.3gpp.mcptt\n", c.conn.LocalAddr())
}

func (c *rawClient) request(line, headers, body string) string {
	c.count++
	method, _, _ := strings.Cut(line, " ")
	return withBody(fmt.Sprintf("%s SIP/2.0\nv: SIP/2.0/%s %s;branch=z9hG4bK%d\nf: <sip:a@x>;tag=1\nt: <sip:a@x>\ni: call%[4]d\nCSeq: 1 %s\nMax-Forwards: 70\n%s%s",
		line, strings.ToUpper(c.conn.LocalAddr().Network()), c.conn.LocalAddr(), c.count, method, c.contact(), headers), body)
}

func (c *rawClient) response(to rawMessage, status, headers, body string) string {
	h := to.header
	return withBody(fmt.Sprintf("SIP/2.0 %s\nVia: %s\nFrom: %s\nTo: %s;tag=ue\nCall-ID: %s\nCSeq: %s\n%s%s",
		status, h.Get("Via"), h.Get("From"), strings.TrimSuffix(h.Get("To"), ";tag=ue"), h.Get("Call-Id"), h.Get("Cseq"), c.contact(), headers), body)
}

// await skips what does not begin so.
func (c *rawClient) await(start string) (m rawMessage) {
	c.t.Helper()
	c.check(c.conn.SetReadDeadline(time.Now().Add(10 * time.Second)))
	for !strings.HasPrefix(m.line, start) {
		var err error
		m.line, err = c.in.ReadLine()
		c.check(err)
		m.header, err = c.in.ReadMIMEHeader()
		c.check(err)
		size, err := strconv.Atoi(m.header.Get("Content-Length"))
		c.check(err)
		body := make([]byte, size)
		_, err = io.ReadFull(c.in.R, body)
		c.check(err)
		m.body = string(body)
	}
	return m
}

func (c *rawClient) sdp() string {
	return fmt.Sprintf("v=0\no=- 1 1 IN IP4 127.0.0.1\ns=-\nc=IN IP4 127.0.0.1\nt=0 0\nm=audio %d RTP/AVP 99\ni=speech\na=rtpmap:99 AMR-WB/16000\nm=application %[1]d udp MCPTT\na=fmtp:MCPTT mc_queueing;mc_priority=5\n",
		c.control.LocalAddr().(*net.UDPAddr).Port)
}

func (c *rawClient) accept(invite rawMessage) string {
	return c.response(invite, "200 Fine", "Require: timer\nx: 1800 ; refresher=uas\nc: application/sdp\n", c.sdp())
}

const mcHeaders = `a: *;+g.3gpp.mcptt;require;explicit, *;+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mcptt";explicit;require
P-Preferred-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt
`

// join returns a good INVITE, in which each old text is replaced by the new one after it.
func (c *rawClient) join(group string, oldNew ...string) string {
	edit := strings.NewReplacer(oldNew...).Replace
	return c.request("INVITE sip:mcptt@OFFNET.test;user=ip", edit(mcHeaders+"c: multipart/mixed; boundary=\"b\"\n"), edit("\n--b\nContent-Type: application/sdp\n\n"+c.sdp()+`
--b
content-type: application/vnd.3gpp.mcptt-info+xml

<m:mcpttinfo xmlns:m="urn:3gpp:ns:mcpttInfo:1.0"><m:mcptt-Params><m:novelty/>
<m:mcptt-request-uri>sip:group-`+group+`@mc.offnet.test</m:mcptt-request-uri><m:session-type>chat</m:session-type>
<m:mcptt-client-id>urn:uuid:1</m:mcptt-client-id>
</m:mcptt-Params></m:mcpttinfo>
--b--`))
}

func (c *rawClient) isRefused(invite string) rawMessage {
	c.send(invite)
	refusal := c.await("SIP/2.0 403")
	to := refusal.header.Get("To")
	head, _, _ := strings.Cut(invite, "m: ")
	c.send(strings.NewReplacer("INVITE", "ACK", "t: <sip:a@x>", "t: "+to).Replace(head) + "l: 0\r\n\r\n")
	return refusal
}

func (c *rawClient) floor(to net.Addr, hex string) {
	_, err := c.control.WriteTo(testenv.Hex(hex), to)
	c.check(err)
}

// awaitFloor skips floor messages with another first octet, and returns the sender.
func (c *rawClient) awaitFloor(first byte) net.Addr {
	c.check(c.control.SetReadDeadline(time.Now().Add(10 * time.Second)))
	for b := make([]byte, 1500); ; {
		_, from, err := c.control.ReadFrom(b)
		if c.check(err); b[0] == first {
			return from
		}
	}
}

func wantResult(t *testing.T, r Result, pattern string) {
	t.Helper()
	if got := string(r.Verdict) + " " + r.Reason; !regexp.MustCompile("^" + pattern).MatchString(got) {
		t.Errorf("\n got %s %q\nwant %s", got, r.Remarks, pattern)
	}
}

func TestMalformedInviteFailsItsStep(t *testing.T) {
	t.Parallel()
	inBody := func(oldNew ...string) func(*rawClient) string {
		return func(c *rawClient) string { return c.join("a", oldNew...) }
	}
	onWire := func(old, with string) func(*rawClient) string {
		return func(c *rawClient) string { return regexp.MustCompile(old).ReplaceAllString(c.join("a"), with) }
	}
	for reason, invite := range map[string]func(*rawClient) string{
		"XML syntax error":                         inBody("</m:session-type>", ""),
		"the root is .* in namespace":              inBody("mcpttInfo:1.0", "other"),
		"goes on after its root":                   inBody("</m:mcpttinfo>", "</m:mcpttinfo><x/>"),
		"which is no boolean":                      inBody("<m:novelty/>", "<m:alert-ind>True</m:alert-ind>"),
		"deeper than the limit of 32":              inBody("<m:novelty/>", strings.Repeat("<a>", 15000)),
		"closing delimiter --b-- is missing":       inBody("--b--", ""),
		"names no boundary":                        inBody(`; boundary="b"`, ""),
		"a body has no Content-Type":               inBody("Content-Type: application/sdp\n", ""),
		"SDP: m=audio has .* for a port":           inBody("m=audio ", "m=audio x"),
		"the Call-ID header is missing":            onWire(`i: call\d+\r\n`, ""),
		"CSeq has the method":                      onWire("1 INVITE", "1 BYE"),
		"field name with no value":                 onWire("CSeq:", "CSeq"),
		"do not end in CRLF":                       onWire("\r", ""),
		"Content-Length is 9999, but the body has": onWire(`l: \d+`, "l: 9999"),
		"longer than the limit":                    onWire(`l: \d+`, "l: 4000000000"),
		"is not a SIP message":                     onWire("^INVITE sip", "\x00\x1b"),
	} {
		for _, network := range []string{"udp", "tcp"} {
			t.Run(reason+" "+network, func(t *testing.T) {
				t.Parallel()
				r := againstRaw(t, load(t, "6.1.2.4"), network, "", func(c *rawClient) { c.send(invite(c)) })
				if wantResult(t, r, "fail step 2: .*"+reason); strings.Contains(r.Reason, "\x1b") {
					t.Errorf("a control character in %q", r.Reason)
				}
			})
		}
	}
}

func TestEncryptedXMLIsNoFailure(t *testing.T) {
	wantResult(t, againstRaw(t, load(t, "6.1.2.4"), "udp", "", func(c *rawClient) {
		c.send(c.join("a", "<m:mcptt-request-uri>", `<m:mcptt-request-uri type="Encrypted">`))
	}), "inconclusive step 2: .*encrypts its XML")
}

func TestUnattendedClientNeverPasses(t *testing.T) {
	for _, network := range []string{"udp", "tcp"} {
		r := againstRaw(t, load(t, "6.1.2.4"), network, "", func(c *rawClient) {
			for request, status := range map[string]string{"PUBLISH": "200", "SUBSCRIBE": "489", "OPTIONS": "200", "REFER": "405"} {
				c.send("\r\n\r\n")
				c.send(c.request(request+" sip:mcptt@offnet.test", "", ""))
				c.await("SIP/2.0 " + status)
			}
			c.send(strings.Replace(c.request("REGISTER sip:offnet.test", "", ""), "t: <sip:a@x>", "t: <sip:other@x>", 1))
			c.await("SIP/2.0 403")
			first := c.join("a")
			c.isRefused(first)
			if network == "udp" {
				c.send(first) // a late repeat, which must not count as step 6
			}
			c.isRefused(c.join("b"))
		})
		if wantResult(t, r, "inconclusive step 4: not observed"); !slices.Equal(stepsWith(r, Pass), []string{"2", "4+", "6", "8+"}) {
			t.Errorf("steps %v pass", stepsWith(r, Pass))
		}
	}
}

func TestFloorRequestAfterRefusalFails(t *testing.T) {
	testenv.OnLoopback(t, func(t *testing.T) {
		c, err := Parse("t.yaml", []byte(strings.Replace(load(t, "6.1.2.4").Text, "for: 100ms", "for: 10s", 1)))
		if err != nil {
			t.Fatal(err)
		}
		wantResult(t, againstRaw(t, c, "udp", "ss.control-port=25010", func(c *rawClient) {
			c.isRefused(c.join("a"))
			c.floor(&net.UDPAddr{IP: net.IPv4(127, 0, 0, 1), Port: 25010}, "80cc0002 0a0a0a0a 4d435054")
		}), `fail step 4\+: the UE sent Floor Request`)
	})
}

func TestSSConnectsToTheContact(t *testing.T) {
	r := againstRaw(t, ownCase(t, "- {expect: REGISTER, with: {expires: 9}}\n- {wait: 500ms}\n- {send: INVITE}\n- {expect: 200 OK, tp: 1}"), "tcp", "", func(c *rawClient) {
		listener, err := net.ListenTCP("tcp", &net.TCPAddr{IP: net.IPv4(127, 0, 0, 1)})
		c.check(err)
		c.check(listener.SetDeadline(time.Now().Add(10 * time.Second)))
		c.send(strings.Replace(c.request("REGISTER sip:offnet.test", "Expires: 9\n", ""), "@"+c.conn.LocalAddr().String(), "@"+listener.Addr().String(), 1))
		c.check(c.conn.Close())
		c.conn, err = listener.Accept()
		c.check(errors.Join(err, listener.Close()))
		c.in = newReader(c.conn)
		c.send(c.accept(c.await("INVITE")))
	})
	wantResult(t, r, "pass")
}

func TestLossAndReordering(t *testing.T) {
	steps := load(t, "6.1.1.2").Text
	steps = steps[strings.Index(steps, "  - {step: 1,"):strings.Index(steps, "  - {step: 8,")]
	steps = strings.ReplaceAll("\n"+steps, "\n  ", "\n") + `- {user: ptt-press}
- {expect: Floor Request, tp: 1}
- {send: Floor Revoke}
- {expect: Floor Release, tp: 1}
- {expect: Floor Queue Position Request, tp: 1}
- {send: BYE}
- {expect: 200 OK, tp: 1}`
	r := againstRaw(t, ownCase(t, steps), "udp", "ss.speech=no", func(c *rawClient) {
		c.await("INVITE")
		invite := c.await("INVITE") // the first was lost
		progress := c.response(invite, "183 Wait", "Require: 100rel\nRSeq: 7\n", "")
		c.send(progress)
		c.send(progress)
		prack := c.await("PRACK")
		if rack := prack.header.Get("Rack"); rack != "7 1 INVITE" {
			t.Errorf("RAck: %s", rack)
		}
		c.send(c.accept(invite)) // before the PRACK is answered
		c.send(c.response(prack, "200 OK", "", ""))
		c.await("ACK")
		c.send(c.accept(invite)) // the ACK was lost
		c.await("ACK")
		server := c.awaitFloor(0x82)
		c.floor(server, "80cc0003 0a0a0a0a 4d435054 13010000")
		c.awaitFloor(0x86)
		c.floor(server, "94cc0003 0a0a0a0a 4d435054 0d028000")
		c.awaitFloor(0x8A) // a Floor Ack, although no step sends one
		c.floor(server, "88cc0002 0a0a0a0a 4d435054")
		c.send(c.response(c.await("BYE"), "200 OK", "", ""))
	})
	wantResult(t, r, "pass")
}
