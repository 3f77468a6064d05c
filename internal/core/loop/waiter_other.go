//go:build !linux

package loop

import "time"

// waiter sleeps on Go's timers where there is no timerfd.
type waiter struct{ woken chan struct{} }

func newWaiter() (*waiter, error) { return &waiter{woken: make(chan struct{}, 1)}, nil }

func (w *waiter) sleep(d time.Duration) error {
	select {
	case <-w.woken:
	case <-time.After(d):
	}
	return nil
}

func (w *waiter) read() error { return nil }

func (w *waiter) wake() {
	select {
	case w.woken <- struct{}{}:
	default:
	}
}

func (w *waiter) close() error { return nil }
