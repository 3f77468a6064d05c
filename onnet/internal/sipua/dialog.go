package sipua

import (
	"cmp"
	"fmt"
	"time"

	"github.com/emiago/sipgo/sip"

	"example.com/mcptt/internal/core/loop"
	"example.com/mcptt/internal/wire/mcsip"
)

// A Dialog is a series of requests between two parties, with its session timer.
// There is no proxy, and so no route set.
type Dialog struct {
	Flow                Flow
	CallID              string
	LocalTag, RemoteTag string
	// Expired, if set, hears that the session was not refreshed in time.
	Expired func()

	endpoint              *Endpoint
	local, remote, target string
	cseq                  uint32
	contact               string // our own, with its feature tags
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
		Flow: in.Flow.Toward(in.Contact), CallID: in.CallID, LocalTag: in.Tag, RemoteTag: in.FromTag,
		endpoint: in.endpoint, local: in.To, remote: in.From, target: cmp.Or(in.Contact, in.From),
	}
}

// Has reports whether a request belongs to the dialog.
func (d *Dialog) Has(request *Incoming) bool {
	return request.CallID == d.CallID && request.ToTag == d.LocalTag && request.FromTag == d.RemoteTag
}

func (d *Dialog) learn(response *mcsip.Message) {
	if d.RemoteTag = cmp.Or(response.ToTag, d.RemoteTag); response.Contact != "" && response.Contact != "*" {
		d.target, d.Flow = response.Contact, d.Flow.Toward(response.Contact)
	}
}

// Send sends the next request. The content and the function may be nil.
func (d *Dialog) Send(method sip.RequestMethod, content *mcsip.Content, responded func(*mcsip.Message)) (*Outgoing, error) {
	d.cseq++
	d.keepContact(content)
	request, err := d.build(method, d.cseq, sip.GenerateBranch(), content)
	if err != nil {
		return nil, err
	}
	return d.endpoint.start(d, request, responded)
}

// keepContact notes our Contact, which a refresh must repeat (RFC 3311 5.1).
func (d *Dialog) keepContact(sent *mcsip.Content) {
	if sent != nil && sent.Contact != "" {
		d.contact, d.tags = sent.Contact, sent.Tags
	}
}

func (d *Dialog) build(method sip.RequestMethod, cseq uint32, branch string, content *mcsip.Content) (*sip.Request, error) {
	var target sip.Uri
	if err := sip.ParseUri(d.target, &target); err != nil {
		return nil, fmt.Errorf("cannot send %s to %.80q: %w", method, d.target, err)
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
	if !mcsip.Contains(request.Supported, mcsip.Timer) && !mcsip.Contains(request.Require, mcsip.Timer) {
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
