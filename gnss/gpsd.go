package gnss

import (
	"bufio"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net"
	"strings"
	"sync"
	"time"

	"example.com/mcptt/internal/core/text"
)

const (
	// gpsd sends TOFF, too, only to a client that asks for pps.
	watchCommand  = `?WATCH={"enable":true,"json":true,"pps":true};` + "\n"
	longestReport = 64 << 10
	firstTimeWait = 10 * time.Second
	checkEvery    = 50 * time.Millisecond
)

var errNMEA = errors.New("that port sends NMEA; name the port of gpsd itself, 2947 as a rule")

// followGPSD returns once the receiver has given its time, and keeps it up to date.
func (s *Station) followGPSD(ctx context.Context, address string) (*receiver, error) {
	conn, err := dialGPSD(ctx, address)
	if err != nil {
		return nil, fmt.Errorf("gnss.gpsd: %w; is gpsd running there?", err)
	}
	r := &receiver{address: address, epoch: time.Now()}
	s.workers.Go(func() { s.readGPSD(r, conn) })
	tellOfWait := sync.OnceFunc(func() { s.logf("waiting up to %s for the time of gpsd at %s", text.Duration(firstTimeWait), address) })
	for {
		method, err := r.check(time.Now())
		switch {
		case err == nil:
			s.logf("time from gpsd at %s, by %s", address, method)
			s.passOnNews(r)
			s.workers.Go(func() { s.watchReceiver(r, method) })
			return r, nil
		case ctx.Err() != nil:
			return nil, context.Cause(ctx)
		case time.Since(r.epoch) > firstTimeWait:
			return nil, fmt.Errorf("gnss.gpsd: no time from %s within %s: %w", address, text.Duration(firstTimeWait), err)
		case errors.Is(err, errNMEA):
			return nil, fmt.Errorf("gnss.gpsd: %s: %w", address, err)
		case time.Since(r.epoch) > timeout:
			tellOfWait()
		}
		s.sleep(checkEvery)
	}
}

func dialGPSD(ctx context.Context, address string) (net.Conn, error) {
	return (&net.Dialer{Timeout: timeout}).DialContext(ctx, "tcp", address)
}

// readGPSD connects anew whenever the connection ends.
func (s *Station) readGPSD(r *receiver, conn net.Conn) {
	r.setTrouble(r.read(s.ctx, conn))
	for s.sleep(time.Second) {
		conn, err := dialGPSD(s.ctx, r.address)
		if err == nil {
			err = r.read(s.ctx, conn)
		}
		r.setTrouble(err)
	}
}

// read takes reports until the connection ends, and returns why it did.
func (r *receiver) read(ctx context.Context, conn net.Conn) error {
	defer hangUp(conn)
	defer context.AfterFunc(ctx, func() { hangUp(conn) })()
	if _, err := io.WriteString(conn, watchCommand); err != nil {
		return err
	}
	near, far := conn.LocalAddr().(*net.TCPAddr).IP, conn.RemoteAddr().(*net.TCPAddr).IP
	sameHost := far.IsLoopback() || far.Equal(near)
	lines := bufio.NewScanner(conn)
	lines.Buffer(nil, longestReport)
	r.setTrouble(errors.New("what answers there does not speak gpsd's JSON"))
	for first := true; lines.Scan(); first = false {
		if first && strings.HasPrefix(lines.Text(), "$") { // gpsd begins with its VERSION
			return errNMEA
		}
		var m report
		if json.Unmarshal(lines.Bytes(), &m) == nil && m.Class != "" {
			r.setTrouble(nil)
			r.take(m, time.Now(), sameHost)
		}
	}
	if errors.Is(lines.Err(), bufio.ErrTooLong) {
		return fmt.Errorf("it sent a line of more than %d octets", longestReport)
	}
	return cmp.Or(lines.Err(), errors.New("it closed the connection"))
}

// hangUp closes what has nothing left to deliver, so that no error matters.
func hangUp(c io.Closer) { _ = c.Close() }

func (s *Station) passOnNews(r *receiver) {
	for _, line := range r.takeNews() {
		s.raise(feedEvent{text: line}, func() {})
	}
}

func (s *Station) watchReceiver(r *receiver, was string) {
	for s.sleep(checkEvery) {
		s.passOnNews(r)
		method, err := r.check(time.Now())
		switch {
		case method == was:
		case err != nil:
			err = fmt.Errorf("the GNSS reference is lost (gpsd at %s: %w); the time runs on from the host's clock", r.address, err)
			s.raise(feedEvent{err.Error(), s.serves}, func() { s.lost = err })
		case was == "":
			s.raise(feedEvent{text: "the GNSS reference is back, by " + method}, func() { s.lost = nil })
		default:
			s.raise(feedEvent{text: "the GNSS time now comes by " + method + ", not " + was}, func() {})
		}
		was = method
	}
}
