package sdp

import (
	"net/netip"
	"strings"
	"testing"
)

var at = netip.MustParseAddrPort

func TestString(t *testing.T) {
	s := Session{Origin: netip.MustParseAddr("192.0.2.1"), Speech: at("239.1.1.1:5000"), Floor: at("239.1.1.1:5002"), PayloadType: 97, Queueing: true}
	want := `v=0
o=- 1 1 IN IP4 192.0.2.1
s=-
c=IN IP4 239.1.1.1/255
t=0 0
m=audio 5000 RTP/AVP 97
i=speech
a=rtpmap:97 AMR-WB/16000
a=fmtp:97 mode-change-capability=2;max-red=0
a=ptime:20
m=application 5002 udp MCPTT
a=fmtp:MCPTT mc_queueing
`
	if got := s.String(); got != strings.ReplaceAll(want, "\n", "\r\n") {
		t.Errorf("got\n%s", got)
	}
	s.Speech = at("[ff15::1]:5000")
	if got := s.String(); !strings.Contains(got, "c=IN IP6 ff15::1\r\n") {
		t.Errorf("an IPv6 address takes no TTL:\n%s", got)
	}
}

func TestParse(t *testing.T) {
	for text, want := range map[string]Session{
		"v=0\r\no=- 0 0 IN IP4 192.0.2.1\r\ns=-\r\nc=IN IP4 239.1.1.1/255\r\nt=0 0\r\nm=audio 5000 RTP/AVP 97\r\ni=speech\r\na=rtpmap:97 AMR-WB/16000/1\r\n" +
			"a=fmtp:97 mode-change-capability=2;max-red=0\r\na=ptime:20\r\nm=application 5002 udp MCPTT\r\na=fmtp:MCPTT mc_queueing;mc_priority=5\r\n": {
			Speech: at("239.1.1.1:5000"), Floor: at("239.1.1.1:5002"), PayloadType: 97, Codec: AMRWB, Queueing: true,
		},
		"c=IN IP6 ff15::1\nm=application 9 UDP mcptt\nc=IN IP6 ff15::2\na=fmtp:mcptt mc_priority=5:mc_queueing\n" +
			"m=audio 7 RTP/AVP 96 98\na=rtpmap:96 EVS/16000\na=rtpmap:98 amr-wb/16000\na=fmtp:98 max-red=0; octet-align=1": {
			Speech: at("[ff15::1]:7"), Floor: at("[ff15::2]:9"), PayloadType: 98, Codec: AMRWB, OctetAligned: true, Queueing: true,
			further: payloadTypes{1: 1 << (96 - 64)},
		},
		"c=IN IP4 192.0.2.1\nm=audio 7 RTP/AVP 0\nm=application 0 udp MCPTT": {Speech: at("192.0.2.1:7")},
	} {
		if got, err := Parse(text); err != nil || got != want {
			t.Errorf("%q:\n got %+v, %v\nwant %+v", text, got, err, want)
		}
	}
}

func TestParseErrors(t *testing.T) {
	for text, want := range map[string]string{
		"v=0\r\n":                                      "no m=audio",
		"m=audio 7 RTP/AVP 97":                         "no c= line",
		"c=IN IP4 host\nm=audio 7 RTP/AVP 97":          `"host" for an IP address`,
		"c=IN IP4 239.1.1.1\nm=audio 70000 RTP/AVP 97": `"70000" for a port`,
		"c=IN IP4 239.1.1.1\nm=audio 7 RTP/AVP 200":    `"200" for a payload type`,
	} {
		if _, err := Parse(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: %v, want %q", text, err, want)
		}
	}
}

func TestReadDirectionHostAndPlainFormat(t *testing.T) {
	d, err := Read("v=0\no=- 1 1 IN IP4 ue\nc=IN IP4 ue.test\na=sendonly\nm=audio 7 RTP/AVP 96 98\n" +
		"a=rtpmap:96 AMR-WB/16000\na=fmtp:96 crc=1\na=rtpmap:98 AMR-WB/16000\nm=video 9 RTP/AVP 100\na=sendrecv")
	if err != nil {
		t.Fatal(err)
	}
	if audio, video := d.Stream(Audio), d.Stream(Video); audio.Host != "ue.test" || audio.Format != "98" || audio.Direction != "sendonly" || video.Direction != "" {
		t.Errorf("%+v, %+v", audio, video)
	}
	if _, err := Read("v=0\no=- 1 1 IN IP4 ue\nc=IN IP4 192.0.2.300\nm=audio 7 RTP/AVP 96"); err == nil {
		t.Error("a wrong address is taken for a name")
	}
}
