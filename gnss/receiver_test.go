package gnss

import (
	"bufio"
	"context"
	"encoding/json"
	"fmt"
	"net"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"example.com/mcptt/internal/core/loop"
)

const tpv = `{"class":"TPV","mode":3,"lat":48.1,"lon":11.5,"altHAE":520}`

// timeReport is a TOFF or PPS by which the receiver is ahead of the host.
func timeReport(class string, host time.Time, ahead time.Duration) string {
	gnss := host.Add(ahead)
	return fmt.Sprintf(`{"class":%q,"real_sec":%d,"real_nsec":%d,"clock_sec":%d,"clock_nsec":%d}`,
		class, gnss.Unix(), gnss.Nanosecond(), host.Unix(), host.Nanosecond())
}

func TestReceiverChoosesItsTime(t *testing.T) {
	const ms, noFix = time.Millisecond, `{"class":"TPV","mode":1,"time":"2026-01-01T00:00:00Z"}`
	r := &receiver{epoch: newYear}
	for second, c := range []struct {
		tpv       string
		pps, toff time.Duration // 0 for none
		method    string
		ahead     time.Duration
	}{
		{noFix, 5 * ms, 5 * ms, "", 0},
		{tpv, 0, 1800 * ms, "TOFF", 1800 * ms},
		{tpv, 0, 1900 * ms, "TOFF", 1900 * ms},
		{tpv, 0, 1700 * ms, "TOFF", 1900 * ms}, // only more delay
		{tpv, 0, 900 * ms, "TOFF", 900 * ms},   // a leap second
		{tpv, 1000 * ms, 900 * ms, "PPS", 1000 * ms},
		{tpv, 0, 900 * ms, "PPS", 1000 * ms},
		{tpv, 0, 900 * ms, "PPS", 1000 * ms},
		{tpv, 0, 900 * ms, "PPS", 1000 * ms},
		{tpv, 0, 900 * ms, "TOFF", 900 * ms},
		{noFix, 0, 0, "TOFF", 900 * ms},
		{noFix, 0, 0, "TOFF", 900 * ms},
		{noFix, 0, 0, "TOFF", 900 * ms},
		{noFix, time.Hour, 0, "", 900 * ms}, // the time is held
		{tpv, 2 * ms, 0, "PPS", 2 * ms},
	} {
		host := newYear.Add(time.Duration(second) * time.Second)
		read := host.Add(40 * ms) // which must not matter
		lines := []string{c.tpv}
		if c.pps != 0 {
			lines = append(lines, timeReport("PPS", host, c.pps))
		}
		if c.toff != 0 {
			lines = append(lines, timeReport("TOFF", host, c.toff))
		}
		for _, line := range lines {
			r.take(parseReport(t, line), read, true)
		}
		if method, _ := r.check(read); method != c.method || c.ahead != 0 && r.at(host).Sub(host) != c.ahead {
			t.Errorf("second %d: %v ahead by %q", second, r.at(host).Sub(host), method)
		}
	}
}

// fixOf is a TPV of a device whose time is ahead of the host's.
func fixOf(device string, latitude int, host time.Time, ahead time.Duration) string {
	return fmt.Sprintf(`{"class":"TPV","device":%q,"mode":2,"lat":%d,"lon":11,"time":%q}`, device, latitude, host.Add(ahead).Format(time.RFC3339Nano))
}

func TestReceiverLooksAtWhatItIsGiven(t *testing.T) {
	const ms, hour = time.Millisecond, time.Hour
	// of gives the reports of one second.
	of := func(device string, latitude int, host time.Time, ahead time.Duration, classes ...string) (lines []string) {
		for _, class := range classes {
			lines = append(lines, strings.Replace(timeReport(class, host, ahead), "{", fmt.Sprintf(`{"device":%q,`, device), 1))
		}
		return append(lines, fixOf(device, latitude, host, ahead))
	}
	stepping := func(by time.Duration, classes ...string) func(time.Time, int) []string {
		return func(host time.Time, second int) []string {
			return of("a", 48, host, by*time.Duration(second/5), classes...)
		}
	}
	for name, c := range map[string]struct {
		reports func(host time.Time, second int) []string
		method  string
		ahead   time.Duration
		news    []string
	}{
		"two": {func(host time.Time, _ int) []string {
			return append(of("a", 48, host, 0, "TOFF"), of("b", 52, host, hour, "TOFF", "PPS")...)
		}, "TOFF", 0, []string{`"a" is followed, and "b" is not`}},
		"the first of two fails": {func(host time.Time, second int) []string {
			return append(of("a", 48, host, 0, "TOFF")[:2-2*min(1, second/3)], of("b", 52, host, hour, "TOFF")...)
		}, "", 0, []string{`"a" is followed`}},
		"plugged in again": {func(host time.Time, second int) []string {
			if second >= 2 && second < 6 {
				return nil
			}
			return of(fmt.Sprint("usb", second/6), 48, host, 0, "TOFF")
		}, "TOFF", 0, []string{`"usb1"; it is followed in place of "usb0"`}},
		"a pulse on a pin": {func(host time.Time, _ int) []string {
			return append(of("a", 48, host, 0, "TOFF"), of("/dev/pps0", 0, host, 90*ms, "PPS")[0])
		}, "PPS", 90 * ms, nil},
		"TOFF ends":     {func(host time.Time, second int) []string { return of("a", 48, host, 0, "TOFF")[min(1, second/3):] }, coarse, 0, nil},
		"only TPV":      {stepping(0), coarse, 0, nil},
		"jitter":        {stepping(600*ms, "TOFF"), "TOFF", 600 * ms, nil},
		"a step":        {stepping(hour, "TOFF"), "TOFF", hour, []string{"stepped ahead by 1h"}},
		"a step back":   {stepping(-1100*ms, "PPS"), "PPS", -1100 * ms, []string{"stepped back by 1.1s"}},
		"a step in TPV": {stepping(2 * time.Second), coarse, 2 * time.Second, []string{"stepped ahead by 2s"}},
		"roll-over":     {func(host time.Time, _ int) []string { return of("a", 48, host, rollOver-ms, "TOFF") }, "TOFF", rollOver - ms, []string{"1024 weeks ahead of the host"}},
		"rolls over":    {stepping(-2*rollOver, "PPS"), "PPS", -2 * rollOver, []string{"stepped back", "2048 weeks behind the host"}},
	} {
		r, host := &receiver{epoch: newYear}, newYear
		for second := range 10 {
			host = newYear.Add(time.Duration(second) * time.Second)
			for _, line := range c.reports(host, second) {
				r.take(parseReport(t, line), host, true)
			}
			if _, err := r.check(host.Add(900 * ms)); name == "TOFF ends" && second > 0 && err != nil {
				t.Errorf("%s: lost in second %d", name, second)
			}
		}
		method, _ := r.check(host)
		if news := r.takeNews(); method != c.method || r.at(host).Sub(host) != c.ahead || r.position().Latitude != 48 || !slices.EqualFunc(news, c.news, strings.Contains) {
			t.Errorf("%s: %v ahead by %q, at %v, with the news %q", name, r.at(host).Sub(host), method, r.position(), news)
		}
	}
}

func TestStepAndRollOverAreRemarkedOnInACase(t *testing.T) {
	t.Parallel()
	b := openBench(t, "gpsd="+fakeGPSD(t, new(atomic.Bool)))
	r := b.attach()
	var remarks []string
	r.Watch(func(s string) { remarks = append(remarks, s) }, func(err error) { t.Error(err) })
	now := time.Now()
	r.clock.receiver.take(parseReport(t, timeReport("PPS", now, rollOver)), now, true)
	runUntil(t, r.loop, func() bool { return len(remarks) >= 2 })
	if !strings.Contains(remarks[0], "stepped ahead") || !strings.Contains(remarks[1], "week roll-over") {
		t.Errorf("remarks %q", remarks)
	}
}

func parseReport(t *testing.T, line string) (m report) {
	must(t, json.Unmarshal([]byte(line), &m))
	return m
}

func TestClockOfAnotherHostIsIgnored(t *testing.T) {
	r := &receiver{epoch: newYear}
	r.take(parseReport(t, tpv), newYear, false)
	r.take(parseReport(t, timeReport("TOFF", newYear.Add(-time.Hour), time.Hour+time.Second)), newYear, false)
	if ahead := r.at(newYear).Sub(newYear); ahead != time.Second {
		t.Errorf("%v ahead", ahead)
	}
}

func FuzzReport(f *testing.F) {
	f.Add(tpv)
	f.Add(fixOf("", 48, newYear, rollOver))
	f.Add(timeReport("PPS", newYear, 0))
	f.Add(`{"class":"TPV","mode":2,"lat":1e300,"lon":0}`)
	f.Add(`{"class":"TOFF","real_sec":1767225600,"real_nsec":-9223372036854775807,"clock_sec":9223372036854775807}`)
	f.Fuzz(func(t *testing.T, line string) {
		var m report
		if json.Unmarshal([]byte(line), &m) != nil {
			return
		}
		r := &receiver{epoch: newYear, origin: newYear, fixed: newYear}
		r.take(m, newYear, true)
		if utc := r.at(newYear); !r.position().onEarth() || utc.Unix() < gpsEpoch || utc.Year() > 9999 {
			t.Errorf("at %v at %v", r.position(), utc)
		}
	})
}

// fakeGPSD has a pulse, which a real gpsd gets only from hardware. It is an hour
// ahead, and hangs up on everyone while down is set.
func fakeGPSD(t *testing.T, down *atomic.Bool) string {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	must(t, err)
	t.Cleanup(func() { hangUp(listener) })
	go func() {
		for {
			conn, err := listener.Accept()
			if err != nil {
				return
			}
			command, err := bufio.NewReader(conn).ReadString('\n')
			for ; err == nil && strings.Contains(command, `"pps":true`) && !down.Load(); time.Sleep(20 * time.Millisecond) {
				_, err = fmt.Fprintf(conn, "no JSON\n{\"class\":\"NEW\"}\n%s\r\n%s\r\n", tpv, timeReport("PPS", time.Now(), time.Hour))
			}
			hangUp(conn)
		}
	}()
	return listener.Addr().String()
}

func TestLosingTheReceiver(t *testing.T) {
	t.Parallel()
	for _, ntp := range []string{"none", "127.0.0.1:0"} {
		t.Run("ntp "+ntp, func(t *testing.T) {
			t.Parallel()
			var down atomic.Bool
			b := openBench(t, "gpsd="+fakeGPSD(t, &down), "position=receiver", "areas=(48,11 49,11 48,13)", "ntp="+ntp)
			r := b.attach()
			var remarks []string
			var spoiled error
			r.Watch(func(s string) { remarks = append(remarks, s) }, func(err error) { spoiled = err })
			check := func(locked bool, source string) {
				t.Helper()
				before := time.Now()
				s := r.Status()
				if s.Fix != locked || s.InArea != locked || !strings.HasSuffix(s.Source, source) || r.Position() != (Position{48.1, 11.5, 520}) ||
					s.Time.Before(before.Add(time.Hour-50*time.Millisecond)) || time.Until(s.Time) > time.Hour+50*time.Millisecond {
					t.Errorf("%+v at %v", s, before)
				}
			}
			check(true, "PPS")
			down.Store(true)
			runUntil(t, r.loop, func() bool { return len(remarks) == 1 })
			check(false, "lost")
			down.Store(false)
			runUntil(t, r.loop, func() bool { return len(remarks) == 2 })
			check(true, "PPS")
			if !strings.Contains(remarks[0], "is lost") || !strings.Contains(remarks[1], "is back") || (spoiled != nil) != (ntp != "none") {
				t.Errorf("remarks %q, spoiled by %v", remarks, spoiled)
			}
		})
	}
}

func runUntil(t *testing.T, l *loop.Loop, done func() bool) {
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	must(t, l.Run(ctx, done))
}

func TestWhatIsNoReceiverIsNamed(t *testing.T) {
	for said, want := range map[string]string{
		"$GPGSV,1,1,00*79\r\n":               "sends NMEA",
		strings.Repeat("x", longestReport+1): "more than 65536 octets",
	} {
		listener, err := net.Listen("tcp", "127.0.0.1:0")
		must(t, err)
		conn, err := dialGPSD(t.Context(), listener.Addr().String())
		must(t, err)
		peer, err := listener.Accept()
		must(t, err)
		go func() { _, _ = fmt.Fprint(peer, said) }()
		if err := new(receiver).read(t.Context(), conn); !strings.Contains(err.Error(), want) {
			t.Errorf("%v, want %q", err, want)
		}
		hangUp(peer)
		hangUp(listener)
	}
	var r receiver
	r.take(parseReport(t, `{"class":"DEVICES","devices":[]}`), newYear, true)
	if _, err := r.check(newYear); !strings.Contains(err.Error(), "no receiver") {
		t.Error(err)
	}
}
