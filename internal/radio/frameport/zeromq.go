package frameport

import (
	"context"
	"errors"
	"net"
	"sync"
	"sync/atomic"
	"time"

	"github.com/go-zeromq/zmq4"
)

const (
	sendQueue = 1024 // frames; the longest packet in the smallest blocks fits
	// patience is how long the peer may take over a handshake or a write.
	timeout = 2 * time.Second
)

var errBehind = errors.New("the peer does not keep up")

// A zeroMQ port is a connection for each direction. It uses zmq4's connections
// and not its sockets, which block when the peer is away and do not tell of it.
type zeroMQ struct {
	tx, rx  *socket
	queue   chan []byte
	opened  atomic.Bool
	stop    context.CancelFunc
	writer  sync.WaitGroup
	sockets sync.WaitGroup
}

// A socket keeps one endpoint connected, to one peer at a time.
type socket struct {
	endpoint
	kind     zmq4.SocketType
	listener net.Listener
	status   *status
	receive  func(zmq4.Msg)
	conn     atomic.Pointer[zmtpConn]
}

func openZeroMQ(a address, c Config) (Port, error) {
	ctx, stop := context.WithCancel(context.Background())
	z := &zeroMQ{queue: make(chan []byte, sendQueue), stop: stop}
	// A subscriber filters for itself, so a publisher may ignore what it is told.
	z.tx = &socket{endpoint: a.tx, kind: zmq4.Pub, receive: func(zmq4.Msg) {}}
	z.rx = &socket{endpoint: a.rx, kind: zmq4.Sub, receive: func(m zmq4.Msg) {
		if z.opened.Load() {
			c.Receive(parsePDU(m.Bytes()))
		}
	}}
	if a.scheme == schemePushPull {
		z.tx.kind, z.rx.kind = zmq4.Push, zmq4.Pull
	}
	if err := z.connect(ctx, c); err != nil {
		return nil, errors.Join(err, z.Close())
	}
	time.Sleep(pause) // for the subscriptions to arrive
	z.opened.Store(true)
	z.writer.Go(z.write)
	return z, nil
}

func (z *zeroMQ) connect(ctx context.Context, c Config) (err error) {
	deadline := time.Now().Add(c.Timeout)
	for _, s := range []*socket{z.tx, z.rx} {
		if s.status = newStatus(errNoAnswer, c.Changed); s.listen {
			s.status.set(errNobody)
			if s.listener, err = net.Listen("tcp", s.address); err != nil {
				return cannotListen(s.address, err)
			}
		}
		z.sockets.Go(func() { s.run(ctx) })
	}
	for _, s := range []*socket{z.tx, z.rx} {
		if s.listen {
			continue
		}
		if err := s.status.await(deadline); err != nil {
			return z.explain(s, err)
		}
	}
	return nil
}

// explain tells the usual mistakes apart, for a socket that found no peer.
func (z *zeroMQ) explain(s *socket, err error) *Problem {
	wrong, shook := errors.AsType[*handshakeError](err)
	if !shook {
		p := unreachable(s.address, err)
		if s == z.tx && z.rx.status.get() == nil {
			p.Mend = "port RX answers, so check port TX: set the flowgraph's source block to bind, or add ?listen=tx"
		}
		return p
	}
	p := &Problem{s.address + ": " + err.Error(), "check that a ZMQ Message block of the flowgraph has that port"}
	switch wrong.theirs {
	case s.kind:
		p.Mend = "swap the ports: offnet sends to the first, and receives from the second"
	case zmq4.Pub, zmq4.Sub:
		p.Mend = "use " + schemePubSub + "://"
	case zmq4.Push, zmq4.Pull:
		p.Mend = "use " + schemePushPull + "://"
	}
	return p
}

func (s *socket) run(ctx context.Context) {
	for {
		err := s.serve(ctx)
		if ctx.Err() != nil {
			return
		}
		s.status.set(cause(err))
		select {
		case <-ctx.Done():
		case <-time.After(pause):
		}
	}
}

// serve makes one connection, and returns why it ended.
func (s *socket) serve(ctx context.Context) (err error) {
	var tcp net.Conn
	if s.listen {
		tcp, err = s.listener.Accept()
	} else {
		tcp, err = (&net.Dialer{Timeout: timeout}).DialContext(ctx, "tcp", s.address)
	}
	if err != nil {
		return err
	}
	fresh := time.Now().Add(pause)
	hangUp := func() { _ = tcp.Close() } // whatever was written has been reported on
	defer hangUp()
	defer context.AfterFunc(ctx, hangUp)()
	conn, err := handshake(tcp, s.kind, s.listen)
	if err != nil {
		return err
	}
	if s.kind == zmq4.Push {
		time.Sleep(pause) // another offnet would take what comes sooner for stale
	}
	s.conn.Store(conn)
	s.status.set(nil)
	for {
		m, err := conn.receive()
		if err != nil {
			return err
		}
		// What a PUSH socket has kept while nobody listened comes first, and is stale.
		if s.kind != zmq4.Pull || time.Now().After(fresh) {
			s.receive(m)
		}
	}
}

func (z *zeroMQ) Send(frame []byte) error {
	if err := z.tx.status.get(); err != nil {
		return err
	}
	select {
	case z.queue <- frame:
		return nil
	default:
		return errBehind
	}
}

// write hangs up when it fails, which has the socket report the peer as lost.
func (z *zeroMQ) write() {
	for frame := range z.queue {
		if conn := z.tx.conn.Load(); conn.send(buildPDU(frame)) != nil {
			_ = conn.tcp.Close()
		}
	}
}

// Close first sends what is queued.
func (z *zeroMQ) Close() (err error) {
	close(z.queue)
	impatient := time.AfterFunc(timeout, z.stop)
	z.writer.Wait()
	impatient.Stop()
	z.stop()
	for _, s := range []*socket{z.tx, z.rx} {
		if s.listener != nil {
			err = errors.Join(err, s.listener.Close())
		}
	}
	z.sockets.Wait()
	return err
}
