package mcpt

import (
	"bytes"
	"reflect"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"example.com/mcptt/internal/dev/testenv"
)

const (
	idA, idB     = "sip:mcptt-client-A@mcptt-op.gov", "sip:mcptt-client-B@mcptt-op.gov"
	ssrcA, ssrcB = 0x0a0a0a0a, 0x80ff0080
	hexUserA     = " 061f7369 703a6d63 7074742d 636c6965 6e742d41 406d6370 74742d6f 702e676f 76000000 "
	hexUserB     = " 061f7369 703a6d63 7074742d 636c6965 6e742d42 406d6370 74742d6f 702e676f 76000000 "
	hexShortA    = " 06077369 703a6140 78000000 "
)

var (
	emergency = Some(EmergencyCall)
	queueing  = Some(NormalCall | QueueingSupported)
	userC     = Queued{SSRC: Some[uint32](0x0c0c0c0c), UserID: "sip:c@x", Position: Some[uint8](1), Priority: Some[uint8](3)}
	handOver  = Message{
		Type: Granted, SSRC: ssrcB, Duration: Some[uint16](30), GrantedSSRC: Some[uint32](ssrcA), Priority: Some[uint8](5),
		UserID: "sip:a@x", QueueSize: Some[uint16](1), Queue: []Queued{userC}, Indicator: queueing,
	}
)

// tshark 4.0 decodes each of these with no expert item.
var vectors = []struct {
	hex     string
	message Message
}{
	{"81cc0011 80ff0080 4d435054 0102001e 0e0680ff 00800000 00020000" + hexUserB + "07020000 0d021000", Message{
		Type: Granted, SSRC: ssrcB, Duration: Some[uint16](30), GrantedSSRC: Some[uint32](ssrcB), Priority: Some[uint8](0),
		UserID: idB, QueueSize: Some[uint16](0), Indicator: emergency,
	}},
	{"80cc000c 0a0a0a0a 4d435054" + hexUserA + "0d021000", Message{Type: Request, SSRC: ssrcA, UserID: idA, Indicator: emergency}},
	{`83cc0016 80ff0080 4d435054 02250001 416e6f74 68657220 4d435054 5420636c 69656e74 20686173
	  20706572 6d697373 696f6e00` + hexUserA + "0d021000",
		Message{Type: Deny, SSRC: ssrcB, Cause: Some(AnotherHasPermission), Phrase: AnotherHasPermission.DenyPhrase(), UserID: idA, Indicator: emergency}},
	{"84cc000c 80ff0080 4d435054" + hexUserB + "0d021000", Message{Type: Release, SSRC: ssrcB, UserID: idB, Indicator: emergency}},
	{"80cc0007 0a0a0a0a 4d435054 00020500" + hexShortA + "0d028400",
		Message{Type: Request, SSRC: ssrcA, Priority: Some[uint8](5), UserID: "sip:a@x", Indicator: queueing}},
	{"82cc0008 0a0a0a0a 4d435054" + hexShortA + "0d028000 0e060a0a 0a0a0000",
		Message{Type: Taken, SSRC: ssrcA, UserID: "sip:a@x", Indicator: Some(NormalCall), GrantedSSRC: Some[uint32](ssrcA)}},
	{"81cc0011 80ff0080 4d435054 0102001e 0e060a0a 0a0a0000 00020500" + hexShortA +
		"07020001 0e060c0c 0c0c0000 09077369 703a6340 78000000 03020103 0d028400", handOver},
	{"88cc0005 0c0c0c0c 4d435054 06077369 703a6340 78000000", Message{Type: QueuePositionRequest, SSRC: 0x0c0c0c0c, UserID: "sip:c@x"}},
	{"89cc000c 80ff0080 4d435054 06077369 703a6240 78000000 0e060c0c 0c0c0000 09077369 703a6340 78000000 03020103 0d028400",
		Message{Type: QueuePositionInfo, SSRC: ssrcB, UserID: "sip:b@x", Queue: []Queued{userC}, Indicator: queueing}},
}

func decodeOne(t interface{ Fatalf(string, ...any) }, wire []byte) Message {
	messages, err := Decode(wire)
	if err != nil || len(messages) != 1 {
		t.Fatalf("%x: %d messages, %v", wire, len(messages), err)
	}
	return *messages[0]
}

func TestVectors(t *testing.T) {
	for _, v := range vectors {
		t.Run(v.message.Type.String(), func(t *testing.T) {
			wire := testenv.Hex(v.hex)
			if got, err := v.message.MarshalBinary(); err != nil || !bytes.Equal(got, wire) {
				t.Errorf("encoded %x, %v; want %x", got, err, wire)
			}
			if got := decodeOne(t, wire); !reflect.DeepEqual(got, v.message) {
				t.Errorf("decoded %+v, want %+v", got, v.message)
			}
			dissected := Dissect(wire)[0]
			if built, err := Build(dissected.Name, dissected.Values()); err != nil || !reflect.DeepEqual(*built, v.message) {
				t.Errorf("through named fields: %+v, %v", built, err)
			}
		})
	}
}

func TestLenientDecoding(t *testing.T) {
	request := func(unknown string) Message {
		return Message{Type: Request, SSRC: ssrcA, UserID: "sip:a@x", Indicator: emergency, Unknown: string(testenv.Hex(unknown))}
	}
	for name, c := range map[string]struct {
		hex  string
		want Message
	}{
		"other order":      {"80cc0006 0a0a0a0a 4d435054 0d021000" + hexShortA, request("")},
		"early IDs":        {"80cc0006 0a0a0a0a 4d435054 6d077369 703a6140 78000000 74021000", request("")},
		"unknown field":    {"80cc0008 0a0a0a0a 4d435054 11030102 03000000" + hexShortA + "0d021000", request("11030102 03000000")},
		"two-octet length": {"80cc0008 0a0a0a0a 4d435054 c8000201 02000000" + hexShortA + "0d021000", request("c8000201 02000000")},
		"wrong size":       {"80cc0007 0a0a0a0a 4d435054 00010500" + hexShortA + "0d021000", request("00010500")},
		"repeated":         {"80cc0007 0a0a0a0a 4d435054" + hexShortA + "0d021000 0d028000", request("0d028000")},
		"word of zeros":    {"80cc0007 0a0a0a0a 4d435054" + hexShortA + "00000000 0d021000", request("")},
		"P bit":            {"a0cc0007 0a0a0a0a 4d435054" + hexShortA + "0d021000 00000004", request("")},
		"after other RTCP": {"80c90001 01020304 80cc0002 01020304 4d435043 80cc0006 0a0a0a0a 4d435054" + hexShortA + "0d021000", request("")},
		"ack bit":          {"94cc0005 0a0a0a0a 4d435054" + hexShortA, Message{Type: Release, AckRequired: true, SSRC: ssrcA, UserID: "sip:a@x"}},
		"SSRC last in a queue entry": {"81cc0011 80ff0080 4d435054 0102001e 0e060a0a 0a0a0000 00020500" + hexShortA +
			"07020001 09077369 703a6340 78000000 03020103 0e060c0c 0c0c0000 0d028400", handOver},
		"queue with no size and no grantee": {"81cc000b 80ff0080 4d435054" + hexShortA + "0e060c0c 0c0c0000 09077369 703a6340 78000000 03020103",
			Message{Type: Granted, SSRC: ssrcB, UserID: "sip:a@x", Queue: []Queued{{Some[uint32](0x0c0c0c0c), "sip:c@x", Some[uint8](1), Some[uint8](3)}}}},
		"grantee after an empty queue": {"81cc0008 80ff0080 4d435054 07020000" + hexShortA + "0e060a0a 0a0a0000",
			Message{Type: Granted, SSRC: ssrcB, QueueSize: Some[uint16](0), UserID: "sip:a@x", GrantedSSRC: Some[uint32](ssrcA)}},
	} {
		if got := decodeOne(t, testenv.Hex(c.hex)); !reflect.DeepEqual(got, c.want) {
			t.Errorf("%s: %+v, want %+v", name, got, c.want)
		}
	}
}

func TestSeveralInADatagram(t *testing.T) {
	const release, request = "84cc0005 80ff0080 4d435054 06077369 703a6240 78000000 ", "80cc0005 0a0a0a0a 4d435054" + hexShortA
	for hex, want := range map[string]struct {
		good int
		err  string
	}{
		release + request: {2, ""},
		release + "87cc0002 0a0a0a0a 4d435054" + request: {2, "offset 24: floor control subtype 7 is unknown"},
		"80cc0003 0a0a0a0a 4d435054 06077369" + release:  {1, "offset 12: field 6 runs 5 octets past the end of the message"},
		release + "80cc0009 0a0a0a0a":                    {1, "offset 26: RTCP length is 40 octets, but 8 are left"},
		release + "40cc0000":                             {1, "offset 24: RTCP version is 1, not 2"},
		"90cc0002 0a0a0a0a 4d435054":                     {0, "offset 0: floor control subtype 16 is unknown"},
	} {
		messages, err := Decode(testenv.Hex(hex))
		if len(messages) != want.good || (err == nil) != (want.err == "") || err != nil && err.Error() != want.err {
			t.Errorf("%s: %d messages, %v; want %+v", hex, len(messages), err, want)
		}
	}
}

func TestLongIdentityIsRefused(t *testing.T) {
	m := Message{Type: Request, UserID: strings.Repeat("x", 256)}
	if _, err := m.MarshalBinary(); err == nil || !strings.Contains(err.Error(), "user-id of Floor Request: 256 octets") {
		t.Error(err)
	}
}

func TestAnyGrantSurvivesTheWire(t *testing.T) {
	user := rapid.StringN(1, -1, 255)
	rapid.Check(t, func(t *rapid.T) {
		m := Message{Type: Granted, SSRC: rapid.Uint32().Draw(t, "ssrc"), UserID: user.Draw(t, "user"), GrantedSSRC: Some(rapid.Uint32().Draw(t, "grantee"))}
		for i := range rapid.IntRange(0, 5).Draw(t, "queued") {
			m.Queue = append(m.Queue, Queued{Some(rapid.Uint32().Draw(t, "ssrc")), user.Draw(t, "user"), Some(uint8(i + 1)), Some(rapid.Uint8().Draw(t, "priority"))})
		}
		m.QueueSize = Some(uint16(len(m.Queue)))
		wire, err := m.MarshalBinary()
		if err != nil || len(wire)%4 != 0 || wire[0]&0x20 != 0 {
			t.Fatalf("%x, %v: want whole words and no P bit", wire, err)
		}
		if got := decodeOne(t, wire); !reflect.DeepEqual(got, m) {
			t.Fatalf("decoded %+v", got)
		}
	})
}
