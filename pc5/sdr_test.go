package pc5

import (
	"bytes"
	"context"
	"net"
	"net/netip"
	"slices"
	"strings"
	"testing"
	"time"

	"example.com/mcptt/internal/core/loop"
	"example.com/mcptt/internal/dev/testenv"
)

const radioAddress = "127.0.0.1:52001"

var pingGroup = netip.MustParseAddrPort("239.1.2.3:8809")

// A farSide plays the other end of an SDR's UDP port.
type farSide struct {
	*SDR
	t    *testing.T
	conn net.PacketConn
	peer net.Addr
}

func openFarSide(t *testing.T, config SDRConfig) *farSide {
	r := &farSide{t: t, conn: must(net.ListenPacket("udp", radioAddress))}
	config.URL, config.GroupID, config.SourceID = "udp://"+radioAddress, 0x123456, 0x010203
	r.SDR = must(OpenSDR(must(loop.Real()), config))
	t.Cleanup(func() { _, _ = r.Close(), r.conn.Close() })
	return r
}

func (r *farSide) read() []byte {
	r.t.Helper()
	frame := make([]byte, 1<<16)
	_ = r.conn.SetReadDeadline(time.Now().Add(10 * time.Second))
	n, from, err := r.conn.ReadFrom(frame)
	if err != nil {
		r.t.Fatal(err)
	}
	r.peer = from
	return frame[:n]
}

func (r *farSide) runUntil(done func() bool) {
	r.t.Helper()
	ctx, cancel := context.WithTimeout(r.t.Context(), 10*time.Second)
	defer cancel()
	if err := r.loop.Run(ctx, done); err != nil {
		r.t.Fatal(err)
	}
}

func TestPartiesOfAnSDRThatEchoes(t *testing.T) {
	for name, config := range map[string]SDRConfig{"MAC": {Filler: true}, "segments": {BlockSize: 100}, "bare IP": {BareIP: true, Filler: true}} {
		t.Run(name, func(t *testing.T) {
			testenv.OnLoopback(t, func(t *testing.T) {
				r, host := openFarSide(t, config), netip.MustParseAddr("169.254.1.1")
				go func() {
					for frame := make([]byte, 1<<16); ; {
						n, from, err := r.conn.ReadFrom(frame)
						if err != nil {
							return
						}
						_, _ = r.conn.WriteTo(frame[:n], from)
					}
				}()
				testBearer(t, r.loop, must(r.Attach(host)), must(r.Attach(host)), must(r.Attach(netip.Addr{})))
				if r.Trouble() != "" {
					t.Error(r.Trouble())
				}
			})
		})
	}
}

func TestSDRNamesAndCounts(t *testing.T) {
	testenv.OnLoopback(t, func(t *testing.T) {
		const ping = "0000000000 4500002000000000ff1120c9a9fe0001ef010203 22692269000c412f 70696e67"
		var log []string
		r := openFarSide(t, SDRConfig{Log: func(line string) { log = append(log, line) }})
		if got := r.read(); !bytes.Equal(got, testenv.Hex("10 010203 1234 1f 00")) {
			t.Errorf("greeting %x", got)
		}
		party, heard := must(r.Attach(netip.Addr{})), 0
		must(party.Listen(pingGroup, func(Packet) { heard++ }))
		play := func(pings int, frames ...string) string {
			for _, frame := range frames {
				must(r.conn.WriteTo(testenv.Hex(frame), r.peer))
			}
			heard = 0
			r.runUntil(func() bool { return heard == pings })
			return party.(interface{ Deaf() string }).Deaf()
		}
		if deaf := play(3, "", "0000000000000000", "ff", "10 0a0b0c 9999 01 00"+ping, "20 0a0b0c 1234 01 00"+ping, "10 0a0b0c 1234 1f",
			"10 0a0b0c 1234 01 00"+ping, "10 0a0b0c 1234 01 00"+ping, "20 0a0b0c 0102 01 00"+ping, "10 010203 1234 01 00"+ping); deaf != "" {
			t.Errorf("deaf by what hides nothing: %s", deaf)
		}
		const lossy = "ciphered PDCP PDU (2), header-compressed PDCP PDU (1), gap in the RLC sequence numbers (1)"
		if deaf := play(1, "10 0a0b0c 1234 01 01 0100010000 aa", "10 0a0b0c 1234 01 02 0100010001 bb",
			"10 0a0b0c 1234 01 03 0000000000 fd", "10 0a0b0c 1234 01 05"+ping); deaf != "unusable or lost on the SDR link: "+lossy {
			t.Error(deaf)
		}
		if want := "unusable or lost on the SDR link: MAC PDU of an unknown version (1), MAC PDU for another layer-2 destination (2), " +
			"repeated RLC PDU (1), MAC PDU of another sender with our source ID (1), " + lossy; r.Trouble() != want {
			t.Error(r.Trouble())
		}
		if len(log) != 7 || !slices.Contains(log, "SDR: a MAC PDU came for layer-2 destination 0x9999xx; the group's ID is 0x123456") {
			t.Errorf("log %q", log)
		}
		if err := party.Send(pingGroup, make([]byte, 8161)); err == nil || !strings.Contains(err.Error(), "limit of 8188") {
			t.Errorf("a long packet: %v", err)
		}
	})
}

func TestSDRSendsAtThePeriod(t *testing.T) {
	testenv.OnLoopback(t, func(t *testing.T) {
		var boundary, sentAt time.Duration
		r := openFarSide(t, SDRConfig{
			BlockSize:  100,
			NextPeriod: func(now time.Duration) time.Duration { boundary = now + 40*time.Millisecond; return boundary },
			Frame:      func(at time.Duration, _ []byte, _ bool) { sentAt = at },
		})
		r.read() // the greeting
		party := must(r.Attach(netip.Addr{}))
		send := func(payload string) {
			if err := party.Send(pingGroup, []byte(payload)); err != nil {
				t.Fatal(err)
			}
		}
		send("ping")
		send("pong")
		r.runUntil(func() bool { return sentAt > 0 })
		if block := r.read(); sentAt < boundary || len(block) != 100 || !bytes.Contains(block, []byte("ping")) || !bytes.Contains(block, []byte("pong")) {
			t.Errorf("at %v for %v: %x", sentAt, boundary, block)
		}
		send("last")
		if err := r.Close(); err != nil || !bytes.Contains(r.read(), []byte("last")) {
			t.Errorf("closing lost what waited: %v", err)
		}
	})
}

func TestSDRBoundsItsBacklogAndMissesItsRadio(t *testing.T) {
	testenv.OnLoopback(t, func(t *testing.T) {
		r := openFarSide(t, SDRConfig{Filler: true})
		for range maxBacklog + 5 {
			r.post(nil, nil)
		}
		if err := r.conn.Close(); err != nil {
			t.Fatal(err)
		}
		r.runUntil(func() bool { return r.troubles != nil })
		if err := must(r.Attach(netip.Addr{})).Send(pingGroup, nil); err == nil || !strings.Contains(err.Error(), "connection refused") {
			t.Errorf("sending: %v", err)
		}
		const want = "loss of the connection (1), frame that could not be sent (1), frame that came faster than it could be read (5)"
		if !strings.HasSuffix(r.Trouble(), want) {
			t.Error(r.Trouble())
		}
	})
}

func TestEchoesTellWhatTheChannelLosesAndDelays(t *testing.T) {
	const ms = time.Millisecond
	var e returnedFrames
	expect := func(now time.Duration, lost uint64, delay time.Duration) {
		t.Helper()
		if e.lost(now) != lost || e.delay(now) != delay {
			t.Errorf("at %v: %d lost and a delay of %v, want %d and %v", now, e.lost(now), e.delay(now), lost, delay)
		}
	}
	e.add(0, []byte("a"))
	e.add(10*ms, []byte("a"))
	expect(5000*ms, 0, 0) // a radio does not hear itself
	if e.take(20*ms, []byte("b")) || !e.take(30*ms, []byte("a")) {
		t.Error("an echo was mistaken")
	}
	expect(30*ms, 0, 30*ms)
	expect(500*ms, 0, 490*ms)
	expect(2000*ms, 1, 1990*ms)
	for range len(e.ring) {
		e.add(3000*ms, []byte("c"))
		e.take(3005*ms, []byte("c"))
	}
	expect(3010*ms, 1, 5*ms)
	expect(9000*ms, 1, 0)
}

func TestSDRDoubtsAChannelThatIsDeadOrSlow(t *testing.T) {
	testenv.OnLoopback(t, func(t *testing.T) {
		r := openFarSide(t, SDRConfig{})
		r.read() // the greeting
		party := must(r.Attach(netip.Addr{})).(*sdrParty)
		expect := func(tolerance time.Duration, want string) {
			t.Helper()
			if got := party.Doubt(tolerance); !strings.HasPrefix(got, want) || (got == "") != (want == "") {
				t.Errorf("doubt %q, want %q", got, want)
			}
		}
		if err := party.Send(pingGroup, nil); err != nil {
			t.Fatal(err)
		}
		expect(time.Hour, "no frame of another sender")
		r.receive(0, testenv.Hex("10 0a0b0c 1234 1f 00"))
		expect(time.Hour, "only fillers")
		r.receive(r.loop.Now()+time.Minute, r.read())
		expect(time.Hour, "only fillers")
		r.receive(0, testenv.Hex("10 0a0b0c 9999 1f 00"))
		expect(time.Hour, "a MAC PDU came for layer-2 destination 0x9999xx; the group's ID is 0x123456: give group.layer2-id")
		r.receive(0, testenv.Hex("10 0a0b0c 1234 01 00 0100010000 aa"))
		expect(time.Hour, "")
		expect(time.Second, "the SDR's channel held")
	})
}
