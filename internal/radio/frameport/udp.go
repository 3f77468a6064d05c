package frameport

import (
	"bytes"
	"errors"
	"fmt"
	"net"
	"net/netip"
	"os"
	"sync"
	"sync/atomic"
	"syscall"
	"time"
)

const receiveBuffer = 4 << 20

// A udpClient uses one socket both ways and speaks first, as the UDP server of
// GNU Radio's socket PDU block requires. UDP tells only of a peer's absence, so
// a greeting that is not refused counts as its presence.
type udpClient struct {
	Config
	conn   *net.UDPConn
	status *status
	reader sync.WaitGroup

	mu       sync.Mutex
	lastSent time.Time
	greeted  bool // since the last refusal
}

func dialUDP(address string, c Config) (Port, error) {
	conn, err := net.DialTimeout("udp", address, c.Timeout)
	if err != nil {
		return nil, &Problem{unreachable(address, err).Reason, "check the host's name, and the route to it"}
	}
	u := &udpClient{Config: c, conn: conn.(*net.UDPConn), status: newStatus(errNoAnswer, c.Changed)}
	_ = u.conn.SetReadBuffer(receiveBuffer) // the system's limit will do
	u.idle()
	u.reader.Go(u.read)
	if err := u.status.await(time.Now().Add(c.Timeout)); err != nil {
		return nil, errors.Join(unreachable(address, err), u.Close())
	}
	return u, nil
}

func (u *udpClient) read() {
	buffer := make([]byte, maxMessage)
	for {
		_ = u.conn.SetReadDeadline(time.Now().Add(pause)) // fails only where Read does
		switch n, err := u.conn.Read(buffer); {
		case err == nil:
			u.status.set(nil)
			u.Receive(bytes.Clone(buffer[:n]), nil)
		case errors.Is(err, net.ErrClosed):
			return
		case errors.Is(err, os.ErrDeadlineExceeded):
			u.idle()
		default:
			u.mu.Lock()
			u.refused(err)
			u.mu.Unlock()
		}
	}
}

func (u *udpClient) idle() {
	u.mu.Lock()
	defer u.mu.Unlock()
	if u.greeted {
		u.status.set(nil)
	}
	if !u.greeted || u.Keepalive > 0 && time.Since(u.lastSent) >= u.Keepalive {
		u.greeted = u.write(u.Greeting) == nil
	}
}

func (u *udpClient) refused(err error) {
	u.greeted = false
	u.status.set(cause(err))
}

func (u *udpClient) write(frame []byte) error {
	u.lastSent = time.Now()
	_, err := u.conn.Write(frame)
	if err != nil && !errors.Is(err, net.ErrClosed) {
		u.refused(err)
	}
	return cause(err)
}

func (u *udpClient) Send(frame []byte) error {
	u.mu.Lock()
	defer u.mu.Unlock()
	err := u.status.get()
	if err == nil {
		err = u.write(frame)
	}
	if errors.Is(err, syscall.ECONNREFUSED) {
		return fmt.Errorf("%w; the other end has stopped", err)
	}
	return err
}

func (u *udpClient) Close() error {
	defer u.reader.Wait()
	return u.conn.Close()
}

// A udpServer sends to whoever spoke last.
type udpServer struct {
	conn   *net.UDPConn
	peer   atomic.Pointer[netip.AddrPort]
	reader sync.WaitGroup
}

func listenUDP(address string, c Config) (Port, error) {
	conn, err := net.ListenPacket("udp", address)
	if err != nil {
		return nil, cannotListen(address, err)
	}
	u := &udpServer{conn: conn.(*net.UDPConn)}
	_ = u.conn.SetReadBuffer(receiveBuffer) // the system's limit will do
	u.reader.Go(func() {
		for buffer := make([]byte, maxMessage); ; {
			if n, from, err := u.conn.ReadFromUDPAddrPort(buffer); err == nil {
				u.peer.Store(&from)
				c.Receive(bytes.Clone(buffer[:n]), nil)
			} else if errors.Is(err, net.ErrClosed) {
				return
			}
		}
	})
	return u, nil
}

func (u *udpServer) Send(frame []byte) error {
	peer := u.peer.Load()
	if peer == nil {
		return errNobody
	}
	_, err := u.conn.WriteToUDPAddrPort(frame, *peer)
	return cause(err)
}

func (u *udpServer) Close() error {
	defer u.reader.Wait()
	return u.conn.Close()
}
