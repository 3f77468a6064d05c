package sipua

import (
	"errors"
	"slices"

	"github.com/emiago/sipgo/sip"

	"example.com/mcptt/internal/wire/mcsip"
)

// An Outgoing is a request and its client transaction.
type Outgoing struct {
	*mcsip.Message
	// Answer is the status of the final response, or 0 before that.
	Answer int

	dialog    *Dialog
	origin    Dialog // as it was when the request left
	tx        *sip.ClientTx
	channel   *channel
	responded func(*mcsip.Message)
	acked     bool
	status    int    // of the last response
	rseq      uint32 // the highest so far
}

// TimedOut reports whether a response stands for none having come.
func TimedOut(response *mcsip.Message) bool { return response.SIP == nil }

func (e *Endpoint) start(d *Dialog, request *sip.Request, responded func(*mcsip.Message)) (*Outgoing, error) {
	out := &Outgoing{Message: mcsip.Parse([]byte(request.String()), false), dialog: d, origin: *d, channel: &channel{endpoint: e, flow: d.Flow}, responded: responded}
	request.SetTransport(d.Flow.Transport())
	out.tx = sip.NewClientTx(out.Branch, request, out.channel, quiet)
	out.tx.OnTerminate(func(_ string, err error) {
		if errors.Is(err, sip.ErrTransactionTimeout) {
			e.host.Loop.Post(func() {
				out.pass(&mcsip.Message{Name: mcsip.ResponseName(sip.StatusRequestTimeout), Status: sip.StatusRequestTimeout})
			})
		}
	})
	if err := errors.Join(out.tx.Init(), e.flush()); err != nil {
		out.tx.Terminate()
		return nil, err
	}
	if e.outgoing = append(e.outgoing, out); len(e.outgoing) > maxTransactions {
		e.outgoing[0].tx.Terminate()
		e.outgoing = slices.Delete(e.outgoing, 0, 1)
	}
	return out, nil
}

// receive passes each response on once.
func (out *Outgoing) receive(m *mcsip.Message, response *sip.Response) {
	e := out.channel.endpoint
	if out.Answer != 0 {
		// sipgo would hold the loop up for seconds before it repeats an ACK.
		if out.acked && m.Status >= 200 {
			if err := e.Write(out.channel.flow, out.channel.last); err != nil {
				e.host.Warn(err)
			}
		}
		return
	}
	// The transaction blocks until its user has taken the response.
	done := make(chan struct{})
	go func() {
		defer close(done)
		out.tx.Receive(response)
	}()
	select {
	case <-out.tx.Responses():
		<-done
	case <-done:
		return
	}
	e.flushLater()
	repeated := m.Status == out.status
	if m.Status < 200 && m.IsReliable() { // it may come after the next one (RFC 3262 4)
		repeated, out.rseq = m.RSeq <= out.rseq, max(m.RSeq, out.rseq)
	}
	if !repeated {
		out.status, out.acked = m.Status, out.Method == string(sip.INVITE) && m.Status >= 300
		out.pass(m)
	}
}

func (out *Outgoing) pass(m *mcsip.Message) {
	if out.Answer != 0 {
		return
	}
	if m.Status >= 200 {
		out.Answer = m.Status
	}
	if out.Method == string(sip.INVITE) && m.Status > 100 && m.Status < 300 {
		out.dialog.learn(m)
	}
	if out.responded != nil {
		out.responded(m)
	}
}

// AwaitsAck reports whether the request is an INVITE whose 2xx has had no ACK.
func (out *Outgoing) AwaitsAck() bool {
	return out.Method == string(sip.INVITE) && out.Answer/100 == 2 && !out.acked
}

// Ack acknowledges the 2xx of an INVITE.
func (out *Outgoing) Ack(content *mcsip.Content) error {
	request, err := out.dialog.build(sip.ACK, out.CSeq, sip.GenerateBranch(), content)
	if err != nil {
		return err
	}
	out.acked, out.channel = true, &channel{endpoint: out.channel.endpoint, flow: out.dialog.Flow}
	return errors.Join(out.channel.WriteMsg(request), out.channel.endpoint.flush())
}

// Prack acknowledges a reliable provisional response to an INVITE (RFC 3262).
func (out *Outgoing) Prack(provisional *mcsip.Message, given func(*mcsip.Content), responded func(*mcsip.Message)) (*Outgoing, error) {
	content := &mcsip.Content{RAck: rack(provisional.RSeq, out.CSeq)}
	if given != nil {
		given(content)
	}
	return out.dialog.Send(sip.PRACK, content, responded)
}

// Cancel cancels an INVITE.
func (out *Outgoing) Cancel() error {
	request, err := out.origin.build(sip.CANCEL, out.CSeq, out.Branch, nil)
	if err == nil {
		_, err = out.origin.endpoint.start(&out.origin, request, nil)
	}
	return err
}
