package loop

import (
	"container/heap"
	"time"
)

// A Timer runs a function on its loop. It can be started again and again.
type Timer struct {
	loop  *Loop
	fn    func()
	at    time.Duration
	seq   uint64 // equal times run in the order in which they were set
	index int    // place in the heap, or -1
}

// NewTimer returns a stopped timer that runs fn when it expires.
func (l *Loop) NewTimer(fn func()) *Timer {
	return &Timer{loop: l, fn: fn, index: -1}
}

// Reset starts or restarts the timer to expire d from now.
func (t *Timer) Reset(d time.Duration) { t.ResetAt(t.loop.Now() + d) }

// ResetAt starts or restarts the timer to expire at the given loop time.
func (t *Timer) ResetAt(at time.Duration) {
	t.loop.seq++
	t.at, t.seq = at, t.loop.seq
	if t.index < 0 {
		heap.Push(&t.loop.timers, t)
	} else {
		heap.Fix(&t.loop.timers, t.index)
	}
}

// Stop stops the timer if it runs.
func (t *Timer) Stop() {
	if t.index >= 0 {
		heap.Remove(&t.loop.timers, t.index)
	}
}

// Running reports whether the timer is yet to expire.
func (t *Timer) Running() bool { return t.index >= 0 }

type timerHeap []*Timer

func (h timerHeap) Len() int { return len(h) }

func (h timerHeap) Less(i, j int) bool {
	if h[i].at != h[j].at {
		return h[i].at < h[j].at
	}
	return h[i].seq < h[j].seq
}

func (h timerHeap) Swap(i, j int) {
	h[i], h[j] = h[j], h[i]
	h[i].index, h[j].index = i, j
}

func (h *timerHeap) Push(x any) {
	t := x.(*Timer)
	t.index = len(*h)
	*h = append(*h, t)
}

func (h *timerHeap) Pop() any {
	last := len(*h) - 1
	t := (*h)[last]
	(*h)[last], t.index = nil, -1
	*h = (*h)[:last]
	return t
}
