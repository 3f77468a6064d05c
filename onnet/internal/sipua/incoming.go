package sipua

import (
	"crypto/rand"
	"fmt"
	"slices"
	"strings"

	"github.com/emiago/sipgo/sip"

	"example.com/mcptt/internal/core/loop"
	"example.com/mcptt/internal/wire/mcsip"
)

// An Incoming is a request and its server transaction.
type Incoming struct {
	*mcsip.Message
	Flow Flow
	// Tag is the To tag of the responses.
	Tag string
	// Answer is the status of the final response, or 0 before that.
	Answer int
	// Acknowledges is, for an ACK, the INVITE that it belongs to, or nil.
	Acknowledges *Incoming
	// Cancelled, if set, hears that a CANCEL has ended the INVITE.
	Cancelled func()

	endpoint   *Endpoint
	request    *sip.Request
	tx         *sip.ServerTx
	acked      bool
	outOfOrder bool
	rseq       uint32
	repeat     *loop.Timer // of a 2xx or a reliable 1xx, which the transaction leaves to its user
}

func newTag() string { return strings.ToLower(rand.Text()[:12]) }

func (e *Endpoint) request(m *mcsip.Message, request *sip.Request, flow Flow) {
	in := &Incoming{Message: m, Flow: flow, Tag: m.ToTag, endpoint: e, request: request}
	key, err := sip.ServerTxKeyMake(request)
	if err != nil {
		e.handler.Stray(m, flow)
		return
	}
	known := e.find(func(other *Incoming) bool { return other.tx.Key() == key })
	switch {
	case request.IsAck():
		e.ack(in, known)
		return
	case known != nil:
		_ = known.tx.Receive(request) // it fails only for another method, which has another key
		return
	case in.Tag == "":
		in.Tag = newTag()
	}
	back := flow
	if via := request.Via(); !via.Params.Has("rport") {
		back = flow.atPort(via.Port)
	}
	in.tx = sip.NewServerTx(key, request, &channel{endpoint: e, flow: back}, quiet)
	_ = in.tx.Init() // it cannot fail
	if e.incoming = append(e.incoming, in); len(e.incoming) > maxTransactions {
		e.incoming[0].forget()
		e.incoming = slices.Delete(e.incoming, 0, 1)
	}
	if request.IsCancel() {
		e.cancel(in)
	} else {
		e.handler.Request(in)
	}
}

func (e *Endpoint) find(is func(*Incoming) bool) *Incoming {
	for _, in := range slices.Backward(e.incoming) {
		if is(in) {
			return in
		}
	}
	return nil
}

// ack passes on the first ACK of an INVITE. That of a 2xx has a branch of its own.
func (e *Endpoint) ack(ack, invite *Incoming) {
	if invite == nil {
		invite = e.find(func(in *Incoming) bool {
			return in.request.IsInvite() && in.Answer/100 == 2 && in.CallID == ack.CallID && in.CSeq == ack.CSeq
		})
	}
	if invite != nil && invite.Answer != 0 {
		if invite.acked {
			return
		}
		invite.acked, ack.Acknowledges = true, invite
		invite.stopRepeating()
		_ = invite.tx.Receive(ack.request) // an ACK is always welcome
	}
	e.handler.Request(ack)
}

func (e *Endpoint) cancel(cancel *Incoming) {
	invite := e.find(func(in *Incoming) bool { return in.request.IsInvite() && in.Branch == cancel.Branch })
	if invite == nil {
		cancel.Reply(sip.StatusCallTransactionDoesNotExists, nil)
		return
	}
	cancel.Tag = invite.Tag
	cancel.Reply(sip.StatusOK, nil)
	if invite.Answer == 0 {
		if invite.Reply(sip.StatusRequestTerminated, nil); invite.Cancelled != nil {
			invite.Cancelled()
		}
	}
}

// Respond sends a response, with content that may be nil. A provisional one
// that requires 100rel gets its RSeq, and is repeated until its PRACK comes.
func (in *Incoming) Respond(status int, content *mcsip.Content) error {
	if in.tx == nil || in.Answer != 0 {
		return fmt.Errorf("the %s awaits no response", in.Name)
	}
	if content == nil {
		content = &mcsip.Content{}
	}
	reliable := status < 200 && mcsip.Contains(content.Require, mcsip.Reliable)
	if reliable {
		in.rseq++
		content.RSeq = in.rseq
	}
	response := sip.NewResponseFromRequest(in.request, status, mcsip.Phrase(status), nil)
	if in.ToTag == "" && status != sip.StatusTrying {
		response.To().Params.Add("tag", in.Tag)
	}
	response.RemoveHeader("Content-Length") // so that it comes last
	content.AddTo(response, in.endpoint.sentBy(in.Flow))
	if in.stopRepeating(); status >= 200 {
		in.Answer = status
	}
	if err := in.tx.Respond(response); err != nil {
		return err
	}
	if reliable || in.request.IsInvite() && response.IsSuccess() {
		in.startRepeating(response)
	}
	return in.endpoint.flush()
}

// Reply is Respond for a caller that has no use for the error.
func (in *Incoming) Reply(status int, content *mcsip.Content) {
	if err := in.Respond(status, content); err != nil {
		in.endpoint.host.Warn(err)
	}
}

// ReplyMalformed refuses a request that has an Err.
func (in *Incoming) ReplyMalformed() {
	status := sip.StatusBadRequest
	if in.outOfOrder {
		status = sip.StatusInternalServerError
	}
	in.Reply(status, &mcsip.Content{Warning: in.Err.Reason})
}

// extensions are the option tags that a request may require.
var extensions = []string{mcsip.Timer, mcsip.Reliable, mcsip.PathTag, mcsip.TargetDialog, mcsip.NoReferSub, "resource-priority"}

// RefuseExtensions answers 420 if the request requires what we do not know, and
// returns that (RFC 3261 8.2.2.3).
func (in *Incoming) RefuseExtensions() (unknown []string) {
	unknown = slices.DeleteFunc(slices.Clone(in.Require), func(tag string) bool { return mcsip.Contains(extensions, tag) })
	if len(unknown) > 0 {
		in.Reply(sip.StatusBadExtension, &mcsip.Content{Unsupported: unknown})
	}
	return unknown
}

// RefuseInterval answers 422 if the request asks for a session shorter than both
// 90 s and our own interval, and reports that (RFC 4028 9).
func (in *Incoming) RefuseInterval(own uint32) bool {
	const intervalTooSmall = 422
	least := min(90, own)
	short := in.knowsTimer() && in.SessionExpires != 0 && in.SessionExpires < least
	if short {
		in.Reply(intervalTooSmall, &mcsip.Content{MinSE: fmt.Sprint(least)})
	}
	return short
}

func (in *Incoming) knowsTimer() bool {
	return mcsip.Contains(in.Supported, mcsip.Timer) || mcsip.Contains(in.Require, mcsip.Timer)
}

// Pracked reports whether a PRACK is for the reliable response that awaits one,
// and then stops repeating that (RFC 3262).
func (in *Incoming) Pracked(prack *Incoming) bool {
	if in.Answer != 0 || in.repeat == nil || !slices.Equal(strings.Fields(prack.RAck), strings.Fields(rack(in.rseq, in.CSeq))) {
		return false
	}
	in.stopRepeating()
	return true
}

func rack(rseq, cseq uint32) string { return fmt.Sprintf("%d %d INVITE", rseq, cseq) }

func (in *Incoming) startRepeating(response *sip.Response) {
	l, interval := in.endpoint.host.Loop, sip.T1
	end := l.Now() + 64*sip.T1
	in.repeat = l.After(interval, func() {
		if l.Now() < end {
			_ = in.tx.Connection().WriteMsg(response) // it only queues
			if interval *= 2; response.IsSuccess() {  // RFC 3262 has no such cap
				interval = min(interval, sip.T2)
			}
			in.repeat.Reset(interval)
		}
	})
}

func (in *Incoming) stopRepeating() {
	if in.repeat != nil {
		in.repeat.Stop()
		in.repeat = nil
	}
}

func (in *Incoming) forget() {
	in.stopRepeating()
	in.tx.Terminate()
}
