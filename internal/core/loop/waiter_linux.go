package loop

import (
	"errors"
	"os"
	"slices"
	"time"

	"golang.org/x/sys/unix"
)

// waiter sleeps in poll(2) on the loop's own goroutine, so a packet reaches its
// machine with no hand-over. A timerfd is finer than Go's timers.
type waiter struct {
	fds     []unix.PollFd
	readers []func() // by the index of fds
	timerFD int
	eventFD int
}

func newWaiter() (*waiter, error) {
	timerFD, err := unix.TimerfdCreate(unix.CLOCK_MONOTONIC, unix.TFD_NONBLOCK|unix.TFD_CLOEXEC)
	if err != nil {
		return nil, os.NewSyscallError("timerfd_create", err)
	}
	eventFD, err := unix.Eventfd(0, unix.EFD_NONBLOCK|unix.EFD_CLOEXEC)
	if err != nil {
		return nil, errors.Join(os.NewSyscallError("eventfd", err), unix.Close(timerFD))
	}
	w := &waiter{timerFD: timerFD, eventFD: eventFD}
	for _, fd := range []int{timerFD, eventFD} {
		w.watch(fd, func() {
			var count [8]byte
			_, _ = unix.Read(fd, count[:]) // only clears the readiness
		})
	}
	return w, nil
}

// Watch has a real loop call read whenever fd is readable, until the returned
// function is called. read must not block, and passes its input on through At.
func Watch(l *Loop, fd int, read func()) (unwatch func()) {
	w := l.real.waiter
	w.watch(fd, read)
	return func() {
		if i := slices.IndexFunc(w.fds, func(p unix.PollFd) bool { return int(p.Fd) == fd }); i >= 0 {
			w.fds = slices.Delete(w.fds, i, i+1)
			w.readers = slices.Delete(w.readers, i, i+1)
		}
	}
}

func (w *waiter) watch(fd int, read func()) {
	w.fds = append(w.fds, unix.PollFd{Fd: int32(fd), Events: unix.POLLIN})
	w.readers = append(w.readers, read)
}

func (w *waiter) sleep(d time.Duration) error {
	spec := unix.ItimerSpec{Value: unix.NsecToTimespec(d.Nanoseconds())}
	if err := unix.TimerfdSettime(w.timerFD, 0, &spec, nil); err != nil {
		return os.NewSyscallError("timerfd_settime", err)
	}
	return w.poll(-1)
}

func (w *waiter) read() error {
	if err := w.poll(0); err != nil {
		return err
	}
	for i, p := range w.fds {
		if p.Revents != 0 {
			w.readers[i]()
		}
	}
	return nil
}

func (w *waiter) poll(timeout int) error {
	for {
		if _, err := unix.Poll(w.fds, timeout); !errors.Is(err, unix.EINTR) {
			return os.NewSyscallError("poll", err)
		}
	}
}

func (w *waiter) wake() {
	// A write fails only when the counter is full, and then the loop is awake.
	_, _ = unix.Write(w.eventFD, []byte{1, 0, 0, 0, 0, 0, 0, 0})
}

func (w *waiter) close() error {
	return errors.Join(unix.Close(w.timerFD), unix.Close(w.eventFD))
}
