package gnss

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"net"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/beevik/ntp"

	"example.com/mcptt/internal/core/loop"
	"example.com/mcptt/internal/core/setting"
	"example.com/mcptt/internal/dev/testenv"
)

// A bench is an open station and what it has logged.
type bench struct {
	*Station
	t        *testing.T
	settings *setting.Set
	linesMu  sync.Mutex
	lines    []string
}

func openBench(t *testing.T, assignments ...string) *bench {
	b := &bench{t: t, settings: settingsOf(t, assignments...)}
	var err error
	b.Station, err = Open(t.Context(), b.settings, func(line string) {
		b.linesMu.Lock()
		defer b.linesMu.Unlock()
		b.lines = append(b.lines, line)
	})
	must(t, err)
	t.Cleanup(func() { hangUp(b) })
	return b
}

func (b *bench) attach() *Reference {
	l, err := loop.Real()
	must(b.t, err)
	b.t.Cleanup(func() { must(b.t, l.Close()) })
	return b.Attach(l, b.settings)
}

// logged returns the rest of the line that begins so.
func (b *bench) logged(prefix string) string {
	b.linesMu.Lock()
	defer b.linesMu.Unlock()
	for _, line := range b.lines {
		if rest, ok := strings.CutPrefix(line, prefix); ok {
			return rest
		}
	}
	b.t.Fatalf("no %q in %q", prefix, b.lines)
	return ""
}

func (b *bench) dialNMEA() net.Conn {
	conn, err := net.Dial("tcp", b.logged("NMEA on tcp://"))
	must(b.t, err)
	b.t.Cleanup(func() { hangUp(conn) })
	must(b.t, conn.SetDeadline(time.Now().Add(time.Minute)))
	return conn
}

// awaitLine returns the next line that holds a text.
func awaitLine(t *testing.T, lines *bufio.Reader, holding string) string {
	for {
		line, err := lines.ReadString('\n')
		if must(t, err); strings.Contains(line, holding) {
			return line
		}
	}
}

func TestFeedsAndTimeOutliveACase(t *testing.T) {
	t.Parallel()
	b := openBench(t, "start=2030-01-01T00:00:00Z", "nmea=tcp://:0", "speed=10000")
	client := bufio.NewReader(b.dialNMEA())
	first := b.attach()
	first.SetOutage(true)
	first.Step(48 * time.Hour)
	awaitLine(t, client, ",V,,,,,,,030130,")
	first.MoveTo(Position{35.75, 139.7, 30})
	first.SetOutage(false)
	awaitLine(t, client, ",A,3545.00000,N,13942.00000,E,0.0,0.0,030130,")
	first.SetOutage(true)
	ended := first.Now().Add(-48 * time.Hour)
	must(t, first.Close())
	first.Step(time.Hour * 24) // too late to matter
	awaitLine(t, client, ",A,3544.65002,N,13941.75004,E,0.0,0.0,010130,")
	second := b.attach()
	if since := second.Now().Sub(ended); since < 0 || since > time.Hour || !second.InArea() || !second.Feeding() {
		t.Errorf("the next case begins %v later with %+v", since, second.Status())
	}
	if virtual := b.Attach(loop.Virtual(), nil); virtual.Feeding() || !virtual.Now().Equal(virtualStart) {
		t.Errorf("in virtual time: %+v", virtual.Status())
	}
}

func TestClientsAreBoundedAndTheirPlacesFreed(t *testing.T) {
	t.Parallel()
	b := openBench(t, "nmea=tcp://:0")
	var clients []net.Conn
	for range mostClients {
		clients = append(clients, b.dialNMEA())
	}
	if n, err := b.dialNMEA().Read(make([]byte, 1)); !errors.Is(err, io.EOF) {
		t.Fatalf("one client too many read %d bytes: %v", n, err)
	}
	for _, c := range clients[1:] {
		hangUp(c)
	}
	must(t, clients[0].(*net.TCPConn).CloseWrite())
	for {
		if _, err := b.dialNMEA().Read(make([]byte, 1)); err == nil {
			break
		} else if !errors.Is(err, io.EOF) {
			t.Fatal(err)
		}
		time.Sleep(100 * time.Millisecond)
	}
	lines := bufio.NewReader(clients[0])
	for range 3 {
		awaitLine(t, lines, "$GPZDA")
	}
	must(t, b.Close())
}

func TestStuckReadersDisturbNobody(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s, err := Open(t.Context(), nil, nil)
		must(t, err)
		feed := &tcpFeed{clients: map[chan []byte]func(){}}
		stuck, stuckClient := net.Pipe()
		good, goodClient := net.Pipe()
		stuckPort, _ := net.Pipe()
		feed.add(s, stuck)
		feed.add(s, good)
		s.outlets = []nmeaWriter{s.writeTo(stuckPort, "port"), feed.send}
		s.workers.Go(s.sendBursts)
		began, lines := time.Now(), bufio.NewReader(goodClient)
		for i := range 20 {
			if awaitLine(t, lines, "$GPZDA"); time.Since(began) != time.Duration(i+1)*time.Second {
				t.Errorf("burst %d came after %v", i, time.Since(began))
			}
		}
		if _, err := stuckClient.Read(make([]byte, 1)); !errors.Is(err, io.EOF) {
			t.Errorf("the stuck client was not dropped: %v", err)
		}
		if err := s.Close(); err == nil || err.Error() != "the GNSS feed port failed: it takes no more data" {
			t.Errorf("closed with %v", err)
		}
	})
}

func TestUDPAndFile(t *testing.T) {
	t.Parallel()
	listener, err := net.ListenPacket("udp", "127.0.0.1:0")
	must(t, err)
	defer hangUp(listener)
	path := filepath.Join(t.TempDir(), "out.nmea")
	b := openBench(t, "nmea=file:"+path+",udp://"+listener.LocalAddr().String())
	must(t, listener.SetDeadline(time.Now().Add(time.Minute)))
	var sent []byte
	for buffer := make([]byte, 1000); bytes.Count(sent, []byte("$GPZDA")) < 2; {
		n, _, err := listener.ReadFrom(buffer)
		if must(t, err); bytes.Count(buffer[:n], []byte("\n")) != 1 {
			t.Errorf("a datagram of %q", buffer[:n])
		}
		sent = append(sent, buffer[:n]...)
	}
	must(t, b.Close())
	if written, err := os.ReadFile(path); err != nil || !bytes.HasPrefix(written, sent[:len(sent)/2]) {
		t.Errorf("wrote %q and sent %q: %v", written, sent, err)
	}
}

func TestSNTPReply(t *testing.T) {
	request := append(append([]byte{0x1b, 0, 6}, make([]byte, 37)...), 1, 2, 3, 4, 5, 6, 7, 8)
	f := fix{utc: newYear.Add(250 * time.Millisecond), valid: true}
	want := testenv.Hex(`1c 01 06 ec  00000000 00000042 47505300
		ed003780 00000000  01020304 05060708  ed003780 40000000  ed003780 80000000`)
	if got := sntpReply(request, f, 250*time.Millisecond); !bytes.Equal(got, want) {
		t.Errorf("got % x", got)
	}
	for name, other := range map[string][]byte{"nothing": nil, "a short request": request[:47], "a reply": want, "version 0": append([]byte{3}, request[1:]...)} {
		if sntpReply(other, f, 0) != nil {
			t.Errorf("answered %s", name)
		}
	}
}

func TestSNTPWithAnotherClient(t *testing.T) {
	b := openBench(t, "start=2040-01-01T00:00:00Z", "ntp=0") // past the wrap of 2036
	r, address := b.attach(), b.logged("SNTP on ")
	before := r.Now()
	reply, err := ntp.Query(address)
	must(t, err)
	if err := reply.Validate(); err != nil || reply.Time.Before(before) || reply.Time.After(r.Now()) || !strings.HasPrefix(address, "127.0.0.1:") {
		t.Errorf("%+v from %s at %v: %v", reply, address, before, err)
	}
	r.SetOutage(true)
	if reply, err = ntp.Query(address); err != nil || reply.Leap != ntp.LeapNotInSync {
		t.Errorf("in an outage %+v: %v", reply, err)
	}
}

func TestMotionIsRecordedTenTimesASecond(t *testing.T) {
	path := filepath.Join(t.TempDir(), "track.csv")
	synctest.Test(t, func(t *testing.T) {
		b := openBench(t, "start=2020-09-17T23:40:00Z", "position=1,2,3", "motion="+path)
		time.Sleep(1950 * time.Millisecond)
		must(t, b.Close())
		rows, err := os.ReadFile(path)
		if err != nil || bytes.Count(rows, []byte("\n")) != 20 || !bytes.HasSuffix(rows, []byte("\n1.9,1.00000000,2.00000000,3.00\n")) {
			t.Errorf("%s%v", rows, err)
		}
		if command := b.logged("to play the track: "); !strings.HasSuffix(command, " -T 2020/09/17,23:40:18 -d 2") {
			t.Error(command)
		}
	})
}
