package gnss

import (
	"context"
	"io"
	"net"
	"sync"
	"time"
)

const (
	mostClients = 64
	// mostProbes is how much a client's writing is read and dropped. gpsd probes its receivers.
	mostProbes = 1 << 20
)

// A tcpFeed serves NMEA to clients. One that falls behind is dropped.
type tcpFeed struct {
	mu      sync.Mutex
	clients map[chan []byte]func()
}

func (s *Station) serveTCP(address string) (nmeaWriter, string, error) {
	listener, err := net.Listen("tcp", address)
	if err != nil {
		return nil, "", err
	}
	s.onStop(func() { hangUp(listener) })
	feed, name := &tcpFeed{clients: map[chan []byte]func(){}}, "tcp://"+listener.Addr().String()
	full := sync.OnceFunc(func() { s.logf("%s has its limit of %d clients, and turns more away", name, mostClients) })
	s.workers.Go(func() {
		for {
			conn, err := listener.Accept()
			if err != nil {
				// Closed, or out of descriptors for now.
				if !s.sleep(100 * time.Millisecond) {
					return
				}
				continue
			}
			// Small, or an hour of old times would pile up before a client counts as behind.
			_ = conn.(*net.TCPConn).SetWriteBuffer(4096) // if it is gone, the first write tells
			if !feed.add(s, conn) {
				hangUp(conn)
				full()
			}
		}
	})
	return feed.send, name, nil
}

// add reports whether there is room for the client.
func (f *tcpFeed) add(s *Station, conn io.ReadWriteCloser) bool {
	f.mu.Lock()
	defer f.mu.Unlock()
	if len(f.clients) == mostClients {
		return false
	}
	ctx, drop := context.WithCancel(s.ctx)
	queue := make(chan []byte, backlog)
	f.clients[queue] = drop
	context.AfterFunc(ctx, func() { hangUp(conn) })
	// The end of a client's writing is not the end of its reading.
	s.workers.Go(func() { _, _ = io.CopyN(io.Discard, conn, mostProbes) })
	s.workers.Go(func() {
		_ = drain(ctx, queue, conn) // clients come and go
		drop()
		f.mu.Lock()
		defer f.mu.Unlock()
		delete(f.clients, queue)
	})
	return true
}

func (f *tcpFeed) send(burst []byte) {
	f.mu.Lock()
	defer f.mu.Unlock()
	for queue, drop := range f.clients {
		select {
		case queue <- burst:
		default:
			drop()
		}
	}
}
