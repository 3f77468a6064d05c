package loop

import "time"

// A Timer runs a function on its loop. It can be started again and again.
type Timer struct {
	due   moment
	index int // place in the heap, or -1
	loop  *Loop
	fn    func()
}

// A moment is a time, and among equal times the order in which they were set.
type moment struct {
	at  time.Duration
	seq uint64
}

func (m moment) before(o moment) bool { return m.at < o.at || m.at == o.at && m.seq < o.seq }

// NewTimer returns a stopped timer that runs fn when it expires.
func (l *Loop) NewTimer(fn func()) *Timer {
	return &Timer{loop: l, fn: fn, index: -1}
}

// Reset starts or restarts the timer to expire d from now.
func (t *Timer) Reset(d time.Duration) { t.ResetAt(t.loop.Now() + d) }

// ResetAt starts or restarts the timer to expire at the given loop time.
func (t *Timer) ResetAt(at time.Duration) {
	l, postponed := t.loop, t.index >= 0 && at >= t.due.at
	l.seq++
	t.due = moment{at, l.seq}
	// Every RTP packet postpones T203 at every listener. Such a timer keeps its
	// place until that comes up.
	if postponed {
		return
	}
	if t.index < 0 {
		t.index = len(l.timers)
		l.timers = append(l.timers, entry{})
	}
	l.timers.place(t.index, entry{t.due, t})
}

// Stop stops the timer if it runs.
func (t *Timer) Stop() {
	if t.index >= 0 {
		t.loop.timers.remove(t.index)
	}
}

// Running reports whether the timer is yet to expire.
func (t *Timer) Running() bool { return t.index >= 0 }

// A timerHeap has the earliest entry first. It is no container/heap, which
// would cost several calls through an interface for every packet.
type timerHeap []entry

type entry struct {
	key   moment // never after the timer's due
	timer *Timer
}

// first returns the timer that is due next, or nil.
func (h timerHeap) first() *Timer {
	for len(h) > 0 {
		t := h[0].timer
		if h[0].key == t.due {
			return t
		}
		h.place(0, entry{t.due, t})
	}
	return nil
}

func (h *timerHeap) remove(i int) {
	last := len(*h) - 1
	moved := (*h)[last]
	(*h)[i].timer.index, (*h)[last] = -1, entry{}
	if *h = (*h)[:last]; i < last {
		h.place(i, moved)
	}
}

// place puts e where it belongs, starting from the free place i.
func (h timerHeap) place(i int, e entry) {
	for parent := (i - 1) / 2; i > 0 && e.key.before(h[parent].key); parent = (i - 1) / 2 {
		h.put(i, h[parent])
		i = parent
	}
	for child := 2*i + 1; child < len(h); child = 2*i + 1 {
		if child+1 < len(h) && h[child+1].key.before(h[child].key) {
			child++
		}
		if !h[child].key.before(e.key) {
			break
		}
		h.put(i, h[child])
		i = child
	}
	h.put(i, e)
}

func (h timerHeap) put(i int, e entry) { h[i], e.timer.index = e, i }
