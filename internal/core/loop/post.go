package loop

import (
	"sync"
	"sync/atomic"
	"time"
)

// inbox holds what other goroutines hand to the loop.
type inbox struct {
	filled atomic.Bool // spares the loop the lock while nothing is posted
	mu     sync.Mutex
	items  []postedFunc
	closed bool
}

type postedFunc struct {
	at time.Duration
	fn func()
}

// Post has the loop run fn. Any goroutine may call it, and it never blocks.
func (l *Loop) Post(fn func()) {
	l.posted.mu.Lock()
	defer l.posted.mu.Unlock()
	if l.posted.closed {
		return
	}
	item := postedFunc{fn: fn}
	if l.real != nil {
		item.at = l.Now()
	}
	l.posted.items = append(l.posted.items, item)
	l.posted.filled.Store(true)
	if l.real != nil {
		l.real.waiter.wake()
	}
}

func (l *Loop) takePosted() {
	if !l.posted.filled.Load() {
		return
	}
	l.posted.mu.Lock()
	defer l.posted.mu.Unlock()
	for _, item := range l.posted.items {
		l.At(max(item.at, l.now), item.fn)
	}
	l.posted.items = nil
	l.posted.filled.Store(false)
}

// Close frees the loop. Functions posted afterwards are dropped.
func (l *Loop) Close() error {
	l.posted.mu.Lock()
	defer l.posted.mu.Unlock()
	wasClosed := l.posted.closed
	l.posted.closed = true
	if l.real == nil || wasClosed {
		return nil
	}
	return l.real.waiter.close()
}
