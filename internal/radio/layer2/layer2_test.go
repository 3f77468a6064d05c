package layer2

import (
	"bytes"
	"net/netip"
	"reflect"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"example.com/mcptt/internal/dev/testenv"
)

// The vectors are those that tshark 4.0 was seen to decode.
const (
	pingIP = "4500002000000000ff1120c9a9fe0001ef010203 22692269000c412f 70696e67"
	pdcp   = "0000000000" + pingIP
	rlc    = "00" + pdcp
	group  = "10 0a0b0c 1234"
)

var (
	hex    = testenv.Hex
	header = Header{VersionGroup, 0x0a0b0c, 0x123400}
	ping   = Datagram{netip.MustParseAddrPort("169.254.0.1:8809"), netip.MustParseAddrPort("239.1.2.3:8809"), 255, []byte("ping")}
)

func TestMACVectors(t *testing.T) {
	one, long := []macSDU{{1, hex(rlc)}}, strings.Repeat("ab", 200)
	for name, c := range map[string]struct {
		header Header
		sdus   []macSDU
		size   int
		bytes  string
	}{
		"exact fit":          {header, one, 45, group + "01" + rlc},
		"one spare octet":    {header, one, 46, group + "3f 01" + rlc},
		"two spare octets":   {header, one, 47, group + "3f 3f 01" + rlc},
		"padding at the end": {header, one, 51, group + "21 26 1f" + rlc + "00000000"},
		"a long length":      {header, []macSDU{{1, hex(long)}, {2, hex(rlc)}}, 248, group + "21 80c8 02" + long + rlc},
		"version 3":          {Header{VersionV2X, 0x0a0b0c, 0x123456}, one, 46, "30 0a0b0c 123456 01" + rlc},
		"padding alone":      {header, nil, 8, group + "1f 00"},
	} {
		if got := buildMAC(c.header, c.sdus, c.size); !bytes.Equal(got, hex(c.bytes)) {
			t.Errorf("%s: built %x", name, got)
		}
		if h, sdus, err := parseMAC(hex(c.bytes)); err != nil || h != c.header || !reflect.DeepEqual(sdus, c.sdus) {
			t.Errorf("%s: read %x, %x, %v", name, h, sdus, err)
		}
	}
}

func TestRLCVectors(t *testing.T) {
	p := hex(pdcp)
	var r Receiver
	for _, c := range []struct {
		pdu     rlcPDU
		header  string
		size    int
		packets int
	}{
		{rlcPDU{0, false, false, [][]byte{p}}, "00", 38, 1},
		{rlcPDU{1, false, false, [][]byte{p, p}}, "21 0250", 77, 2},
		{rlcPDU{2, false, true, [][]byte{p, p, p[:10]}}, "62 825025", 88, 2},
		{rlcPDU{3, true, true, [][]byte{p[10:20]}}, "c3", 11, 0},
		{rlcPDU{4, true, false, [][]byte{p[20:]}}, "84", 18, 1},
	} {
		want := append(hex(c.header), slices.Concat(c.pdu.elements...)...)
		if got := c.pdu.bytes(); !bytes.Equal(got, want) || len(got) != c.size {
			t.Errorf("SN %d: built %x", c.pdu.sn, got)
		}
		if got, ok := parseRLC(want); !ok || !reflect.DeepEqual(got, c.pdu) {
			t.Errorf("SN %d: read %+v", c.pdu.sn, got)
		}
		packets, discarded := r.Receive(append(hex(group+"01"), want...))
		if discarded != nil || !slices.EqualFunc(packets, slices.Repeat([][]byte{hex(pingIP)}, c.packets), bytes.Equal) {
			t.Errorf("SN %d: received %x, %q", c.pdu.sn, packets, discarded)
		}
	}
}

func TestSenderMakesTheVectors(t *testing.T) {
	ip, err := ping.Packet()
	if err != nil || !bytes.Equal(ip, hex(pingIP)) {
		t.Fatalf("%x, %v", ip, err)
	}
	s := Sender{Header: Header{VersionGroup, 0x0a0b0c, 0x123456}}
	sdu := SDU{Data: ip}
	got := s.Blocks(sdu)
	s.BlockSize = 7 + 77
	got = append(got, s.Blocks(sdu, sdu)...)
	s.BlockSize = 7 + 88
	got = append(got, s.Blocks(sdu, sdu, sdu)[0])
	want := [][]byte{hex(group + "01" + rlc), hex(group + "01 21 0250" + pdcp + pdcp), hex(group + "01 62 825025" + pdcp + pdcp + "0000000000 4500002000")}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got %x", got)
	}
}

func TestDiscards(t *testing.T) {
	const start, end = "0000000000 45", "00002000000000ff1120c9a9fe0001ef01020322692269000c412f70696e67"
	const g = group + "01"
	for name, c := range map[string]struct {
		pdus      []string
		packets   int
		discarded []Discard
	}{
		"empty":             {[]string{""}, 0, []Discard{BadMAC}},
		"version 0":         {[]string{"00 0a0b0c 1234 01" + rlc}, 0, []Discard{BadVersion}},
		"reserved bits":     {[]string{"1f 0a0b0c 1234 c1" + rlc}, 1, nil},
		"reserved LCID":     {[]string{group + "00" + rlc, group + "1b" + rlc}, 0, []Discard{BadLCID, BadLCID}},
		"MAC overrun":       {[]string{group + "21 27 1f" + rlc, group + "21 80", group + "3f"}, 0, []Discard{BadMAC, BadMAC, BadMAC}},
		"signalling":        {[]string{group + "1c" + rlc, g + "00 4000000000 01"}, 0, []Discard{Signalling, Signalling}},
		"LI 0 and overrun":  {[]string{g + "20 0000" + pdcp, g + "20 0250" + pdcp, g + "20 82"}, 0, []Discard{BadRLC, BadRLC, BadRLC}},
		"HARQ copies":       {[]string{g + rlc, g + rlc, g + "01" + pdcp}, 2, []Discard{Repeated}},
		"SN 30 and 31 lost": {[]string{g + "1d" + pdcp, g + rlc}, 2, []Discard{Gap}},
		"a duplicate":       {[]string{group + "2b 26 01" + rlc + rlc}, 1, []Discard{Duplicate}},
		"SN wraps":          {[]string{g + "5f" + start, g + "80" + end}, 1, nil},
		"middle lost":       {[]string{g + "40" + start, g + "a2 01f0" + end + pdcp}, 1, []Discard{Gap, Incomplete}},
		"end lost":          {[]string{g + "40" + start, g + "01" + pdcp}, 1, []Discard{Incomplete}},
		"joined late":       {[]string{g + "c7 00", g + "88" + end, g + "09" + pdcp}, 1, []Discard{Incomplete}},
		"two senders":       {[]string{g + "40" + start, "10 0a0b0d 1234 01" + rlc, g + "81" + end}, 2, nil},
		"too long":          {[]string{g + "40" + start, g + "c1" + strings.Repeat("00", MaxPacket), g + "82 00"}, 0, []Discard{TooLong}},
		"ciphered":          {[]string{g + "00 0100000000" + pingIP, g + "01 0000010007" + pingIP}, 0, []Discard{Ciphered, Ciphered}},
		"any PDCP SN":       {[]string{g + "00 0000001234" + pingIP}, 1, nil},
		"ROHC":              {[]string{g + "00 0000000000 fd0200"}, 0, []Discard{Compressed}},
		"other SDU types":   {[]string{g + "00 2000000000 01", g + "01 6000000000 01", g + "02 8000000000 45"}, 0, []Discard{ARP, NotIP, BadPDCP}},
		"PDCP with no data": {[]string{g + "00 0000000000"}, 0, []Discard{BadPDCP}},
	} {
		var r Receiver
		var packets [][]byte
		var discarded []Discard
		for _, pdu := range c.pdus {
			p, d := r.Receive(hex(pdu))
			packets, discarded = append(packets, p...), append(discarded, d...)
		}
		if !slices.EqualFunc(packets, slices.Repeat([][]byte{hex(pingIP)}, c.packets), bytes.Equal) || !slices.Equal(discarded, c.discarded) {
			t.Errorf("%s: %x, %q", name, packets, discarded)
		}
	}
}

func TestParseDatagram(t *testing.T) {
	if d, reason := ParseDatagram(hex(pingIP)); reason != "" || !reflect.DeepEqual(d, ping) {
		t.Errorf("%+v, %q", d, reason)
	}
	for _, c := range []struct {
		old, new string
		want     Discard
	}{
		{"412f", "0000", ""},
		{"412f", "4130", BadChecksum},
		{"20c9", "20c8", BadChecksum},
		{"6e67", "6e", BadIP},
		{"000c", "000b", BadIP},
		{"0000ff1120c9", "2000ff1100c9", Fragment},
		{"ff1120c9", "ff0220d8", NotUDP},
		{"4500002000000000ff1120c9", "4500000000000000ff1120e9", BadIP},
		{pingIP, "60000000000800ff" + strings.Repeat("00", 32) + "3a00010400000000", NotUDP},
		{pingIP, "6000000000083cff" + strings.Repeat("00", 32) + "1100010400000000", Extended},
	} {
		if _, got := ParseDatagram(hex(strings.Replace(pingIP, c.old, c.new, 1))); got != c.want {
			t.Errorf("%s for %s: %q, want %q", c.new, c.old, got, c.want)
		}
	}
}

func TestEveryChecksumOfIPv6(t *testing.T) {
	d := Datagram{netip.MustParseAddrPort("[fe80::1]:1"), netip.MustParseAddrPort("[ff15::1]:2"), 255, nil}
	for n := range 1 << 16 {
		d.Payload = []byte{byte(n >> 8), byte(n), 1}
		packet, err := d.Packet()
		if got, reason := ParseDatagram(packet); err != nil || reason != "" || got.Src != d.Src || packet[46] == 0 && packet[47] == 0 {
			t.Fatalf("%x: %v, %q", packet, err, reason)
		}
	}
}

// Whatever blocks are lost, what arrives was sent, and in that order.
func TestThroughALossyChannel(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		s := Sender{Header: header, BlockSize: rapid.OneOf(rapid.Just(0), rapid.IntRange(MinBlock, 300), rapid.IntRange(MinBlock, MaxBlock)).Draw(t, "size")}
		var sent, got [][]byte
		for i, n := range rapid.SliceOfN(rapid.OneOf(rapid.IntRange(1, 150), rapid.IntRange(2035, 2050), rapid.Just(MaxPacket)), 1, 8).Draw(t, "lengths") {
			sent = append(sent, bytes.Repeat([]byte{0x40 + byte(i)}, n))
		}
		var sdus []SDU
		for _, packet := range sent {
			sdus = append(sdus, SDU{Data: packet})
		}
		blocks := s.Blocks(sdus...)
		lost := rapid.SliceOfN(rapid.IntRange(0, len(blocks)-1), 0, 3).Draw(t, "lost")
		var r Receiver
		for i, block := range blocks {
			if s.BlockSize != 0 && len(block) != s.BlockSize {
				t.Fatalf("a block of %d octets", len(block))
			}
			if !slices.Contains(lost, i) {
				packets, _ := r.Receive(block)
				got = append(got, packets...)
			}
		}
		if len(lost) > 0 {
			sent = slices.DeleteFunc(sent, func(p []byte) bool {
				return !slices.ContainsFunc(got, func(q []byte) bool { return p[0] == q[0] })
			})
		}
		if !slices.EqualFunc(got, sent, bytes.Equal) {
			t.Fatalf("got %.4x, want %.4x", got, sent)
		}
	})
}

func TestAFloodOfSourcesSparesATalker(t *testing.T) {
	var r Receiver
	talker := Sender{Header: header, BlockSize: MinBlock}
	var got [][]byte
	for i, block := range talker.Blocks(SDU{Data: hex(pingIP)}) {
		for j := range maxEntities - 1 {
			stranger := Sender{Header: Header{VersionGroup, uint32(i<<8 | j), 0}, BlockSize: MinBlock}
			r.Receive(stranger.Blocks(SDU{Data: hex(pingIP)})[0])
		}
		got, _ = r.Receive(block)
	}
	if len(got) != 1 || len(r.entities) != maxEntities {
		t.Errorf("%d packets, %d entities", len(got), len(r.entities))
	}
}

func FuzzReceiver(f *testing.F) {
	f.Add(hex(group+"01"+rlc), hex(group+"21 26 1f"+rlc+"0000"), uint8(1))
	f.Add(hex(group+"01 62 825025"+pdcp+pdcp+"0000000000"), hex(group+"3f 01 83"+pingIP), uint8(40))
	f.Fuzz(func(t *testing.T, first, next []byte, repeats uint8) {
		var r Receiver
		r.Receive(first)
		next = bytes.Clone(next)
		for range repeats {
			packets, _ := r.Receive(next)
			for _, p := range packets {
				if len(p) == 0 || len(p) > MaxPacket {
					t.Fatalf("a packet of %d octets", len(p))
				}
			}
			if len(next) > 7 {
				next[7] = next[7]&^snMask | (next[7]+1)&snMask // the SN, under the usual header
			}
		}
		for _, e := range r.entities {
			if len(e.held) > pdcpHeaderSize+MaxPacket {
				t.Fatalf("%d octets are held", len(e.held))
			}
		}
	})
}

func FuzzParseDatagram(f *testing.F) {
	f.Add(hex(pingIP))
	f.Add(hex("60000000 0008 11ff fe800000000000000000000000000001 ff150000000000000000000000000001 0001 0002 0008 0243"))
	f.Fuzz(func(t *testing.T, packet []byte) {
		d, reason := ParseDatagram(packet)
		if reason != "" {
			return
		}
		again, err := d.Packet()
		if got, reason := ParseDatagram(again); err != nil || reason != "" || !reflect.DeepEqual(got, d) {
			t.Fatalf("%+v came back as %+v: %v, %q", d, got, err, reason)
		}
	})
}
