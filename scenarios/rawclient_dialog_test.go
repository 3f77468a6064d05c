package scenarios

import (
	"encoding/binary"
	"fmt"
	"net"
	"strings"
	"testing"
	"time"

	"example.com/mcptt/internal/dev/testenv"
	"example.com/mcptt/internal/wire/speech"
	"example.com/mcptt/offnet"
)

// viaProxy makes a request look as a proxy passes it on.
func viaProxy(request string) string {
	return strings.Replace(request, "\r\nf: ", "\r\nv: SIP/2.0/UDP ue.invalid;branch=z9hG4bKue\r\nf: ", 1)
}

// inDialog returns a request in the dialog that a 200 OK has set up.
func (c *rawClient) inDialog(ok rawMessage, method string, cseq int, headers, body string) string {
	target, _, _ := strings.Cut(ok.header.Get("Contact")[1:], ">")
	request := c.request(method+" "+target, headers, body)
	return strings.NewReplacer("t: <sip:a@x>", "t: "+ok.header.Get("To"), fmt.Sprint("i: call", c.count), "i: "+ok.header.Get("Call-Id"),
		"CSeq: 1", fmt.Sprint("CSeq: ", cseq)).Replace(request)
}

func TestRouteSets(t *testing.T) {
	t.Parallel()
	const called = "- {expect: REGISTER, with: {path: present}}\n- {send: INVITE}\n- {expect: 200 OK}\n- {send: ACK}\n- {send: BYE}\n- {step: x, expect: 200 OK, tp: 1}"
	for name, c := range map[string]struct{ recorded, requestLine, route, answer, want string }{
		"loose":  {"Record-Route: <sip:far;lr>, <sip:near;lr;x=1>\n", "BYE sip:a@", "Route: <sip:near;lr;x=1>, <sip:far;lr>\n", "200 OK", "pass"},
		"strict": {"Record-Route: <sip:far;lr>\nRecord-Route: <sip:near>\n", "BYE sip:near ", "Route: <sip:far;lr>, <sip:a@", "200 OK", "pass"},
		"none":   {"", "BYE sip:a@", "no Route", "404 Not here", "inconclusive step x: .*404 Not here.*no route set"},
	} {
		t.Run(name, func(t *testing.T) {
			wantResult(t, againstRaw(t, ownCase(t, called), "tcp", "", func(raw *rawClient) {
				raw.send(viaProxy(raw.request("REGISTER sip:offnet.test", "Path: <sip:near;lr>, <sip:far;lr>\n", "")))
				raw.wantIn(raw.await("SIP/2.0 200"), "Path: <sip:near;lr>, <sip:far;lr>")
				invite := raw.await("INVITE")
				raw.wantIn(invite, "Route: <sip:near;lr>, <sip:far;lr>")
				raw.send(strings.Replace(raw.accept(invite), "Require:", strings.ReplaceAll(c.recorded, "\n", "\r\n")+"Require:", 1))
				raw.wantIn(raw.await("ACK"), c.route)
				bye := raw.await("BYE")
				raw.wantIn(bye, c.requestLine, c.route)
				raw.send(raw.response(bye, c.answer, "", ""))
			}), c.want)
		})
	}
}

func TestServiceThatAProxyHasAsserted(t *testing.T) {
	t.Parallel()
	for want, pass := range map[string]func(string) string{"pass": viaProxy, "fail .*p-preferred-service": strings.Clone} {
		wantResult(t, againstRaw(t, ownCase(t, "- {user: join-chat}\n- {expect: INVITE, tp: 1}"), "udp", "", func(c *rawClient) {
			c.send(pass(c.join("a", "P-Preferred", "P-Asserted")))
		}), want)
	}
}

func TestAnswerPromisesOnlyWhatTheSSDoes(t *testing.T) {
	t.Parallel()
	const steps = "- {user: join-chat}\n- {expect: INVITE}\n- {send: 200 OK}\n- {send: Floor Taken}\n- {step: x, expect: BYE, tp: 1}"
	for name, c := range map[string]struct {
		oldNew, answer []string
		payload        string // how the speech begins
		want           string
	}{
		"options": {[]string{"16000\n", "16000\na=fmtp:99 Octet-Align=1;max-red=220;mode-change-period=2\n", "mc_queueing", "mc_implicit_request"},
			[]string{"a=fmtp:99 Octet-Align=1\r\n", "no mc_implicit_request", "Supported: tdialog, norefersub"}, "\xf0\x14", "fail"},
		"other modes": {[]string{"16000\n", "16000\na=fmtp:99 octet-align=1;mode-set=0,1\n"}, []string{"mode-set=0,1"}, "\xf0\x4c", "fail"},
		"a host name": {[]string{"16000\n", "16000\na=fmtp:99 octet-align=1\n", "c=IN IP4 127.0.0.1", "c=IN IP4 localhost"}, nil, "\xf0\x14", "fail"},
		"one way":     {[]string{"16000\n", "16000\na=sendonly\n"}, []string{"a=recvonly"}, "", "fail"},
		"a CRC":       {[]string{"16000\n", "16000\na=fmtp:99 crc=1\n"}, []string{"m=audio 0 ", "no crc"}, "", "inconclusive .*free of crc"},
		"SRTP":        {[]string{"RTP/AVP", "RTP/SAVP"}, []string{"m=audio 0 "}, "", "inconclusive .*RTP/SAVP"},
	} {
		t.Run(name, func(t *testing.T) {
			wantResult(t, againstRaw(t, ownCase(t, steps), "udp", "", func(raw *rawClient) {
				raw.send(raw.join("a", c.oldNew...))
				ok := raw.await("SIP/2.0 200")
				raw.wantIn(ok, c.answer...)
				raw.awaitFloor(0x82)
				wait := 10 * time.Second
				if c.payload == "" {
					wait = 3 * speech.FrameTime
				}
				raw.check(raw.control.SetReadDeadline(time.Now().Add(wait)))
				packet := make([]byte, 1500)
				if n, _, _ := raw.control.ReadFrom(packet); string(packet[12:max(12, min(n, 14))]) != c.payload {
					t.Errorf("speech %x, want %x after the header", packet[:n], c.payload)
				}
				raw.send(strings.Replace(raw.inDialog(ok, "BYE", 2, "", ""), "call-1@", "", 1)) // a failure, unless the SS has an excuse
			}), c.want)
		})
	}
}

func TestRulesOfADialog(t *testing.T) {
	t.Parallel()
	r := againstRaw(t, ownCase(t, "- {user: join-chat}\n- {expect: INVITE}\n- {send: 200 OK}\n- {step: x, expect: BYE, tp: 1}"), "tcp", "", func(c *rawClient) {
		c.send(c.join("a", "P-Preferred", "k: timer\nx: 10\nP-Preferred"))
		c.wantIn(c.await("SIP/2.0 422"), "Min-Se: 90")
		c.send(c.join("a"))
		ok := c.await("SIP/2.0 200")
		c.wantIn(ok, "o=- 1 1 ")
		c.send(c.inDialog(ok, "UPDATE", 4, "c: application/sdp\n", c.sdp()))
		c.wantIn(c.await("SIP/2.0 200"), "o=- 1 1 ")
		c.send(c.inDialog(ok, "UPDATE", 5, "c: application/sdp\n", strings.Replace(c.sdp(), "mc_queueing;", "", 1)))
		c.wantIn(c.await("SIP/2.0 200"), "o=- 1 2 ")
		c.send(c.inDialog(ok, "BYE", 3, "", ""))
		c.await("SIP/2.0 500")
	})
	wantResult(t, r, "fail step x: .*CSeq 3 is lower than the 5")
}

func TestInviteOfTheSS(t *testing.T) {
	t.Parallel()
	r := againstRaw(t, load(t, "6.1.2.8"), "udp", "", func(c *rawClient) {
		invite := c.await("INVITE") // by UDP, as this client has no TCP
		c.wantIn(invite, "tdialog, norefersub", "<mc-org>mcptt-op.gov</mc-org>")
		c.send(c.response(invite, "500 Call\x1b Error", "Warning: 399 ue \"no codec\"\n", ""))
	})
	wantResult(t, r, `fail step 2: .*it sent 500 Call\\x1b Error with the Warning "no codec"`)
}

func TestLongRequestsGoByTCP(t *testing.T) {
	t.Parallel()
	for assignments, want := range map[string]string{"": "REGISTER false INVITE true ACK true", "sip.udp-limit=65535": "REGISTER false INVITE false ACK false"} {
		for _, name := range []string{"6.1.2.8", "mcvideo-6.1.1.10"} {
			var seen []string
			run(t, &Bench{Settings: settings(t, assignments), Trace: func(e offnet.Event) {
				if p := e.Packet; p != nil && len(seen) < 3 && strings.Contains("REGISTER INVITE ACK", p.Messages[0].Name) {
					seen = append(seen, fmt.Sprint(p.Messages[0].Name, " ", p.TCP))
				}
			}}, load(t, name))
			if got := strings.Join(seen, " "); got != want {
				t.Errorf("%s with %q: %s", name, assignments, got)
			}
		}
	}
}

func TestClientSpeaksUnderTheGrantedSSRC(t *testing.T) {
	t.Parallel()
	for verb, grant := range map[string]string{"start-call": "Floor Granted, with: {granted-ssrc: 77}", "start-video-call": "Transmission Granted, with: {audio-ssrc: 77}"} {
		var ssrc uint32
		run(t, &Bench{Trace: func(e offnet.Event) {
			if p := e.Packet; p != nil && p.Messages[0].Protocol == speech.Layout.Protocol {
				ssrc = binary.BigEndian.Uint32(p.Bytes[8:])
			}
		}}, ownCase(t, "- {user: "+verb+"}\n- {expect: INVITE}\n- {send: 200 OK}\n- {send: "+grant+"}\n- {check: {indication: granted}, tp: 1}\n- {wait: 100ms}"))
		if ssrc != 77 {
			t.Errorf("after %s the speech has SSRC %d", grant, ssrc)
		}
	}
}

func TestResponseLeavesFromTheAddressThatWasAsked(t *testing.T) {
	testenv.InNamespace(t, func(t *testing.T) {
		c := &rawClient{t: t}
		b := &Bench{SIP: "0.0.0.0:25060", Answers: strings.NewReader(""), Settings: settings(t, "ss.start-up-time=0s"), Trace: func(e offnet.Event) {
			if e.Begin != nil { // a connected socket takes nothing from another address
				var err error
				c.conn, err = net.Dial("udp", "127.0.0.9:25060")
				c.check(err)
				c.send(c.request("REGISTER sip:offnet.test", "", ""))
			}
		}}
		run(t, b, ownCase(t, "- {send: INVITE}\n- {absent: BYE, for: 1ms, tp: 1}"))
		c.in = newReader(c.conn)
		c.await("SIP/2.0 200")
		c.wantIn(c.await("INVITE"), "c=IN IP4 127.0.0.9")
	})
}

// No call has told the SS the client's address, and it is not the proxy's.
func TestFloorRequestFromBehindAProxyIsHeard(t *testing.T) {
	testenv.InNamespace(t, func(t *testing.T) {
		steps := "- {user: join-chat}\n- {expect: INVITE}\n- {send: 403 Forbidden}\n- {absent: Floor Request, for: 10s, tp: 1}"
		wantResult(t, againstRaw(t, ownCase(t, steps), "udp", "ss.control-port=25010", func(c *rawClient) {
			c.send(viaProxy(c.request("REGISTER sip:offnet.test", "", "")))
			c.isRefused(c.join("a"))
			c.check(c.control.Close())
			var err error
			c.control, err = net.ListenPacket("udp", "127.0.0.5:0")
			c.check(err)
			c.floor(&net.UDPAddr{IP: net.IPv4(127, 0, 0, 1), Port: 25010}, "80cc0002 0a0a0a0a 4d435054")
		}), "fail .*the UE sent Floor Request")
	})
}
