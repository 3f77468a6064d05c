package scenarios

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"

	"example.com/mcptt/internal/wire/mcsip"
	"example.com/mcptt/internal/wire/rtcpapp"
)

// without removes what matches from the SIP messages that begin so.
func without(start, pattern string) func([]byte) []byte { return replacing(start, pattern, "") }

func replacing(start, pattern, with string) func([]byte) []byte {
	chosen, old, length := regexp.MustCompile("(?s)^"+start), regexp.MustCompile(pattern), regexp.MustCompile(`Content-Length: \d+`)
	return func(payload []byte) []byte {
		if !mcsip.IsSIP(payload) || !chosen.Match(payload) {
			return payload
		}
		payload = old.ReplaceAll(payload, []byte(with))
		_, body, _ := bytes.Cut(payload, []byte("\r\n\r\n"))
		return length.ReplaceAll(payload, fmt.Appendf(nil, "Content-Length: %d", len(body)))
	}
}

// changingField replaces a field in the control messages of one name and subtype.
func changingField(name string, subtype, id uint8, with string) func([]byte) []byte {
	return func(payload []byte) []byte {
		packets, _ := rtcpapp.Split(payload) // SIP has none
		if len(packets) != 1 || packets[0].Name != name || packets[0].SubType&0x0F != subtype {
			return payload
		}
		fields, _ := packets[0].Fields()
		for _, f := range fields {
			if f.ID == id {
				payload = slices.Concat(payload[:f.Offset], []byte(with), payload[f.Offset+len(f.Whole):])
			}
		}
		binary.BigEndian.PutUint16(payload[2:], uint16(len(payload)/4-1))
		return payload
	}
}

func TestClientWithoutAMandatoryPartFailsThatStep(t *testing.T) {
	t.Parallel()
	type row struct {
		name, step, reason string
		rewrite            func([]byte) []byte
	}
	const (
		chat, answered, prearranged, video = "6.1.2.4", "6.1.2.8", "6.1.1.2", "mcvideo-6.1.1.10"

		ok, okAgain = `SIP/2.0 200.*CSeq: 1 INVITE`, `SIP/2.0 200.*CSeq: [2-9] INVITE`
		tag, icsi   = `;\+g\.3gpp\.mc\w+`, `;\+g\.3gpp\.icsi-ref="[^"]*"`
	)
	var rows []row
	inContact := func(start, pattern string) func([]byte) []byte {
		return replacing(start, `(\nContact: [^\r]*?)`+pattern, "$1")
	}
	for _, name := range []string{chat, video} {
		for _, r := range [][2]string{
			{"Via header", `Via: .*\n`}, {"From header", `From: .*\n`}, {"From header has no tag", `;tag=\w+`}, {"To header", `To: .*\n`},
			{"Call-ID header", `Call-ID: .*\n`}, {"CSeq header", `CSeq: .*\n`}, {"max-forwards", `Max-Forwards: .*\n`}, {"contact", `(?m)^Contact: .*\n`},
			{"accept-contact", `Accept-Contact: \*` + tag + `.*\n`}, {"accept-contact", `Accept-Contact: \*` + icsi + `.*\n`},
			{"accept-contact", `;require`}, {"accept-contact", `;explicit`}, {"p-preferred-service", `P-Preferred-Service: .*\n`},
			{"session-type", `<session-type.*\n`}, {"-request-uri", `<mc\w+-request-uri.*\n`}, {"-client-id", `<mc\w+-client-id.*\n`},
			{"audio-address", `(?s)--mc-boundary\r\nContent-Type: application/sdp.*?\r\n\r\n.*?\r\n\r\n`},
			{"audio-address", `m=audio.*\n([ia]=.*\n)*`}, {"audio-title", `i=(speech|audio).*\n`}, {"audio-codec", `a=rtpmap:9.*\n`}, {"no c= line", `c=IN.*\n`},
		} {
			rows = append(rows, row{name, "2", r[0], without("INVITE", r[1])})
		}
		rows = append(rows,
			row{name, "2", "feature-tags", inContact("INVITE", tag)},
			row{name, "2", "feature-tags", inContact("INVITE", icsi)},
			row{name, "2", "refresher", replacing("INVITE", `Session-Expires: \d+`, "$0;refresher=uas")},
		)
	}
	for _, at := range [][3]string{{answered, "2", ok}, {prearranged, "5", ok}, {prearranged, "54", okAgain}} {
		name, step, start := at[0], at[1], at[2]
		rows = append(rows,
			row{name, step, "feature-tags", inContact(start, tag)},
			row{name, step, "feature-tags", inContact(start, icsi)},
			row{name, step, "audio-address", without(start, `(?s)v=0.*`)},
			row{name, step, "audio-address", without(start, `m=audio.*\n([ia]=.*\n)*`)},
			row{name, step, "audio-title", without(start, `i=speech.*\n`)},
			row{name, step, "control-address", without(start, `(?s)m=application.*`)},
			row{name, step, "control-fmtp", without(start, `;mc_priority=5`)},
			row{name, step, "control-fmtp", replacing(start, `mc_queueing`, "$0;mc_granted")},
			row{name, step, "to-tag", replacing(start, `(\nTo: .*);tag=\w+`, "$1")},
		)
		if start == ok {
			rows = append(rows,
				row{name, step, "require-timer", without(ok, `Require: .*\n`)},
				row{name, step, "session-expires", without(ok, `Session-Expires: .*\n`)},
				row{name, step, "refresher", without(ok, `;refresher=uas`)},
			)
		}
	}
	rows = append(rows, []row{
		{video, "2", "video-address", without("INVITE", `m=video.*\n([ia]=.*\n)*`)},
		{video, "2", "video-title", without("INVITE", `i=video.*\n`)},
		{video, "2", "control-address", without("INVITE", `m=application.*\n.*\n`)},
		{video, "2", "imminentperil-ind", without("INVITE", `<imminentperil-ind.*\n`)},
		{video, "2", "resource-priority", without("INVITE", `Resource-Priority: .*\n`)},
		{video, "7", "source", changingField("MCV2", 4, 10, "")},
		{video, "7", "message-type", changingField("MCV2", 4, 12, "")},
		{video, "16", "request-uri", without("BYE", `call-1@`)},
		{prearranged, "2a1", "feature-tags", inContact("SIP/2.0 183", tag)},
		{prearranged, "2a1", "feature-tags", inContact("SIP/2.0 183", icsi)},
		{prearranged, "11", "location", changingField("MCPT", 0, 19, "")},
		{prearranged, "13", "source", changingField("MCPT", 10, 10, "")},
		{prearranged, "13", "message-type", changingField("MCPT", 10, 12, "")},
		{prearranged, "13", "message-type", changingField("MCPT", 10, 12, "\x0c\x02\x11\x00")},
		{prearranged, "17", "floor-indicator", changingField("MCPT", 4, 13, "")},
		{prearranged, "44", "request-uri", without("BYE", `call-1@`)},
		{prearranged, "44", "max-forwards", without("BYE", `Max-Forwards: .*\n`)},
		{prearranged, "57", "floor-indicator", changingField("MCPT", 0, 13, "")},
	}...)
	for _, r := range rows {
		t.Run(r.name+" "+r.step+" "+r.reason, func(t *testing.T) {
			b := &Bench{rewrite: r.rewrite}
			if r.step == "2a1" { // only manual commencement says what a 183 holds
				b.Settings = settings(t, "ss.answer-mode=Manual")
			}
			wantResult(t, run(t, b, load(t, r.name)), "fail step "+r.step+": .*"+r.reason)
		})
	}
}

func TestLoginNeedsTheFeatureTags(t *testing.T) {
	t.Parallel()
	b := &Bench{rewrite: without("REGISTER", `;\+g\.3gpp\.mc\w+`), Settings: settings(t, "ss.register-time=500ms")}
	wantResult(t, run(t, b, load(t, "6.1.2.8")), "inconclusive .*no REGISTER.*feature-tags")
}

func TestWhatMayStandForALocation(t *testing.T) {
	t.Parallel()
	steps := "- {send: INVITE, with: {session-type: chat}}\n- {expect: 200 OK}\n- {send: ACK}\n- {user: ptt-press}\n- {expect: Floor Request, tp: 1}"
	list := run(t, &Bench{rewrite: changingField("MCPT", 0, 19, "\x14\x02\x01\x00")}, ownCase(t, steps))
	if list.Verdict != Pass || list.Remarks != nil {
		t.Errorf("with a List of Locations: %s %s %q", list.Verdict, list.Reason, list.Remarks)
	}
	early := run(t, &Bench{rewrite: changingField("MCPT", 0, 19, ""), Settings: settings(t, "ss.early-client=true")}, ownCase(t, steps))
	if early.Verdict != Pass || !strings.Contains(strings.Join(early.Remarks, ""), "location should be present (TS 24.380 6.2.4.3.5)") {
		t.Errorf("an early client: %s %s %q", early.Verdict, early.Reason, early.Remarks)
	}
}
