package gnss

import (
	"context"
	"errors"
	"fmt"
	"net"
	"os"
	"sync"
	"syscall"
	"time"

	"example.com/mcptt/internal/core/loop"
	"example.com/mcptt/internal/core/setting"
)

// A Station is the part of the reference that runs in real time and outlives a
// loop: the clock, the connection to a receiver, and the feeds. Equipment stays
// connected to it, and its time runs on, from one case to the next.
type Station struct {
	idle    snapshot // while no reference is attached
	outlets []nmeaWriter
	serves  bool          // equipment outside depends on it
	changed chan struct{} // tells the NMEA feeds of a new snapshot
	ctx     context.Context
	stop    context.CancelFunc
	workers sync.WaitGroup

	logMu sync.Mutex
	log   func(string)

	mu       sync.Mutex
	scene    snapshot
	attached *Reference
	watcher  func(feedEvent)
	lost     error // why the receiver gives no time now
	failure  error // of the feeds
}

// A feedEvent is news for the run that is under way.
type feedEvent struct {
	text   string
	spoils bool
}

// Open starts the clock and the feeds that the settings name. With a receiver
// it first waits, within ctx, for its time. It tells log, which may be nil,
// what it serves and what befalls it, from any goroutine but one at a time.
func Open(ctx context.Context, settings *setting.Set, log func(string)) (*Station, error) {
	s := &Station{log: log, changed: make(chan struct{}, 1)}
	s.ctx, s.stop = context.WithCancel(context.WithoutCancel(ctx))
	s.idle = newSnapshot(time.Now(), settings, areasKey.Get(settings))
	s.serves = nmeaKey.Get(settings) != nil || ntpKey.Get(settings) != ""
	err := s.openReceiver(ctx, settings)
	if s.scene = s.idle; err == nil {
		err = s.openFeeds(settings)
	}
	if err != nil {
		return nil, errors.Join(err, s.Close())
	}
	return s, nil
}

func (s *Station) openReceiver(ctx context.Context, settings *setting.Set) (err error) {
	address := gpsdKey.Get(settings)
	s.idle.measured = positionKey.Get(settings).word == fromReceiver
	switch {
	case address == "" && s.idle.measured:
		return errors.New("gnss.position is receiver, but gnss.gpsd names none: add --gpsd HOST:PORT")
	case address == "":
		return nil
	case !s.idle.clock.start.IsZero():
		return errors.New("gnss.start and gnss.gpsd are two sources of time: name only one")
	}
	s.idle.clock.receiver, err = s.followGPSD(ctx, address)
	if err == nil && s.idle.measured {
		if p := s.idle.positionAt(0); !areasKey.Get(settings).contain(p) {
			s.logf("the receiver's position %s is outside gnss.areas, where a UE does not send; set the areas, or gnss.areas=anywhere", p)
		}
	}
	return err
}

func (s *Station) openFeeds(settings *setting.Set) error {
	if address := ntpKey.Get(settings); address != "" {
		if err := s.serveSNTP(address); err != nil {
			return fmt.Errorf("gnss.ntp: %w", withCure(err))
		}
	}
	if err := s.feedNMEA(nmeaKey.Get(settings)); err != nil {
		return fmt.Errorf("gnss.nmea: %w", withCure(err))
	}
	if path := motionKey.Get(settings); path != "" {
		if err := s.recordMotion(path, leapKey.Get(settings)); err != nil {
			return fmt.Errorf("gnss.motion: %w", err)
		}
	}
	return nil
}

// withCure adds what to do about the usual reasons why a feed cannot be opened.
func withCure(err error) error {
	_, isSocket := errors.AsType[*net.OpError](err)
	switch {
	case errors.Is(err, syscall.EADDRINUSE):
		return fmt.Errorf("%w; name another port, or none if another offnet serves this feed from the same settings", err)
	case errors.Is(err, syscall.EADDRNOTAVAIL):
		return fmt.Errorf("%w; offnet is the server, so name an address of this host", err)
	case errors.Is(err, os.ErrPermission) && isSocket:
		return fmt.Errorf("%w; a port from 1024 on needs no privilege", err)
	case errors.Is(err, syscall.ENXIO):
		return fmt.Errorf("%w; a named pipe must have its reader already", err)
	}
	return err
}

// Close ends the feeds. Its error tells of any that could not be written.
func (s *Station) Close() error {
	if s == nil {
		return nil
	}
	s.stop()
	s.workers.Wait()
	return s.failure
}

// Attach returns a reference on the station's clock, whose outages, moves and
// steps reach the feeds until it is closed or another is attached. On a nil
// Station, and for a virtual loop, it is New.
func (s *Station) Attach(l *loop.Loop, settings *setting.Set) *Reference {
	r := New(l, settings)
	if s == nil || l.IsVirtual() {
		return r
	}
	r.station = s
	// A case that needs a start time of its own keeps it.
	if own := r.clock.start; own.IsZero() || own.Equal(s.idle.clock.start) {
		r.clock = s.idle.clock
	}
	if r.measured = r.clock.receiver != nil && positionKey.Get(settings).word == fromReceiver; r.measured {
		r.home = r.Position()
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	s.attached, s.watcher = r, nil
	s.show(r.snapshot)
	return r
}

// Close ends the reference's outage, move and steps on the feeds.
func (r *Reference) Close() error {
	r.ifAttached(func(s *Station) {
		s.attached, s.watcher = nil, nil
		s.show(s.idle)
	})
	return nil
}

// Feeding reports whether an NMEA feed carries outages, moves and steps to
// equipment outside this process.
func (r *Reference) Feeding() bool { return r.station != nil && len(r.station.outlets) > 0 }

// Watch has the loop call remark when the receiver is lost, found again or steps, and
// spoiled when equipment that depends on a feed is left without it, through no
// fault of its own. What is amiss already is told too.
func (r *Reference) Watch(remark func(string), spoiled func(error)) {
	r.ifAttached(func(s *Station) {
		s.watcher = func(a feedEvent) {
			r.loop.Post(func() {
				if remark(a.text); a.spoils {
					spoiled(errors.New(a.text))
				}
			})
		}
		if receiver := r.clock.receiver; receiver != nil {
			if doubt := receiver.doubt(); doubt != "" {
				s.watcher(feedEvent{text: doubt})
			}
		}
		if s.lost != nil {
			s.watcher(feedEvent{s.lost.Error(), s.serves})
		}
		if s.failure != nil {
			s.watcher(feedEvent{s.failure.Error(), true})
		}
	})
}

func (r *Reference) publish() { r.ifAttached(func(s *Station) { s.show(r.snapshot) }) }

func (r *Reference) ifAttached(do func(*Station)) {
	if s := r.station; s != nil {
		s.mu.Lock()
		defer s.mu.Unlock()
		if s.attached == r {
			do(s)
		}
	}
}

// show needs the lock.
func (s *Station) show(scene snapshot) {
	s.scene = scene
	select {
	case s.changed <- struct{}{}:
	default:
	}
}

func (s *Station) fixAt(host time.Time) fix {
	s.mu.Lock()
	scene := s.scene
	s.mu.Unlock()
	return scene.fixAt(host)
}

func (s *Station) logf(format string, args ...any) {
	if s.log != nil {
		s.logMu.Lock()
		defer s.logMu.Unlock()
		s.log(fmt.Sprintf(format, args...))
	}
}

// raise records a change under the lock, and makes it known.
func (s *Station) raise(a feedEvent, record func()) {
	s.mu.Lock()
	if record(); s.watcher != nil {
		s.watcher(a)
	}
	s.mu.Unlock()
	s.logf("%s", a.text)
}

func (s *Station) fail(feed string, err error) {
	err = fmt.Errorf("the GNSS feed %s failed: %w", feed, err)
	s.raise(feedEvent{err.Error(), true}, func() { s.failure = errors.Join(s.failure, err) })
}

// onStop runs end when the station closes, which waits for it.
func (s *Station) onStop(end func()) {
	s.workers.Go(func() {
		<-s.ctx.Done()
		end()
	})
}

// sleep reports whether the station still runs after d.
func (s *Station) sleep(d time.Duration) bool {
	select {
	case <-s.ctx.Done():
		return false
	case <-time.After(d):
		return true
	}
}
