// Package frameport exchanges frames with an SDR's software, one a message,
// over UDP or ZeroMQ.
package frameport

import (
	"errors"
	"fmt"
	"sync"
	"syscall"
	"time"
)

const (
	// maxMessage bounds a message, with the metadata that ZeroMQ may carry.
	maxMessage = 1 << 16
	// pause is the time between two tries to connect, and what a refusal or a
	// subscription is given to arrive.
	pause = 100 * time.Millisecond
)

var (
	errNobody   = errors.New("nobody has connected yet; start the other end before anything is to be sent")
	errNoAnswer = errors.New("no answer")
)

// Config holds what a port needs beyond its URL. The port calls the functions
// from its own goroutines, between Open and the return of Close.
type Config struct {
	// Timeout is how long Open tries to reach a peer that it connects to.
	Timeout time.Duration
	// Greeting tells a UDP server where we are.
	Greeting []byte
	// Keepalive, if set, repeats it after so long a silence, for a server that
	// has started anew.
	Keepalive time.Duration

	// Receive gets each frame, to keep, or why a message holds none.
	Receive func(frame []byte, err error)
	// Changed hears why the peer was lost, and nil when it is back.
	Changed func(err error)
}

// A Port is open until it is closed: it connects again by itself.
type Port interface {
	// Send sends a frame without waiting for the peer, and may keep it.
	Send(frame []byte) error
	Close() error
}

// Open opens the port that a URL names.
func Open(url string, c Config) (Port, error) {
	a, err := parseURL(url)
	switch {
	case err != nil:
		return nil, err
	case a.scheme == schemeUDP && a.tx.listen:
		return listenUDP(a.tx.address, c)
	case a.scheme == schemeUDP:
		return dialUDP(a.tx.address, c)
	}
	return openZeroMQ(a, c)
}

// A status is whether a connection has its peer.
type status struct {
	changed func(error)
	reached chan struct{} // closed when it first has

	mu  sync.Mutex
	err error // nil while it has
}

func newStatus(initial error, changed func(error)) *status {
	return &status{changed: changed, reached: make(chan struct{}), err: initial}
}

func (s *status) get() error {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.err
}

func (s *status) set(err error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	select {
	case <-s.reached:
		if (err == nil) != (s.err == nil) {
			s.changed(err)
		}
	default:
		if err == nil {
			close(s.reached)
		}
	}
	s.err = err
}

// await returns once the peer was reached, or else why it was not.
func (s *status) await(deadline time.Time) error {
	select {
	case <-s.reached:
		return nil
	case <-time.After(time.Until(deadline)):
		return s.get()
	}
}

// cause leaves out the operation and the addresses that package net puts before an error.
func cause(err error) error {
	if errno, ok := errors.AsType[syscall.Errno](err); ok {
		return errno
	}
	return err
}

// A Problem is why a well-formed URL could not be opened, and what to do about it.
type Problem struct{ Reason, Mend string }

func (p *Problem) Error() string { return p.Reason + "; " + p.Mend }

func unreachable(address string, err error) *Problem {
	return &Problem{fmt.Sprintf("cannot reach %s: %v", address, cause(err)), "start the flowgraph first, or add ?listen to be the end that waits"}
}

func cannotListen(address string, err error) *Problem {
	mend := "name an address of this host, and a port from 1024 on"
	if errors.Is(err, syscall.EADDRINUSE) {
		mend = "if the other end listens there, leave out ?listen"
	}
	return &Problem{fmt.Sprintf("cannot listen on %s: %v", address, cause(err)), mend}
}
