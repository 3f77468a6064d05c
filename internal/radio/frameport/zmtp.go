package frameport

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"net"
	"regexp"
	"sync"
	"time"

	"github.com/go-zeromq/zmq4"
	"github.com/go-zeromq/zmq4/security/null"
)

var (
	errHungUp   = errors.New("the peer closed the connection")
	errOversize = fmt.Errorf("the peer sent a message of more than %d octets", maxMessage)
)

var counterparts = map[zmq4.SocketType]zmq4.SocketType{zmq4.Pub: zmq4.Sub, zmq4.Sub: zmq4.Pub, zmq4.Push: zmq4.Pull, zmq4.Pull: zmq4.Push}

type handshakeError struct {
	ours, theirs zmq4.SocketType // the second if the peer named one that does not fit
	cause        string
}

// peerType finds it in zmq4's error, which is the only place that has it.
var peerType = regexp.MustCompile(`peer="([A-Z]+)" not compatible`)

func newHandshakeError(ours zmq4.SocketType, err error) *handshakeError {
	for errors.Unwrap(err) != nil {
		err = errors.Unwrap(err)
	}
	if found := peerType.FindStringSubmatch(err.Error()); found != nil {
		return &handshakeError{ours, zmq4.SocketType(found[1]), "it is a " + found[1] + " socket"}
	}
	return &handshakeError{ours: ours, cause: err.Error()}
}

func (e *handshakeError) Error() string {
	return fmt.Sprintf("no ZeroMQ handshake between our %s socket and what should be a %s socket (%s)", e.ours, counterparts[e.ours], e.cause)
}

// A zmtpConn is one ZeroMQ connection. One goroutine may send while another receives.
type zmtpConn struct {
	tcp *boundedConn
	zmq *zmq4.Conn
	// zmq4 writes a frame in two pieces, and answers a PING while it reads.
	writing sync.Mutex
}

func handshake(tcp net.Conn, kind zmq4.SocketType, server bool) (c *zmtpConn, err error) {
	defer func() {
		// zmq4 panics on metadata that is cut short or names no known socket type.
		if recover() != nil {
			err = errors.New("malformed metadata")
		}
		if err != nil {
			err = newHandshakeError(kind, err)
		}
	}()
	if err := tcp.SetDeadline(time.Now().Add(timeout)); err != nil {
		return nil, err
	}
	const greetingSize = 64
	bounded := &boundedConn{Conn: tcp, in: bufio.NewReader(tcp), left: greetingSize}
	zmq, err := zmq4.Open(bounded, null.Security(), kind, nil, server, nil)
	if err == nil && kind == zmq4.Sub {
		const subscribe = 1 // to the empty prefix: GNU Radio's messages have no topic
		err = zmq.SendMsg(zmq4.NewMsg([]byte{subscribe}))
	}
	if err != nil {
		return nil, err
	}
	return &zmtpConn{tcp: bounded, zmq: zmq}, tcp.SetDeadline(time.Time{})
}

func (c *zmtpConn) send(message []byte) error {
	c.writing.Lock()
	defer c.writing.Unlock()
	return c.zmq.SendMsg(zmq4.NewMsg(message))
}

// next keeps the sender out while it reads a command.
func (c *zmtpConn) next() (zmq4.Msg, error) {
	const command = 0x04
	flags, err := c.tcp.in.Peek(1)
	if err != nil {
		return zmq4.Msg{}, err
	}
	if flags[0]&command != 0 {
		c.writing.Lock()
		defer c.writing.Unlock()
	}
	return c.zmq.RecvMsg()
}

func (c *zmtpConn) receive() (zmq4.Msg, error) {
	for {
		switch m, err := c.next(); {
		case errors.Is(err, io.EOF), errors.Is(err, io.ErrUnexpectedEOF):
			return m, errHungUp
		case errors.Is(err, errOversize):
			return m, errOversize
		case err != nil || m.Type != zmq4.CmdMsg:
			return m, err
		}
	}
}

// A boundedConn follows the frames that zmq4 reads, to refuse a long message
// before zmq4 allocates whatever length it claims. It also limits each write's time.
type boundedConn struct {
	net.Conn
	in      *bufio.Reader
	left    int // octets before the next frame header
	message int // octets in the message's frames so far
}

func (c *boundedConn) Write(p []byte) (int, error) {
	if err := c.SetWriteDeadline(time.Now().Add(timeout)); err != nil {
		return 0, err
	}
	return c.Conn.Write(p)
}

func (c *boundedConn) Read(p []byte) (int, error) {
	if c.left == 0 {
		if err := c.checkFrame(); err != nil {
			return 0, err
		}
	}
	n, err := c.in.Read(p[:min(len(p), c.left)])
	c.left -= n
	return n, err
}

// checkFrame looks at a ZMTP 3 frame header: flags, then a size of 1 or 8 octets.
func (c *boundedConn) checkFrame() error {
	const more, long = 0x01, 0x02
	header, err := c.in.Peek(2)
	if err != nil {
		return err
	}
	size := uint64(header[1])
	if header[0]&long != 0 {
		if header, err = c.in.Peek(9); err != nil {
			return err
		}
		size = binary.BigEndian.Uint64(header[1:])
	}
	c.left = len(header) + int(min(size, maxMessage))
	if c.message += c.left; c.message > maxMessage {
		return errOversize
	}
	if header[0]&more == 0 {
		c.message = 0
	}
	return nil
}
