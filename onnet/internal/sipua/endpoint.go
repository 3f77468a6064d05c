package sipua

import (
	"errors"
	"log/slog"
	"net"
	"net/netip"
	"slices"
	"sync"

	"github.com/emiago/sipgo/sip"

	"example.com/mcptt/internal/wire/mcsip"
)

// maxTransactions bounds each of the two tables. The oldest gives way.
const maxTransactions = 256

var quiet = slog.New(slog.DiscardHandler)

// A Handler takes what an endpoint does not settle itself.
type Handler interface {
	// Request gets each new request once. An ACK cannot be answered.
	Request(*Incoming)
	// Stray gets what belongs to no transaction: a response to nothing, or a
	// message too broken to tell.
	Stray(*mcsip.Message, Flow)
}

// An Endpoint is a SIP user agent's port. Its transactions are sipgo's.
type Endpoint struct {
	transport
	handler  Handler
	incoming []*Incoming
	outgoing []*Outgoing

	mu     sync.Mutex
	outbox []outboundMessage // from the transactions, whose timers have goroutines of their own
}

type outboundMessage struct {
	via     *channel
	payload []byte
}

// Listen opens a port for UDP and TCP, or with 0 any free one.
func Listen(host *Host, port uint16, handler Handler) (*Endpoint, error) {
	e := &Endpoint{handler: handler}
	e.transport = transport{host: host, receive: e.dispatch}
	if err := e.listen(port); err != nil {
		return nil, err
	}
	host.own(func() error {
		for _, in := range e.incoming {
			in.forget()
		}
		for _, out := range e.outgoing {
			out.tx.Terminate()
		}
		return nil
	})
	return e, nil
}

// Addr returns where the endpoint listens.
func (e *Endpoint) Addr() netip.AddrPort { return netip.AddrPortFrom(e.host.Addr, e.udp.port) }

// URI returns a URI at which the peer of a flow reaches this endpoint.
func (e *Endpoint) URI(user string, flow Flow) string {
	uri := "sip:" + user + "@" + e.sentBy(flow)
	if flow.TCP {
		uri += ";transport=tcp"
	}
	return uri
}

func (e *Endpoint) sentBy(flow Flow) string {
	local := e.udp.facing(flow.Remote)
	return netip.AddrPortFrom(local.Addr().WithZone(""), local.Port()).String()
}

func (e *Endpoint) dispatch(m *mcsip.Message, flow Flow) {
	switch parsed := m.SIP.(type) {
	case *sip.Request:
		parsed.SetTransport(flow.Transport())
		parsed.SetSource(flow.Remote.String())
		e.request(m, parsed, flow)
	case *sip.Response:
		i := slices.IndexFunc(e.outgoing, func(out *Outgoing) bool { return out.Branch == m.Branch && out.Method == m.Method })
		if i < 0 {
			e.handler.Stray(m, flow)
		} else {
			e.outgoing[i].receive(m, parsed)
		}
	default:
		e.handler.Stray(m, flow)
	}
	e.flushLater()
}

// flush sends what the transactions have written.
func (e *Endpoint) flush() (err error) {
	e.mu.Lock()
	letters := e.outbox
	e.outbox = nil
	e.mu.Unlock()
	for _, l := range letters {
		l.via.last = l.payload
		err = errors.Join(err, e.Write(l.via.flow, l.payload))
	}
	return err
}

// flushLater is flush for what no caller waits for.
func (e *Endpoint) flushLater() {
	if e.host.isClosed() {
		return
	}
	if err := e.flush(); err != nil {
		e.host.Warn(err)
	}
}

// A channel is the sip.Connection of one transaction.
type channel struct {
	endpoint *Endpoint
	flow     Flow
	last     []byte // what was sent last
}

func (c *channel) WriteMsg(m sip.Message) error {
	e := c.endpoint
	e.mu.Lock()
	defer e.mu.Unlock()
	e.outbox = append(e.outbox, outboundMessage{c, []byte(m.String())})
	e.host.Loop.Post(e.flushLater)
	return nil
}

func (c *channel) LocalAddr() net.Addr  { return c.endpoint.udp.LocalAddr() }
func (*channel) Ref(int) int            { return 1 }
func (*channel) TryClose() (int, error) { return 1, nil }
func (*channel) Close() error           { return nil }
