package gnss

import (
	"bytes"
	"context"
	"errors"
	"io"
	"net"
	"os"
	"syscall"
)

// backlog is the number of bursts that may wait for a writer.
const backlog = 4

// open returns the writer, and the name by which a client finds it.
func (t target) open(s *Station) (nmeaWriter, string, error) {
	var w io.WriteCloser
	var err error
	name := t.String()
	switch t.scheme {
	case "tcp":
		return s.serveTCP(t.where)
	case "udp":
		w, err = openUDP(t.where)
	case "pty":
		w, name, err = openPTY(t.where)
	case "serial":
		w, err = openSerial(t.where, t.baud)
	default:
		// Not to wait for a named pipe to get a reader.
		w, err = os.OpenFile(t.where, os.O_WRONLY|os.O_CREATE|os.O_TRUNC|syscall.O_NONBLOCK, 0o666)
	}
	if err != nil {
		return nil, "", err
	}
	return s.writeTo(w, name), name, nil
}

// writeTo gives w a goroutine of its own. Its first failure ends that feed alone.
func (s *Station) writeTo(w io.WriteCloser, name string) nmeaWriter {
	ctx, end := context.WithCancelCause(s.ctx)
	queue := make(chan []byte, backlog)
	s.workers.Go(func() { end(drain(ctx, queue, w)) })
	s.workers.Go(func() {
		<-ctx.Done()
		err := w.Close() // which frees a write that is stuck
		if cause := context.Cause(ctx); !errors.Is(cause, context.Canceled) {
			err = cause
		}
		if err != nil {
			s.fail(name, err)
		}
	})
	return func(burst []byte) {
		select {
		case queue <- burst:
		default:
			end(errors.New("it takes no more data"))
		}
	}
}

func drain(ctx context.Context, queue <-chan []byte, w io.Writer) error {
	for {
		select {
		case <-ctx.Done():
			return nil
		case burst := <-queue:
			if _, err := w.Write(burst); err != nil {
				return err
			}
		}
	}
}

// datagrams sends each sentence by itself. The socket is not connected, so
// that it is no error when nobody listens yet.
type datagrams struct {
	*net.UDPConn
	to *net.UDPAddr
}

func openUDP(address string) (io.WriteCloser, error) {
	to, err := net.ResolveUDPAddr("udp", address)
	if err != nil {
		return nil, err
	}
	from := &net.UDPAddr{}
	if to.IP.IsLoopback() {
		from.IP = to.IP
	}
	conn, err := net.ListenUDP("udp", from)
	return datagrams{conn, to}, err
}

func (d datagrams) Write(burst []byte) (int, error) {
	for line := range bytes.Lines(burst) {
		if _, err := d.WriteToUDP(line, d.to); err != nil {
			return 0, err
		}
	}
	return len(burst), nil
}
