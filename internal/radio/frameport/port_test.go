package frameport

import (
	"bytes"
	"errors"
	"io"
	"net"
	"strings"
	"testing"
	"time"

	"github.com/go-zeromq/zmq4"

	"example.com/mcptt/internal/dev/testenv"
)

func TestParseURL(t *testing.T) {
	for url, want := range map[string]address{
		"udp://radio.lab:1":              {schemeUDP, endpoint{"radio.lab:1", false}, endpoint{}},
		"zmq+pubsub://[::1]:1,2/?listen": {schemePubSub, endpoint{"[::1]:1", true}, endpoint{"[::1]:2", true}},
		"zmq+pushpull://:1,2?listen=tx":  {schemePushPull, endpoint{"127.0.0.1:1", true}, endpoint{"127.0.0.1:2", false}},
	} {
		if got, err := parseURL(url); err != nil || got != want {
			t.Errorf("%s: %+v, %v", url, got, err)
		}
	}
	for url, want := range map[string]string{
		"zmq://:1": "unknown scheme", "tcp://:1": "for ZeroMQ", "udp://*:1?listen": "0.0.0.0",
		"udp://host": "udp://HOST:PORT", "udp://:1,2": "udp://HOST:PORT", "udp://:0": "not a port",
		"udp://:65536": "not a port", "udp://:1?listen=tx": "unknown option", "zmq+pubsub://:1,1": "a port of its own",
	} {
		if _, err := parseURL(url); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v, want %q", url, err, want)
		}
	}
}

// An end is a port, and what it has reported.
type end struct {
	Port
	frames  chan string
	changes chan error
}

func openEnd(t *testing.T, url string) end {
	t.Helper()
	e := end{frames: make(chan string, 2*sendQueue), changes: make(chan error, 16)}
	var err error
	e.Port, err = Open(url, Config{
		Timeout: 10 * time.Second, Greeting: []byte("hello"), Keepalive: 2 * pause,
		Receive: func(frame []byte, _ error) { e.frames <- string(frame) },
		Changed: func(err error) { e.changes <- err },
	})
	if err != nil {
		t.Fatal(err)
	}
	return e
}

func next[T any](t *testing.T, c chan T) (v T) {
	t.Helper()
	select {
	case v = <-c:
	case <-time.After(10 * time.Second):
		t.Fatal("nothing came")
	}
	return v
}

// passes sends a frame as soon as the port has its peer, and awaits it.
func passes(t *testing.T, from, to end, frame string) {
	t.Helper()
	for deadline := time.Now().Add(10 * time.Second); from.Send([]byte(frame)) != nil; time.Sleep(10 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatal("no peer")
		}
	}
	for next(t, to.frames) != frame {
		continue // past greetings
	}
}

func TestReconnects(t *testing.T) {
	t.Parallel()
	for name, urls := range map[string][2]string{
		"UDP":           {"udp://:52001?listen", "udp://:52001"},
		"PUB and SUB":   {"zmq+pubsub://:52001,52002?listen", "zmq+pubsub://:52002,52001"},
		"PUSH and PULL": {"zmq+pushpull://:52001,52002?listen", "zmq+pushpull://:52002,52001"},
	} {
		t.Run(name, func(t *testing.T) {
			testenv.OnLoopback(t, func(t *testing.T) {
				server := openEnd(t, urls[0])
				if err := server.Send([]byte("early")); !errors.Is(err, errNobody) {
					t.Errorf("sending to nobody: %v", err)
				}
				client := openEnd(t, urls[1])
				passes(t, server, client, "down")
				passes(t, client, server, strings.Repeat("up", 4000))
				if err := server.Close(); err != nil || next(t, client.changes) == nil {
					t.Fatalf("the loss was not reported: %v", err)
				}
				for deadline := time.Now().Add(10 * time.Second); client.Send([]byte("lost")) == nil; time.Sleep(10 * time.Millisecond) {
					if time.Now().After(deadline) {
						t.Fatal("sending to a lost peer gives no error")
					}
				}
				server = openEnd(t, urls[0])
				for next(t, client.changes) != nil {
					continue // past the other direction's loss
				}
				passes(t, server, client, "down again")
				passes(t, client, server, "up again")
				if err := errors.Join(client.Send([]byte("last")), client.Close()); err != nil {
					t.Fatal(err)
				}
				for next(t, server.frames) != "last" {
					continue
				}
				if err := server.Close(); err != nil {
					t.Error(err)
				}
			})
		})
	}
}

func TestNoPeerOrTheWrongOne(t *testing.T) {
	testenv.OnLoopback(t, func(t *testing.T) {
		server := openEnd(t, "zmq+pushpull://:52001,52002?listen")
		for url, want := range map[string]string{
			"udp://:52003":                     "cannot reach 127.0.0.1:52003: connection refused",
			"zmq+pubsub://:52003,52004":        "cannot reach 127.0.0.1:52003: connection refused",
			"zmq+pubsub://:52002,52001":        "should be a SUB socket (it is a PULL socket); use zmq+pushpull://",
			"zmq+pushpull://:52001,52002":      "(it is a PUSH socket); swap the ports",
			"zmq+pushpull://:52003,52001":      "port RX answers",
			"zmq+pubsub://:52003,52002?listen": "address already in use; if the other end listens",
		} {
			if _, err := Open(url, Config{Timeout: time.Second}); err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("%s: %v, want %q", url, err, want)
			}
		}
		if err := server.Close(); err != nil {
			t.Error(err)
		}
	})
}

// A scriptedPeer has said all it will say, and takes whatever it is told.
type scriptedPeer struct {
	net.Conn
	said io.Reader
}

func (p scriptedPeer) Read(b []byte) (int, error)     { return p.said.Read(b) }
func (scriptedPeer) Write(b []byte) (int, error)      { return len(b), nil }
func (scriptedPeer) SetDeadline(time.Time) error      { return nil }
func (scriptedPeer) SetWriteDeadline(time.Time) error { return nil }

const (
	pushReady = "\x04\x1a\x05READY\x0bSocket-Type\x00\x00\x00\x04PUSH"
	message   = "\x00\x02hi"
)

func greeted(stream string) io.Reader {
	greeting := make([]byte, 64)
	copy(greeting, "\xff\x00\x00\x00\x00\x00\x00\x00\x00\x7f\x03\x00NULL")
	return io.MultiReader(bytes.NewReader(greeting), strings.NewReader(stream))
}

// readAll returns the messages that follow a greeting, and why they end.
func readAll(stream string) (messages []string, err error) {
	conn, err := handshake(scriptedPeer{said: greeted(stream)}, zmq4.Pull, false)
	for err == nil {
		var m zmq4.Msg
		if m, err = conn.receive(); err == nil {
			messages = append(messages, string(m.Bytes()))
		}
	}
	return messages, err
}

func TestABrokenZeroMQPeer(t *testing.T) {
	for name, c := range map[string]struct {
		stream   string
		messages int
		err      string
	}{
		"hangs up":         {pushReady + message + "\x04\x05\x04PING" + message, 2, errHungUp.Error()},
		"hangs up midway":  {pushReady + message + "\x00\x05hi", 1, errHungUp.Error()},
		"claims exabytes":  {pushReady + message + "\x02\x7f\xff\xff\xff\xff\xff\xff\xff", 1, errOversize.Error()},
		"never ends parts": {pushReady + strings.Repeat("\x01\x00", maxMessage), 0, errOversize.Error()},
		"metadata cut":     {"\x04\x09\x05READY\x01ab", 0, "(malformed metadata)"},
	} {
		if messages, err := readAll(c.stream); len(messages) != c.messages || !strings.HasSuffix(err.Error(), c.err) {
			t.Errorf("%s: %q, %v", name, messages, err)
		}
	}
}

func FuzzZMTP(f *testing.F) {
	f.Add(pushReady + message + "\x03\x00\x00\x00\x00\x00\x00\x00\x01a" + message)
	f.Fuzz(func(t *testing.T, stream string) {
		if messages, _ := readAll(stream); len(strings.Join(messages, "")) > len(stream) {
			t.Errorf("found %q", messages)
		}
	})
}

// A pingingPeer pings in the midst of our frame, and notes what we write.
type pingingPeer struct {
	scriptedPeer
	ping    *io.PipeWriter
	written chan string
}

func (p pingingPeer) Write(b []byte) (int, error) {
	if p.written <- string(b); string(b) == message[:2] {
		_, _ = io.WriteString(p.ping, "\x04\x05\x04PING")
		time.Sleep(pause) // time for the answer to cut in
	}
	return len(b), nil
}

func TestAPongDoesNotSplitAFrame(t *testing.T) {
	later, ping := io.Pipe()
	peer := pingingPeer{scriptedPeer{said: io.MultiReader(greeted(pushReady), later)}, ping, make(chan string, 64)}
	conn, err := handshake(peer, zmq4.Pull, false)
	if err != nil {
		t.Fatal(err)
	}
	go func() { _, _ = conn.receive() }()
	if err := errors.Join(conn.send([]byte("hi")), ping.Close()); err != nil {
		t.Fatal(err)
	}
	var stream string
	for !strings.Contains(stream, "PONG") {
		stream += next(t, peer.written)
	}
	if !strings.HasSuffix(stream, message+"\x04\x05\x04PONG") {
		t.Errorf("we wrote %q", stream)
	}
}

func TestWhatAPushSocketHasKeptIsDroppedWheneverItConnects(t *testing.T) {
	testenv.OnLoopback(t, func(t *testing.T) {
		e := openEnd(t, "zmq+pushpull://:52001,52002?listen")
		t.Cleanup(func() { _ = e.Close() })
		tcp, err := net.Dial("tcp", "127.0.0.1:52002")
		if err != nil {
			t.Fatal(err)
		}
		t.Cleanup(func() { _ = tcp.Close() })
		conn, err := handshake(tcp, zmq4.Push, false)
		if err != nil {
			t.Fatal(err)
		}
		err = conn.send(buildPDU([]byte("stale")))
		time.Sleep(2 * pause)
		if err = errors.Join(err, conn.send(buildPDU([]byte("new")))); err != nil {
			t.Fatal(err)
		}
		if got := next(t, e.frames); got != "new" {
			t.Errorf("got %q", got)
		}
	})
}
