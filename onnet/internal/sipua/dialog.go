package sipua

import (
	"cmp"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"time"

	"github.com/emiago/sipgo/sip"

	"example.com/mcptt/internal/core/field"
	"example.com/mcptt/internal/core/loop"
	"example.com/mcptt/internal/wire/mcsip"
	"example.com/mcptt/internal/wire/sdp"
)

// A Dialog is a series of requests between two parties, with its session timer.
type Dialog struct {
	Flow                Flow
	CallID              string
	LocalTag, RemoteTag string
	// Expired, if set, hears that the session was not refreshed in time.
	Expired func()

	endpoint              *Endpoint
	local, remote, target string
	routes                []string // the route set, from the nearest proxy on
	confirmed             bool     // the route set is final
	cseq, remoteCSeq      uint32
	sdp                   *sdp.Description // the last that we sent
	contact               string           // our own, with its feature tags
	tags                  []string
	timer                 *loop.Timer
}

// NewDialog returns a dialog whose first request will go to the target.
func (e *Endpoint) NewDialog(flow Flow, from, to, target string) *Dialog {
	return &Dialog{Flow: flow, CallID: newTag() + newTag(), LocalTag: newTag(), endpoint: e, local: from, remote: to, target: target}
}

// Dialog returns the dialog that answering the request sets up.
func (in *Incoming) Dialog() *Dialog {
	return &Dialog{
		Flow: in.Flow.nextHop(in.RecordRoute, in.Contact), CallID: in.CallID, LocalTag: in.Tag, RemoteTag: in.FromTag,
		endpoint: in.endpoint, local: in.To, remote: in.From, target: cmp.Or(in.Contact, in.From),
		routes: in.RecordRoute, confirmed: true, remoteCSeq: in.CSeq,
	}
}

// Has reports whether a request belongs to the dialog.
func (d *Dialog) Has(request *Incoming) bool {
	return request.CallID == d.CallID && request.ToTag == d.LocalTag && request.FromTag == d.RemoteTag
}

// Admit takes a request of the dialog, and gives it an Err if it is out of order
// (RFC 3261 12.2.2).
func (d *Dialog) Admit(request *Incoming) {
	switch {
	case request.Method == string(sip.ACK) || request.Err != nil:
	case request.CSeq < d.remoteCSeq:
		request.Err, request.outOfOrder = field.Errorf(0, "its CSeq %d is lower than the %d before it", request.CSeq, d.remoteCSeq), true
	default:
		d.remoteCSeq = request.CSeq
		d.retarget(request.Contact, request.Name == mcsip.ReInvite || request.Name == string(sip.UPDATE) || request.Name == string(sip.SUBSCRIBE))
	}
}

// IsRouted reports whether a proxy has asked to stay in the dialog.
func (d *Dialog) IsRouted() bool { return len(d.routes) > 0 }

// learn takes a response to an INVITE (RFC 3261 12.1.2).
func (d *Dialog) learn(response *mcsip.Message) {
	if d.RemoteTag = cmp.Or(response.ToTag, d.RemoteTag); !d.confirmed {
		d.routes, d.confirmed = slices.Clone(response.RecordRoute), response.Status >= 200
		slices.Reverse(d.routes)
	}
	d.retarget(response.Contact, true)
}

func (d *Dialog) retarget(contact string, refreshes bool) {
	if refreshes && contact != "" && contact != "*" {
		d.target, d.Flow = contact, d.Flow.nextHop(d.routes, contact)
	}
}

// Send sends the next request. The content and the function may be nil.
func (d *Dialog) Send(method sip.RequestMethod, content *mcsip.Content, responded func(*mcsip.Message)) (*Outgoing, error) {
	d.cseq++
	d.keepContact(content)
	d.numberSDP(content)
	branch := sip.GenerateBranch()
	request, err := d.build(method, d.cseq, branch, content)
	// The dialog then stays on TCP, so that a long request cannot overtake a short one.
	if err == nil && !d.Flow.TCP && d.endpoint.needsTCP(d.Flow, len(request.String())) {
		d.Flow.TCP = true
		request, err = d.build(method, d.cseq, branch, content)
	}
	if err != nil {
		return nil, err
	}
	return d.endpoint.start(d, request, responded)
}

// Respond answers a request of the dialog.
func (d *Dialog) Respond(request *Incoming, status int, content *mcsip.Content) error {
	d.numberSDP(content)
	return request.Respond(status, content)
}

// numberSDP gives an SDP its version, which rises only with a change (RFC 3264 8).
func (d *Dialog) numberSDP(sent *mcsip.Content) {
	if sent == nil || sent.SDP == nil {
		return
	}
	if sent.SDP.Version = 1; d.sdp != nil {
		if sent.SDP.Version = d.sdp.Version; !reflect.DeepEqual(sent.SDP, d.sdp) {
			sent.SDP.Version++
		}
	}
	d.sdp = sent.SDP
}

// keepContact notes our Contact, which a refresh must repeat (RFC 3311 5.1).
func (d *Dialog) keepContact(sent *mcsip.Content) {
	if sent != nil && sent.Contact != "" {
		d.contact, d.tags = sent.Contact, sent.Tags
	}
}

func (d *Dialog) build(method sip.RequestMethod, cseq uint32, branch string, content *mcsip.Content) (*sip.Request, error) {
	var target sip.Uri
	requestURI, routes := route(d.routes, d.target)
	if err := sip.ParseUri(requestURI, &target); err != nil {
		return nil, fmt.Errorf("cannot send %s to %.80q: %w", method, requestURI, err)
	}
	to, sentBy := "<"+d.remote+">", d.endpoint.sentBy(d.Flow)
	if d.RemoteTag != "" {
		to += ";tag=" + d.RemoteTag
	}
	request := sip.NewRequest(method, target)
	for _, h := range [][2]string{
		{"Via", fmt.Sprintf("SIP/2.0/%s %s;branch=%s;rport", d.Flow.Transport(), sentBy, branch)},
		{"Max-Forwards", "70"},
		{"From", "<" + d.local + ">;tag=" + d.LocalTag},
		{"To", to},
		{"Call-ID", d.CallID},
		{"CSeq", fmt.Sprintf("%d %s", cseq, method)},
	} {
		request.AppendHeader(sip.NewHeader(h[0], h[1]))
	}
	if len(routes) > 0 {
		request.AppendHeader(sip.NewHeader("Route", strings.Join(routes, ", ")))
	}
	cmp.Or(content, &mcsip.Content{}).AddTo(request, sentBy)
	return request, nil
}

// The refreshers of a session.
const (
	UAC = "uac"
	UAS = "uas"
)

// AnswerTimer puts the session timer into the 2xx for a request, and starts it
// (RFC 4028). The interval and the refresher are for a request that names none.
func (d *Dialog) AnswerTimer(request *Incoming, answer *mcsip.Content, seconds uint32, refresher string) {
	if !request.knowsTimer() {
		return
	}
	d.keepContact(answer)
	answer.Require = []string{mcsip.Timer}
	answer.SessionExpires, answer.Refresher = cmp.Or(request.SessionExpires, seconds), cmp.Or(request.Refresher, refresher)
	d.startTimer(answer.SessionExpires, answer.Refresher == UAS)
}

// AdoptTimer starts the session timer that a 2xx names, or else stops it.
func (d *Dialog) AdoptTimer(response *mcsip.Message) {
	d.startTimer(response.SessionExpires, response.Refresher != UAS)
}

func (d *Dialog) startTimer(seconds uint32, refreshes bool) {
	if d.End(); seconds == 0 {
		return
	}
	l, interval := d.endpoint.host.Loop, time.Duration(seconds)*time.Second
	if !refreshes {
		d.timer = l.After(interval-min(32*time.Second, interval/3), d.expire)
		return
	}
	d.timer = l.After(interval/2, func() {
		refresh := &mcsip.Content{Contact: d.contact, Tags: d.tags, Supported: []string{mcsip.Timer}, SessionExpires: seconds, Refresher: UAC}
		_, err := d.Send(sip.UPDATE, refresh, func(response *mcsip.Message) {
			switch {
			case d.timer == nil: // the dialog has ended meanwhile
			case response.Status/100 == 2:
				d.AdoptTimer(response)
			case response.Status == sip.StatusRequestTimeout, response.Status == sip.StatusCallTransactionDoesNotExists:
				d.expire()
			}
		})
		if err != nil {
			d.endpoint.host.Warn(err)
			d.expire()
		}
	})
}

func (d *Dialog) expire() {
	if d.Expired != nil {
		d.Expired()
	}
}

// End stops the session timer.
func (d *Dialog) End() {
	if d.timer != nil {
		d.timer.Stop()
		d.timer = nil
	}
}
