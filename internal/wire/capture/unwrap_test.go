package capture

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"maps"
	"math/rand/v2"
	"net/netip"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"example.com/mcptt/internal/core/trace"
	"example.com/mcptt/internal/dev/testenv"
)

// A wrap puts headers around a packet.
type wrap func([]byte) []byte

// nest applies wraps from the last, which is the innermost.
func nest(wraps ...wrap) wrap {
	return func(b []byte) []byte {
		for _, w := range slices.Backward(wraps) {
			b = w(b)
		}
		return b
	}
}

func head(hex string) wrap {
	return func(b []byte) []byte { return append(testenv.Hex(hex), b...) }
}

// sized is a head with a length at an offset, which counts the packet and so many more octets.
func sized(hex string, at, more int) wrap {
	return func(b []byte) []byte {
		whole := head(hex)(b)
		binary.BigEndian.PutUint16(whole[at:], uint16(len(b)+more))
		return whole
	}
}

func inIPv4(protocol int) wrap {
	return sized(fmt.Sprintf("4500 0000 0000 0000 40%02x 0000 c6336401 c6336402", protocol), 2, 20)
}

func inIPv6(protocol int) wrap {
	return sized(fmt.Sprintf("60000000 0000 %02x40 20010db8%024x 20010db8%024x", protocol, 1, 2), 4, 0)
}

func inUDP(port int) wrap {
	return nest(inIPv4(17), sized(fmt.Sprintf("c001 %04x 0000 0000", port), 4, 8))
}

func inESP(next byte, icv int) wrap {
	return func(b []byte) []byte {
		padding := []byte{1, 2, 3}[:-(len(b)+2)&3]
		return slices.Concat(testenv.Hex("00001000 00000001"), b, padding, []byte{byte(len(padding)), next}, bytes.Repeat([]byte{0xa5}, icv))
	}
}

// transportMode puts a header between an IP packet's own and its payload.
func transportMode(protocol byte, w wrap) wrap {
	return func(b []byte) []byte {
		size, protocolAt, lengthAt, more := 20, 9, 2, 20
		if b[0]>>4 == 6 {
			size, protocolAt, lengthAt, more = 40, 6, 4, 0
		}
		b = slices.Concat(b[:size], w(b[size:]))
		b[protocolAt] = protocol
		binary.BigEndian.PutUint16(b[lengthAt:], uint16(len(b)-size+more))
		return b
	}
}

// wrappings turn an IP packet into a frame of Ethernet.
func wrappings(ipv6 bool) map[string]wrap {
	typ, protocol, ppp, gpe := "0800", 4, "21", "01"
	if ipv6 {
		typ, protocol, ppp, gpe = "86dd", 41, "57", "02"
	}
	over4, over6, ethernet := head(macs+"0800"), head(macs+"86dd"), head(macs+typ)
	gre := func(hex string) wrap { return nest(over4, inIPv4(47), head(hex)) }
	udp := func(port int, w ...wrap) wrap { return nest(over4, inUDP(port), nest(w...)) }
	gtp := sized("30ff 0000 00000007", 2, 0)
	return map[string]wrap{
		"bare":                      ethernet,
		"SNAP":                      nest(sized(macs+"0000", 12, 0), head("aaaa03 000000"+typ)),
		"IP in IPv4":                nest(over4, inIPv4(protocol)),
		"IP in IPv6":                nest(over6, inIPv6(protocol)),
		"IP in IPv6 with an option": nest(over6, inIPv6(60), head(fmt.Sprintf("%02x00 040104 010100", protocol))),
		"EtherIP":                   nest(over4, inIPv4(97), head("3000"), ethernet),
		"GRE":                       gre("0000" + typ),
		"GRE over IPv6":             nest(over6, inIPv6(47), head("0000"+typ)),
		"GRE with a key":            gre("2000" + typ + "00000007"),
		"GRE with three options":    gre("b000" + typ + "00000000 00000007 00000001"),
		"GRE with routing":          gre("4000" + typ + "00000000 0800 00 04 c0000201 00000000"),
		"GRE of PPTP":               nest(over4, inIPv4(47), sized("3081 880b 0000 0001 00000001 00000001", 4, 0), head("ff03 00"+ppp)),
		"GRE with Ethernet":         nest(gre("0000 6558"), head(macs+"8100 0005"+typ)),
		"GRE in UDP":                udp(portGRE, head("0000"+typ)),
		"ERSPAN I":                  nest(gre("0000 88be"), ethernet),
		"ERSPAN II":                 nest(gre("1000 88be 00000001 1001 0001 00000000"), ethernet),
		"ERSPAN III":                nest(gre("1000 22eb 00000001 2001 0001 00000000 0000 0006"), ethernet),
		"ERSPAN III, longer":        nest(gre("0000 22eb 2001 0001 00000000 0000 0007 0c000000 00000000"), ethernet),
		"ERSPAN III with IP":        gre("1000 22eb 00000001 2001 0001 00000000 0000 0806"),
		"VXLAN":                     udp(portVXLAN, head("08000000 00000700"), ethernet),
		"VXLAN with a policy":       udp(portVXLAN, head("88000001 00000700"), ethernet),
		"VXLAN of Linux":            udp(portVXLANLinux, head("08000000 00000700"), ethernet),
		"VXLAN-GPE":                 udp(portVXLANGPE, head("0c0000"+gpe+"00000700")),
		"Geneve":                    udp(portGeneve, head("0200 6558 00000700 ffff0101 00000000"), ethernet),
		"TZSP":                      udp(portTZSP, head("01 00 0001 01"), ethernet),
		"TZSP with tags":            udp(portTZSP, head("01 01 0001 00 0a0101 2804 00000001 01"), ethernet),
		"GTP-U":                     udp(portGTPU, gtp),
		"GTP-U with a number":       udp(portGTPU, sized("32ff 0000 00000007 0001 00 85", 2, 4)),
		"GTP-U with extensions":     udp(portGTPU, sized("34ff 0000 00000007 0000 00 c0 01 0001 85 01 1009 00", 2, 12)),
		"GTP-U in VXLAN in ERSPAN":  nest(gre("0000 88be"), udp(portVXLAN, head("08000000 00000700")), udp(portGTPU, gtp)),
		"MPLS":                      head(macs + "8847 00010040 00011140"),
		"MPLS with Ethernet":        nest(head(macs+"8847 00011140 00000000"), ethernet),
		"MPLS in UDP":               udp(portMPLS, head("00011140")),
		"PPPoE":                     sized(macs+"8864 1100 0001 0000 00"+ppp, 18, 2),
		"PIM":                       nest(over4, inIPv4(103), head("2100 0000 00000000")),
		"AH":                        nest(ethernet, transportMode(51, head("1104 0000 00001000 00000001 000000000000000000000000"))),
		"ESP":                       nest(ethernet, transportMode(50, inESP(17, 12))),
		"ESP as a tunnel":           nest(over4, inIPv4(50), inESP(byte(protocol), 16)),
		"ESP in UDP":                udp(portIPsec, inESP(byte(protocol), 12)),
	}
}

// ofEitherVersion returns an announcement, a floor message and speech.
func ofEitherVersion(t testing.TB, ipv6 bool) []Datagram {
	all := slices.Delete(readClean(t, sample(samples[0]))[:4], 1, 2)
	for i := range all {
		if d := &all[i]; ipv6 {
			d.Src, d.Dst = netip.AddrPortFrom(netip.MustParseAddr("fe80::1"), d.Src.Port()), netip.AddrPortFrom(netip.MustParseAddr("ff05::1"), d.Dst.Port())
		}
		all[i].Frame = i + 1
	}
	return all
}

func wrapped(w wrap, datagrams []Datagram) (frames []frame) {
	for _, d := range datagrams {
		frames = append(frames, frame{d.Time, w(ipOf(d))})
	}
	return frames
}

func TestEveryWrappingGivesTheInnerPacket(t *testing.T) {
	for _, ipv6 := range []bool{false, true} {
		want := ofEitherVersion(t, ipv6)
		for name, w := range wrappings(ipv6) {
			if got, warnings, _ := readAll(plainFile(linkEthernet, wrapped(w, want))); !reflect.DeepEqual(got, want) || warnings != "" {
				t.Errorf("%s, IPv6 %v: %d datagrams, and %q", name, ipv6, len(got), warnings)
			}
		}
	}
}

func TestWrappingCutAnywhereIsCounted(t *testing.T) {
	packet := ipOf(ofEitherVersion(t, false)[2])
	for name, w := range wrappings(false) {
		whole := w(packet)
		var frames []frame
		for size := range len(whole) {
			frames = append(frames, frame{data: whole[:size]})
		}
		r := must(NewReader(bytes.NewReader(plainFile(linkEthernet, frames)), func(string) {}))
		if d, _ := r.Next(); d != nil || r.LeftOut() != len(frames) {
			t.Errorf("%s: %d of %d frames are counted, and %v is read", name, r.LeftOut(), len(frames), d)
		}
	}
}

func written(t *testing.T, file []byte) string {
	path := filepath.Join(t.TempDir(), "capture")
	must(0, os.WriteFile(path, file, 0o666))
	return path
}

func TestSlowTsharkUnwrapsTheSame(t *testing.T) {
	testenv.Need(t, "tshark")
	for ipv6, fields := range map[bool]string{false: "-e ip.src -e ip.dst -e ip.ttl", true: "-e ipv6.src -e ipv6.dst -e ipv6.hlim"} {
		datagrams, all := ofEitherVersion(t, ipv6), wrappings(ipv6)
		delete(all, "ERSPAN III with IP") // which tshark 4.0 does not read
		names := slices.Sorted(maps.Keys(all))
		var frames []frame
		for _, name := range names {
			frames = append(frames, wrapped(all[name], datagrams)...)
		}
		file := plainFile(linkEthernet, frames)
		options := "-o esp.enable_null_encryption_decode_heuristic:TRUE -d udp.port==8472,vxlan -T fields -E occurrence=l -e frame.number " + fields + " -e udp.srcport -e udp.dstport -e udp.payload"
		want := strings.Split(strings.TrimSpace(testenv.Output(t, "tshark", append(strings.Fields(options), "-r", written(t, file))...)), "\n")
		got := readClean(t, file)
		if len(got) != len(want) {
			t.Fatalf("%d datagrams, and tshark has %d", len(got), len(want))
		}
		for i, d := range got {
			if line := fmt.Sprintf("%d\t%s\t%s\t%d\t%d\t%d\t%x", d.Frame, d.Src.Addr(), d.Dst.Addr(), d.TTL, d.Src.Port(), d.Dst.Port(), d.Payload); line != want[i] {
				t.Errorf("%s gives\n%.90s\nand tshark\n%.90s", names[i/len(datagrams)], line, want[i])
			}
		}
	}
}

func TestFrameIsIrrelevantOrCounted(t *testing.T) {
	d := ofEitherVersion(t, false)[0]
	over4 := head(macs + "0800")
	cipher := func(b []byte) []byte {
		must(rand.NewChaCha8([32]byte{}).Read(b))
		return b
	}
	for _, c := range []struct {
		wrap wrap
		want string // nothing for a frame that is irrelevant
	}{
		{head(macs + "0806"), ""},
		{head(macs + "88cc"), ""},
		{head(macs + "0026 424203"), ""},
		{head(macs + "8864 1100 0001 0000 c021"), ""},
		{nest(over4, inIPv4(1)), ""},
		{nest(over4, inIPv4(2)), ""},
		{nest(over4, inIPv4(132), head("8e3c 8e3c")), ""},
		{nest(over4, inIPv4(47), head("0000 6558"+macs+"0806")), ""},
		{nest(over4, inUDP(portGTPU), head("3201 0004 00000000 00010000")), ""},
		{nest(head(macs+"86dd"), inIPv6(0), head("3a00 05020000 0100")), ""},
		{nest(head(macs+"86dd"), inIPv6(44), head("3a00 0001 00000001")), ""},
		{nest(over4, inIPv4(50), cipher), "in ESP"},
		{nest(over4, inUDP(portIPsec), cipher), "in ESP"},
		{head(macs + "88e5"), "MACsec"},
		{sized(macs+"00f9 0001 0000", 16, 0), "MAP header"},
		{head(macs + "894f"), "EtherType 0x894f"},
		{head(macs + "8864 1100 0001 0000 00fd"), "PPP protocol 0x00fd"},
		{head(macs + "8847 00011140 ff"), "MPLS"},
		{head(macs + "0800 ffffffff ff"), "neither version 4 nor 6"},
		{nest(over4, inIPv4(115)), "IP protocol 115"},
		{nest(over4, inIPv4(132), head("13c4 13c4")), "SCTP"},
		{nest(over4, inUDP(1701), head("0002 0001 0001 ff03 0021")), "UDP tunnel of an unknown kind"},
		{nest(over4, inUDP(9999), head("08000000 00000700"), over4), "UDP tunnel of an unknown kind"},
		{nest(over4, inUDP(portTZSP), head("01 00 0012 01")), "TZSP holds a frame of link 18"},
		{nest(over4, inUDP(portGTPU), sized("34ff 0000 00000007 0000 00 85 00", 2, 5)), "damaged"},
		{nest(over4, inUDP(portTURN), sized("4000 0000", 2, 0)), "TURN"},
		{nest(over4, inUDP(portSIP), head("f8"), cipher), "SigComp"},
		{nest(over4, inIPv4(6), head("c001 13c5 00000001 00000001 5018 ffff 0000 0000 170303")), "SIP in TLS"},
		{nest(over4, nest(slices.Repeat([]wrap{inIPv4(4)}, maxLayers)...)), "limit of 32 nested headers"},
	} {
		packet := c.wrap(ipOf(d))
		got, warnings, err := readAll(plainFile(linkEthernet, []frame{{d.Time, packet}}))
		if got != nil || err != nil || !strings.Contains(warnings, c.want) || (c.want != "") != strings.HasPrefix(warnings, "frame 1 is left out") {
			t.Errorf("%.48x gives %d datagrams, error %v and warnings %q; want %q", packet[12:], len(got), err, warnings, c.want)
		}
	}
}

func TestCallOnTheNumberOfATunnelsPort(t *testing.T) {
	for _, port := range []uint16{portGTPU, portGRE, portVXLAN, portGeneve, portMPLS, portTZSP, portTURN, portIPsec} {
		want := ofEitherVersion(t, false)
		for i := range want {
			if want[i].Src = netip.AddrPortFrom(want[i].Src.Addr(), port); i > 0 {
				want[i].Dst = netip.AddrPortFrom(want[i].Dst.Addr(), port)
			}
		}
		if port == portIPsec {
			want = want[:2] // speech there cannot be told from ESP
		}
		if got, warnings, _ := readAll(plainFile(linkRaw, framed(want, ""))); !reflect.DeepEqual(got, want) {
			t.Errorf("port %d: %d datagrams, and %q", port, len(got), warnings)
		}
	}
}

func TestFragmentsOfATunnelAndWithinIt(t *testing.T) {
	d := ofEitherVersion(t, false)[0]
	var frames []frame
	for i, inner := range [][]byte{fragment(d, 1, 0, 64), fragment(d, 1, 64, 8+len(d.Payload))} {
		outer := Datagram{Src: netip.MustParseAddrPort("[2001:db8::1]:2152"), Dst: netip.MustParseAddrPort("[2001:db8::2]:2152"), Payload: sized("30ff 0000 00000007", 2, 0)(inner)}
		frames = append(frames, frame{d.Time, fragment(outer, uint16(i), 16, 8+len(outer.Payload))}, frame{d.Time, fragment(outer, uint16(i), 0, 16)})
	}
	if d.Frame = 4; !reflect.DeepEqual(readClean(t, plainFile(linkRaw, frames)), []Datagram{d}) {
		t.Error("the datagram is not put together")
	}
}

func TestCopyInAnotherWrappingIsMarkedAndARepeatIsNot(t *testing.T) {
	d, all := ofEitherVersion(t, false)[1], wrappings(false)
	var frames []frame
	for _, f := range []struct {
		wrapping string
		ms       time.Duration
		id       byte
	}{{"bare", 0, 1}, {"bare", 40, 1}, {"GTP-U", 60, 1}, {"ERSPAN II", 61, 1}, {"GTP-U", 100, 1}, {"GTP-U", 140, 1}, {"VXLAN", 141, 1}, {"MPLS", 142, 1}, {"PPPoE", 143, 1}, {"GRE", 144, 1}, {"bare", 150, 2}, {"bare", 5000, 1}} {
		packet := ipOf(d)
		packet[5] = f.id
		frames = append(frames, frame{d.Time.Add(f.ms * time.Millisecond), all[f.wrapping](packet)})
	}
	var copies []int
	for _, d := range readClean(t, plainFile(linkEthernet, frames)) {
		if d.Copy {
			copies = append(copies, d.Frame)
		}
	}
	if want := []int{3, 4, 5, 7, 8, 9, 10}; !slices.Equal(copies, want) {
		t.Errorf("frames %v are copies, want %v", copies, want)
	}
}

// exportedAs gives a datagram the tags of an exported PDU, after those in hexadecimal.
func exportedAs(hex string, d Datagram, portType int) frame {
	size, tag := d.Src.Addr().BitLen()/8, tagIPv4Src
	if size == 16 {
		tag = tagIPv6Src
	}
	return frame{d.Time, head(hex + fmt.Sprintf("%04x %04x %x %04x %04x %x 0018 0004 %08x 0019 0004 %08x 001a 0004 %08x 0000 0000",
		tag, size, d.Src.Addr().AsSlice(), tag+1, size, d.Dst.Addr().AsSlice(), portType, d.Src.Port(), d.Dst.Port()))(d.Payload)}
}

func TestExportedPDUIsADatagramWithoutTTL(t *testing.T) {
	for _, ipv6 := range []bool{false, true} {
		want := ofEitherVersion(t, ipv6)
		var frames []frame
		var rewritten bytes.Buffer
		w := must(NewWriter(&rewritten, ""))
		for i, name := range []string{"000c 0004 64617461", "000d 0008 727463705f756470", ""} { // data, rtcp_udp
			d := &want[i]
			d.TTL, d.NoTTL, frames = 0, true, append(frames, exportedAs(name, *d, portTypeUDP))
			must(0, w.Record(trace.Event{Time: d.Time, Packet: &trace.Packet{Src: d.Src, Dst: d.Dst, NoTTL: true, Bytes: d.Payload}}))
		}
		must(0, w.Flush())
		for _, file := range [][]byte{plainFile(linkUpperPDU, frames), rewritten.Bytes()} {
			if got := readClean(t, file); !reflect.DeepEqual(got, want) {
				t.Errorf("got %v, want %v", got, want)
			}
		}
	}
}

func TestExportedSIPIsReadOnce(t *testing.T) {
	d, m := ofEitherVersion(t, false)[0], sipMessages
	var frames []frame
	for _, pdu := range []string{m[0] + m[1] + m[2][:30], m[1] + m[2][:30], m[2], m[3] + m[4], m[0][:9], m[0][9:], m[0]} {
		d.Payload = []byte(pdu)
		frames = append(frames, exportedAs("000c 0004 73697000", d, portTypeTCP))
	}
	var got []string
	for _, d := range readClean(t, plainFile(linkUpperPDU, frames)) {
		got = append(got, string(d.Payload))
	}
	if want := slices.Concat(m, m[:1], m[:1]); !slices.Equal(got, want) {
		t.Errorf("got %.14q, want %.14q", got, want)
	}
}

func TestSlowWhatTsharkExportsIsRead(t *testing.T) {
	testenv.Need(t, "tshark")
	stream := strings.Join(sipMessages, "")
	var frames []frame
	for at := 0; at < len(stream); at += 150 {
		frames = append(frames, tcpFrame(portSIP, data, uint32(at), stream[at:min(len(stream), at+150)]))
	}
	for i := range frames {
		frames[i].data = head(macs + "0800")(frames[i].data)
	}
	datagrams := ofEitherVersion(t, false)
	frames = slices.Concat(frames, wrapped(wrappings(false)["bare"], datagrams[:1]), wrapped(wrappings(false)["GTP-U"], datagrams[1:]))
	in, out := written(t, plainFile(linkEthernet, frames)), filepath.Join(t.TempDir(), "out.pcapng")
	for layer, datagrams := range map[string][]Datagram{"OSI layer 4": datagrams, "OSI layer 7": nil} {
		testenv.Output(t, "tshark", "-r", in, "-U", layer, "-w", out)
		var got []string
		want := slices.Clone(sipMessages)
		for _, d := range datagrams {
			want = append(want, string(d.Payload))
		}
		for _, d := range readClean(t, must(os.ReadFile(out))) {
			if !d.Copy {
				got = append(got, string(d.Payload))
			}
		}
		if !slices.Equal(got, want) {
			t.Errorf("%s gives %.20q, want %.20q", layer, got, want)
		}
	}
}
