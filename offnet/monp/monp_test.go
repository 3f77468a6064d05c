package monp

import (
	"bytes"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"example.com/mcptt/internal/core/field"
	"example.com/mcptt/internal/dev/testenv"
)

const (
	g, a, b          = "sip:g@x", "sip:a@x", "sip:b@x"
	hexG, hexA, hexB = " 0007 7369703a674078 ", " 0007 7369703a614078 ", " 0007 7369703a624078 "
	hexSDP           = " 0005 763d300d0a "
	hexAnnouncement  = "02 1234 01 2710 006553f100 006553f100" + hexG + hexSDP + hexA + hexA
)

func announced(change func(*Message)) Message {
	m := Message{
		Type: GroupCallAnnouncement, CallID: 0x1234, CallType: Basic, RefreshInterval: 10000, StartTime: 1700000000,
		LastChangeTime: 1700000000, GroupID: g, SDP: "v=0\r\n", OriginatingUser: a, LastChangeUser: a,
	}
	change(&m)
	return m
}

func private(t Type) Message { return Message{Type: t, CallID: 0x1234, Caller: a, Callee: b} }

func alert(t Type) Message { return Message{Type: t, GroupID: g, OriginatingUser: a, SendingUser: b} }

func end(t Type) Message {
	return Message{Type: t, CallID: 0x1234, LastChangeTime: 1700000000, LastChangeUser: b, GroupID: g, OriginatingUser: a}
}

var vectors = []struct {
	hex     string
	message Message
}{
	{"01" + hexG, Message{Type: GroupCallProbe, GroupID: g}},
	{hexAnnouncement + "80", announced(func(m *Message) { m.ConfirmMode = true })},
	{hexAnnouncement + "80 81", announced(func(m *Message) { m.ConfirmMode, m.ProbeResponse = true, true })},
	{hexAnnouncement + "50 51", announced(func(m *Message) { m.ConfirmMode, m.ProbeResponse, m.DecimalIEIs = true, true, true })},
	{"03 1234 01" + hexG + hexB, Message{Type: GroupCallAccept, CallID: 0x1234, CallType: Basic, GroupID: g, SendingUser: b}},
	{"04 1234 006553f100" + hexB + hexG + hexA, end(GroupCallEmergencyEnd)},
	{"05 1234 006553f100" + hexB + hexG + hexA, end(GroupCallImminentPerilEnd)},
	{"06 1234 02" + hexA + hexG + hexSDP, Message{Type: GroupCallBroadcast, CallID: 0x1234, CallType: Broadcast, OriginatingUser: a, GroupID: g, SDP: "v=0\r\n"}},
	{"07 1234" + hexG + hexA, Message{Type: GroupCallBroadcastEnd, CallID: 0x1234, GroupID: g, OriginatingUser: a}},
	{"08 1234 01 05" + hexA + hexB + hexSDP, Message{Type: PrivateCallSetupRequest, CallID: 0x1234, CommencementMode: Manual, CallType: Private, Caller: a, Callee: b, SDP: "v=0\r\n"}},
	{"09 1234" + hexA + hexB, private(PrivateCallRinging)},
	{"0a 1234" + hexA + hexB + hexSDP, Message{Type: PrivateCallAccept, CallID: 0x1234, Caller: a, Callee: b, SDP: "v=0\r\n"}},
	{"0b 1234 04" + hexA + hexB, Message{Type: PrivateCallReject, CallID: 0x1234, Reason: Failed, Caller: a, Callee: b}},
	{"0c 1234" + hexA + hexB, private(PrivateCallRelease)},
	{"0d 1234" + hexA + hexB, private(PrivateCallReleaseAck)},
	{"0e 1234" + hexA + hexB, private(PrivateCallAcceptAck)},
	{"0f 1234" + hexA + hexB, private(PrivateEmergencyCallCancel)},
	{"10 1234" + hexA + hexB, private(PrivateEmergencyCallCancelAck)},
	{"11" + hexG + hexA + "0002 4644 78 0002 0102", Message{Type: GroupEmergencyAlert, GroupID: g, OriginatingUser: a, Organization: "FD", Location: "\x01\x02"}},
	{"12" + hexG + hexA + hexB, alert(GroupEmergencyAlertAck)},
	{"13" + hexG + hexA + hexB, alert(GroupEmergencyAlertCancel)},
	{"14" + hexG + hexA + hexB, alert(GroupEmergencyAlertCancelAck)},
	{"15 07 aa bb", Message{Type: MCDataMessageCarrier, Carried: "\x07\xaa\xbb"}},
	{"16 81" + hexG, Message{Type: MCVideoMessageCarrier, Carried: "\x81\x00\x07" + g}},
}

func TestVectors(t *testing.T) {
	covered := map[Type]bool{}
	for _, v := range vectors {
		covered[v.message.Type] = true
		t.Run(v.message.Type.String(), func(t *testing.T) {
			wire := testenv.Hex(v.hex)
			if got, err := v.message.MarshalBinary(); err != nil || !bytes.Equal(got, wire) {
				t.Errorf("encoded %x, %v; want %x", got, err, wire)
			}
			var got Message
			if err := got.UnmarshalBinary(wire); err != nil || got != v.message {
				t.Errorf("decoded %+v, %v; want %+v", got, err, v.message)
			}
			dissected := Dissect(wire)
			built, err := Build(dissected.Name, dissected.Values())
			if err != nil {
				t.Fatal(err)
			}
			if built.DecimalIEIs = v.message.DecimalIEIs; *built != v.message {
				t.Errorf("through named fields: %+v", built)
			}
		})
	}
	if len(covered) != len(Layouts()) {
		t.Errorf("vectors cover %d of %d types", len(covered), len(Layouts()))
	}
}

func TestOptionalElements(t *testing.T) {
	for name, c := range map[string]struct {
		tail           string
		confirm, probe bool
		unknown        string
	}{
		"out of order":        {"81 80", true, true, ""},
		"repeated":            {"80 80", true, false, "80"},
		"unknown, one octet":  {"9f 80", true, false, "9f"},
		"unknown TLV":         {"21 02 8081 81", false, true, "21028081"},
		"unknown TLV-E":       {"7a 0001 81 80", true, false, "7a000181"},
		"cut short":           {"80 21 05 81", true, false, "210581"},
		"cut in its length":   {"80 7a 00", true, false, "7a00"},
		"decimal, not as TLV": {"50 81", true, true, ""},
	} {
		var m Message
		err := m.UnmarshalBinary(testenv.Hex(hexAnnouncement + c.tail))
		if err != nil || m.ConfirmMode != c.confirm || m.ProbeResponse != c.probe || m.Unknown != string(testenv.Hex(c.unknown)) {
			t.Errorf("%s: confirm %v, probe %v, unknown %x, %v", name, m.ConfirmMode, m.ProbeResponse, m.Unknown, err)
		}
	}
}

func TestMalformed(t *testing.T) {
	for hex, want := range map[string]string{
		"":                                     "offset 0: the datagram is empty",
		"00":                                   "offset 0: message type 0 is reserved",
		"17 00":                                "offset 0: message type 23 is reserved",
		"01":                                   "offset 1: MCPTT group ID is missing",
		"01 00":                                "offset 1: MCPTT group ID is cut short in its length",
		"01 0000":                              "offset 1: MCPTT group ID is empty",
		"01 0007 7369":                         "offset 1: MCPTT group ID is cut short: 2 of 7 octets",
		"03 12":                                "offset 1: Call identifier is cut short: 1 of 2 octets",
		"03 1234 07" + hexG + hexB:             "offset 3: Call type 7 is reserved",
		"03 1234 05" + hexG + hexB:             "offset 3: Call type private does not fit a GROUP CALL ACCEPT",
		"0b 1234 05" + hexA + hexB:             "offset 3: Reason 5 is reserved",
		"08 1234 02 05" + hexA + hexB + hexSDP: "offset 3: Commencement mode 2 is reserved",
		"15":                                   "offset 1: Carried message is missing",
	} {
		if err := new(Message).UnmarshalBinary(testenv.Hex(hex)); err == nil || err.Error() != want {
			t.Errorf("%q: %v, want %s", hex, err, want)
		}
	}
}

func TestUnencodable(t *testing.T) {
	for want, m := range map[string]Message{
		"needs group-id":           {Type: GroupCallProbe},
		"group-id of GROUP":        {Type: GroupCallProbe, GroupID: strings.Repeat("x", 1<<16)},
		"call-start-time of GROUP": announced(func(m *Message) { m.StartTime = 1 << 40 }),
		"message type 40":          {Type: 40},
	} {
		if _, err := m.MarshalBinary(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%v, want %q", err, want)
		}
	}
}

// Whatever is done to a message, its fields tile the octets that were read, and
// what decodes encodes to something that decodes to the same.
func TestDamagedMessages(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		wire := testenv.Hex(rapid.SampledFrom(vectors).Draw(t, "vector").hex)
		wire[rapid.IntRange(0, len(wire)-1).Draw(t, "at")] = rapid.Byte().Draw(t, "octet")
		wire = append(wire, rapid.SliceOfN(rapid.Byte(), 0, 8).Draw(t, "tail")...)
		dissected, offset := Dissect(wire), 1
		for _, f := range dissected.Fields {
			if f.Offset != offset {
				t.Fatalf("%s at %d, want %d", f.Name, f.Offset, offset)
			}
			offset += f.Size
		}
		var first, second Message
		if err := first.UnmarshalBinary(wire); (err == nil) != (dissected.Err == nil) {
			t.Fatalf("decoding says %v, dissecting %v", err, dissected.Err)
		} else if err != nil {
			return
		}
		again, err := first.MarshalBinary()
		if err != nil || offset != len(wire) || second.UnmarshalBinary(again) != nil || first != second {
			t.Fatalf("%x became %x (%v)", wire, again, err)
		}
	})
}

func TestJSON(t *testing.T) {
	m := Dissect(testenv.Hex("11" + hexG + hexA + "0002 1b22 78 0002 0102 9f a0"))
	want := `{"group-id":"sip:g@x","originating-user-id":"sip:a@x","organization-name":"\u001b\"","user-location":"0102","unknown":["9f","a0"]}`
	if got := string(m.JSON()); got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
	if got := m.Fields[2].Format(field.Value{Text: "\x1b[2J"}); got != `\x1b[2J` {
		t.Errorf("printed as %q", got)
	}
}
