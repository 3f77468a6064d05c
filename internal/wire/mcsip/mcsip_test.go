package mcsip

import (
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/emiago/sipgo/sip"
	"pgregory.net/rapid"
)

const head = `INVITE sip:mcvideo@x SIP/2.0
v: SIP/2.0/TCP 192.0.2.1;branch=z9hG4bK1
f: "A, the user" <sip:a@x>;TAG=1
t: sip:mcvideo@x
i: one
CSeq: 2 INVITE
`

// An INVITE with short names, folding, lists, and bare and foreign elements.
var sample = whole(head+`m: <sip:a@192.0.2.1>;+G.3GPP.MCVideo;+g.3gpp.mcptt="FALSE";+g.3gpp.icsi-ref="urn%3Aa,
 urn%3ab"
a: *;+g.3gpp.mcvideo;+g.3gpp.icsi-ref="urn%3Aa,urn%3Ab";explicit;require, *;+g.other;require
k: 100rel,timer
x: 90 ; Refresher = UAC
c: Multipart/Mixed; boundary="b 1"
`, `
--b 1
Content-Type: application/sdp
Content-Length: 0

v=0
o=- 1 7 IN IP4 192.0.2.1
c=IN IP4 192.0.2.1
m=audio 2 RTP/AVP 0 99
a=rtpmap:99 amr-wb/16000
m=video 0 RTP/AVP 100
m=application 6 udp MCVideo
c=IN IP6 2001:db8::1
a=fmtp:MCVideo mc_queueing:mc_priority=5; mc_implicit_request
--b 1
Content-Type: application/vnd.3gpp.mcvideo-info+xml

<?xml version="1.0" encoding="ISO-8859-1"?>
<mcvideoinfo xmlns="urn:3gpp:ns:mcvideoInfo:1.0"><mcvideo-Params>
<imminentperil-ind> 1 </imminentperil-ind><emergency-ind xmlns="urn:other">true</emergency-ind>
<mcvideo-request-uri type="Normal"><mcvideoURI>sip:g&amp;h@x</mcvideoURI></mcvideo-request-uri>
</mcvideo-Params></mcvideoinfo>
--b 1--`)

func whole(head, body string) []byte {
	crlf := strings.NewReplacer("\n", "\r\n").Replace
	return fmt.Appendf(nil, "%sl: %d\r\n\r\n%s", crlf(head), len(crlf(body)), crlf(body))
}

func TestReadsLeniently(t *testing.T) {
	const want = `{"method":"INVITE","request-uri":"sip:mcvideo@x","branch":"z9hG4bK1","from":"sip:a@x","from-tag":"1","to":"sip:mcvideo@x",` +
		`"call-id":"one","cseq":2,"contact":"sip:a@192.0.2.1","feature-tags":["g.3gpp.mcvideo","urn:a","urn:b"],` +
		`"accept-contact":["g.3gpp.mcvideo","urn:a","urn:b"],"supported":["100rel","timer"],"session-expires":90,"refresher":"uac",` +
		`"bodies":["application/sdp","application/vnd.3gpp.mcvideo-info+xml"],"media":["audio","video","application"],` +
		`"audio-codec":"AMR-WB","audio-address":"192.0.2.1:2","control":"MCVideo","control-address":"[2001:db8::1]:6",` +
		`"control-fmtp":"mc_queueing;mc_priority=5;mc_implicit_request","mc-queueing":true,"mc-implicit-request":true,` +
		`"mcvideo-request-uri":"sip:g\u0026h@x","imminentperil-ind":"true"}`
	if m := Dissect(sample); m.Err != nil || m.Name != "INVITE" || string(m.JSON()) != want {
		t.Errorf("%s, %v\n got %s\nwant %s", m.Name, m.Err, m.JSON(), want)
	}
}

func TestInfoIsWrittenInSchemaOrder(t *testing.T) {
	info := Info{Service: MCPTT, Alert: True, Emergency: True, CallingGroup: "sip:<l>@x", SessionType: Chat}
	const want = `<?xml version="1.0" encoding="UTF-8"?>
<mcpttinfo xmlns="urn:3gpp:ns:mcpttInfo:1.0"><mcptt-Params>
<session-type>chat</session-type>
<mcptt-calling-group-id type="Normal"><mcpttURI>sip:&lt;l&gt;@x</mcpttURI></mcptt-calling-group-id>
<emergency-ind type="Normal"><mcpttBoolean>true</mcpttBoolean></emergency-ind>
<alert-ind type="Normal"><mcpttBoolean>true</mcpttBoolean></alert-ind>
</mcptt-Params></mcpttinfo>
`
	if got := strings.ReplaceAll(string(info.marshal()), "\r\n", "\n"); got != want {
		t.Errorf("got\n%s", got)
	}
}

func TestValueCannotForgeAHeader(t *testing.T) {
	m, err := sip.ParseMessage(whole(head, ""))
	if err != nil {
		t.Fatal(err)
	}
	(&Content{Warning: "1\r\nRequire: x", AnswerMode: "Auto\r\nRequire: x"}).AddTo(m, "host")
	if got := Parse([]byte(m.String()), true); got.Err != nil || got.Require != nil {
		t.Errorf("%v, Require %q", got.Err, got.Require)
	}
}

func TestFrameAtEveryCut(t *testing.T) {
	stream := slices.Concat(sample, sample)
	for cut := range len(stream) {
		want := 0
		if cut >= len(sample) {
			want = len(sample)
		}
		if got := Frame(stream[:cut]); got != want {
			t.Fatalf("%d octets: size %d, want %d", cut, got, want)
		}
	}
	if endless := []byte(head[:20] + strings.Repeat("a", MaxSize)); Frame(endless) != len(endless) {
		t.Error("a line past the limit is still awaited")
	}
}

// damaged checks what the users of a message count on, whatever it holds.
func damaged(t interface{ Fatalf(string, ...any) }, data []byte) {
	m := Parse(data, true)
	if m.Err == nil && (m.SIP == nil || m.Name == "" || m.CallID == "") {
		t.Fatalf("no error, but %+v", m)
	}
	if size := Frame(data); size > len(data) || m.Err == nil && size == 0 {
		t.Fatalf("size %d of %d", size, len(data))
	}
	if request, ok := m.SIP.(*sip.Request); ok && sip.NewResponseFromRequest(request, 400, "Bad", nil).String() == "" {
		t.Fatalf("it cannot be answered")
	}
	if !SameURI(m.Contact, m.Contact) || !SameURI(m.RequestURI, m.RequestURI) {
		t.Fatalf("a URI differs from itself")
	}
	if again := Parse(data, true); !reflect.DeepEqual(m.Dissected(), again.Dissected()) {
		t.Fatalf("it is read in two ways")
	}
}

func TestDamage(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		data := slices.Clone(sample)
		for range rapid.IntRange(1, 4).Draw(t, "edits") {
			at := rapid.IntRange(0, len(data)-8).Draw(t, "at")
			with := rapid.SliceOfN(rapid.SampledFrom([]byte("<>\";:,=@%- \r\n\x00\xff9")), 0, 3).Draw(t, "with")
			data = slices.Replace(data, at, at+rapid.IntRange(0, 7).Draw(t, "cut"), with...)
		}
		damaged(t, data)
	})
}

// FuzzAffiliation checks that what a client publishes stays text in the NOTIFY.
func FuzzAffiliation(f *testing.F) {
	f.Add((&Affiliation{Service: MCPTT, User: "sip:a@x", ClientID: `"`, Groups: []string{"<g>"}, PublishID: "&"}).Document().Body)
	f.Fuzz(func(t *testing.T, body []byte) {
		published, err := ParseAffiliation(MCPTT, body)
		if err != nil || published.ClientID == "" {
			return
		}
		if notified, err := ParseAffiliation(MCPTT, published.Document().Body); err != nil || !reflect.DeepEqual(notified, published) {
			t.Errorf("%+v became %+v, %v", published, notified, err)
		}
	})
}

func FuzzParse(f *testing.F) {
	f.Add(sample)
	f.Fuzz(func(t *testing.T, data []byte) { damaged(t, data) })
}
