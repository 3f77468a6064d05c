// Package otherue is a second UE, for tests, that knows just enough for case
// 7.1.8. It imports nothing of the product, so that both cannot share a mistake.
package otherue

import (
	"bufio"
	"encoding/binary"
	"encoding/json"
	"fmt"
	"log"
	"math/rand/v2"
	"net"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"

	"golang.org/x/net/ipv4"
)

const (
	group = "sip:mcptt-group-A@mcptt-op.gov"
	user  = "sip:mcptt-client-A@mcptt-op.gov"
	ssrc  = "\x01\x4b\x27\x12"
	t201  = 40 * time.Millisecond
)

var groupAddress = net.IPv4(239, 255, 0, 1)

type ue struct {
	mu     sync.Mutex
	habits []string
	sender net.PacketConn

	inCall, pending       bool
	requests              int
	indicator             byte
	speechPort, floorPort int
}

// Main runs the UE on lo, as an adapter. Each argument names a habit.
func Main() {
	u := &ue{habits: os.Args[1:], sender: must(net.ListenPacket("udp4", "127.0.0.1:0"))}
	conn := ipv4.NewPacketConn(u.sender)
	if conn.SetMulticastInterface(must(net.InterfaceByName("lo"))) != nil || conn.SetMulticastTTL(255) != nil {
		log.Fatal("cannot send multicast")
	}
	u.listen(8809, u.callControl)
	if u.has("noisy") {
		go u.makeNoise(1)
	} else if u.has("floods") {
		go u.makeNoise(16) // 11,200 datagrams a second
	}
	for lines := bufio.NewScanner(os.Stdin); lines.Scan(); {
		var c struct {
			ID int
			Do string
		}
		if json.Unmarshal(lines.Bytes(), &c) != nil {
			log.Fatal("not JSON: ", lines.Text())
		}
		u.mu.Lock()
		reply := u.command(c.Do)
		u.mu.Unlock()
		if u.has("slow") {
			time.Sleep(500 * time.Millisecond)
		}
		fmt.Printf("{\"id\":%d,%s}\n", c.ID, reply)
	}
}

func must[T any](v T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return v
}

func (u *ue) has(habit string) bool { return slices.Contains(u.habits, habit) }

func (u *ue) command(verb string) string {
	if u.has("dies-at-" + verb) {
		os.Exit(7)
	} else if u.has("hangs-at-" + verb) {
		time.Sleep(time.Hour)
	}
	switch verb {
	case "ptt-press":
		u.holdUpBench()
		u.pending, u.requests = true, 0
		u.request()
	case "release-call":
		u.inCall = false
	case "status":
		if !u.has("blind") {
			return map[bool]string{true: `"ok":true,"call":"S3"`, false: `"ok":true,"call":"S1"`}[u.inCall]
		}
	case "power-on", "power-off", "register", "ptt-release":
	default:
		return `"ok":false,"error":"unsupported"`
	}
	return `"ok":true`
}

func (u *ue) listen(port int, receive func([]byte)) {
	conn := must(net.ListenMulticastUDP("udp4", must(net.InterfaceByName("lo")), &net.UDPAddr{IP: groupAddress, Port: port}))
	go func() {
		for b := make([]byte, 2000); ; {
			if n, from, err := conn.ReadFrom(b); err == nil && n > 0 && from.String() != u.sender.LocalAddr().String() {
				u.mu.Lock()
				receive(b[:n])
				u.mu.Unlock()
			}
		}
	}()
}

func (u *ue) send(port int, payload string) {
	must(u.sender.WriteTo([]byte(payload), &net.UDPAddr{IP: groupAddress, Port: port}))
}

func lve(s string) string { return string(binary.BigEndian.AppendUint16(nil, uint16(len(s)))) + s }

var mediaPorts = regexp.MustCompile(`(?s)m=audio (\d+).*m=application (\d+)`)

func (u *ue) callControl(b []byte) {
	if b[0] != 2 || u.inCall || !strings.HasPrefix(string(b[16:]), lve(group)) || b[len(b)-1] != 0x80 {
		return
	}
	if u.has("hangs-at-announcement") {
		time.Sleep(time.Hour)
	}
	u.inCall, u.indicator = true, map[byte]byte{3: 0x10, 4: 0x08}[b[3]]
	if ports := mediaPorts.FindStringSubmatch(string(b)); u.floorPort == 0 {
		u.speechPort, u.floorPort = must(strconv.Atoi(ports[1])), must(strconv.Atoi(ports[2]))
		u.listen(u.floorPort, u.floorControl)
		u.listen(u.speechPort, func([]byte) { u.requests = min(u.requests, 1) })
	}
	accept := "\x03" + string(b[1:4]) + lve(group) + lve(user)
	if u.has("odd") {
		u.send(8809, string(b[:len(b)-1])) // announces the call itself
		accept += "\x9f\x21\x01\x00"
		u.send(8809, accept)
	}
	u.send(8809, accept)
}

func floorMessage(subtype byte, ssrc string, fields ...string) string {
	body := ssrc + "MCPT"
	for _, f := range fields {
		body += f[:1] + string([]byte{byte(len(f) - 1)}) + f[1:]
		body += "\x00\x00\x00"[:-len(body)&3]
	}
	return string([]byte{0x80 | subtype, 204, 0, byte(len(body) / 4)}) + body
}

func (u *ue) request() {
	fields := []string{"\x06" + user, string([]byte{13, u.indicator, 0})}
	if u.requests++; u.requests > 3 {
		u.pending = false
		u.send(u.floorPort, floorMessage(2, ssrc, fields...))
		return
	}
	if u.has("odd") {
		fields = []string{fields[1], "\x11sip:alias@x", fields[0], "\x00\x05\x00"}
		u.send(u.floorPort, floorMessage(0, ssrc, fields...)+floorMessage(0, ssrc, fields...))
	}
	u.send(u.floorPort, floorMessage(0, ssrc, fields...))
	time.AfterFunc(t201, func() {
		u.mu.Lock()
		defer u.mu.Unlock()
		if u.pending {
			u.request()
		}
	})
}

func (u *ue) floorControl(b []byte) {
	if b[0] != 0x83 || !strings.Contains(string(b), user) {
		return
	}
	if u.pending = false; u.has("talks-under-another-ssrc") {
		for range 3 {
			u.send(u.speechPort, "\x80\x63\x00\x01\x00\x00\x00\x00OTHR\xf7\xc0")
		}
	}
}

// holdUpBench stops the process that the habit "stalls=PID" names, as a busy host
// would. With "overflows" it fills that one's socket meanwhile.
func (u *ue) holdUpBench() {
	i := slices.IndexFunc(u.habits, func(h string) bool { return strings.HasPrefix(h, "stalls=") })
	if i < 0 {
		return
	}
	signal := func(name string) {
		must(exec.Command("sh", "-c", "kill -"+name+" "+u.habits[i][len("stalls="):]).Output())
	}
	signal("STOP")
	time.Sleep(50 * time.Millisecond)
	for n := 0; u.has("overflows") && n < 400; n++ {
		u.send(31010, strings.Repeat("x", 30_000))
	}
	time.AfterFunc(500*time.Millisecond, func() { signal("CONT") })
}

// makeNoise is other groups, other users and garbage, from the UE's own socket:
// so many rounds of seven datagrams every 10 ms, for half a minute.
func (u *ue) makeNoise(rounds int) {
	random, start := rand.NewChaCha8([32]byte{}), time.Now()
	for n := range 3000 * rounds {
		time.Sleep(time.Until(start.Add(time.Duration(n/rounds) * 10 * time.Millisecond)))
		u.send(8809, "\x01"+lve("sip:other-group@x"))
		u.send(8809, "\x03\x00\x01\x01"+lve("sip:other-group@x")+lve(user))
		u.send(8809, "\x03\x00\x01\x01"+lve(group)+lve("sip:other-user@x"))
		u.send(31010, floorMessage(0, "OTHR", "\x06sip:other-user@x", "\x0d\x80\x00"))
		for _, port := range []int{8809, 31000, 31010} {
			junk := make([]byte, random.Uint64()%80)
			must(random.Read(junk))
			u.send(port, string(junk))
		}
	}
}
