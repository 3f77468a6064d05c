package capture

import (
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"fmt"
	"io"
	"net/netip"
	"os"
	"path/filepath"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/gopacket/gopacket/layers"
	"github.com/klauspost/compress/zstd"
	"github.com/pierrec/lz4/v4"
	"pgregory.net/rapid"

	"example.com/mcptt/internal/dev/testenv"
	"example.com/mcptt/internal/radio/layer2"
)

var samples = []string{"7.1.8-pass.pcap", "7.1.8-bit-a.pcapng", "announcements.pcap", "monp-all-types.pcap"}

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func sample(name string) []byte { return must(os.ReadFile(filepath.Join("testdata", name))) }

func readAll(file []byte) (all []Datagram, warnings string, err error) {
	r, err := NewReader(bytes.NewReader(file), func(w string) { warnings += w + "\n" })
	if err == nil {
		err = r.Each(func(d *Datagram) error {
			all = append(all, *d)
			all[len(all)-1].Payload = bytes.Clone(d.Payload)
			return nil
		})
	}
	return all, warnings, err
}

func readClean(t interface{ Fatalf(string, ...any) }, file []byte) []Datagram {
	all, warnings, err := readAll(file)
	if err != nil || warnings != "" {
		t.Fatalf("error %v, warnings %q", err, warnings)
	}
	return all
}

type frame struct {
	time time.Time
	data []byte
}

func ipOf(d Datagram) []byte {
	return must(layer2.Datagram{Src: d.Src, Dst: d.Dst, TTL: d.TTL, Payload: d.Payload}.Packet())
}

// framed puts each datagram's IP packet behind a header in hexadecimal.
func framed(datagrams []Datagram, header string) (frames []frame) {
	for _, d := range datagrams {
		frames = append(frames, frame{d.Time, append(testenv.Hex(header), ipOf(d)...)})
	}
	return frames
}

func words(order binary.AppendByteOrder, values ...uint32) (b []byte) {
	for _, v := range values {
		b = order.AppendUint32(b, v)
	}
	return b
}

func pcapFile(order binary.AppendByteOrder, tick time.Duration, linkType uint32, frames []frame) []byte {
	magic := map[time.Duration]uint32{time.Microsecond: 0xa1b2c3d4, time.Nanosecond: 0xa1b23c4d}[tick]
	b := slices.Concat(order.AppendUint16(order.AppendUint16(words(order, magic), 2), 4), words(order, 0, 0, 65535, linkType))
	for _, f := range frames {
		b = append(b, words(order, uint32(f.time.Unix()), uint32(f.time.Nanosecond()/int(tick)), uint32(len(f.data)), uint32(len(f.data)))...)
		b = append(b, f.data...)
	}
	return b
}

func plainFile(linkType uint32, frames []frame) []byte {
	return pcapFile(binary.LittleEndian, time.Microsecond, linkType, frames)
}

// ng writes the blocks of pcapng.
type ng struct{ binary.AppendByteOrder }

func (o ng) block(kind uint32, parts ...[]byte) []byte {
	body := slices.Concat(parts...)
	body = append(body, make([]byte, -len(body)&3)...)
	return slices.Concat(words(o, kind, uint32(12+len(body))), body, words(o, uint32(12+len(body))))
}

func (o ng) halves(a, b uint16) []byte { return o.AppendUint16(o.AppendUint16(nil, a), b) }

func (o ng) section() []byte {
	return o.block(blockSection, words(o, 0x1a2b3c4d), o.halves(1, 0), words(o, 1<<32-1, 1<<32-1))
}

func (o ng) iface(linkType uint16, resolution byte, offset uint64) []byte {
	return o.block(blockInterface, o.halves(linkType, 0), words(o, 0), o.halves(9, 1), []byte{resolution, 0, 0, 0}, o.AppendUint64(o.halves(14, 8), offset), o.halves(0, 0))
}

func (o ng) packet(index uint32, ticks int64, data []byte) []byte {
	return o.block(blockEnhancedPacket, words(o, index, uint32(ticks>>32), uint32(ticks), uint32(len(data)), uint32(len(data))), data)
}

// packed packs each part by itself, as a program does that appends to a file.
func packed(writer func(io.Writer) io.WriteCloser, parts ...[]byte) []byte {
	var b bytes.Buffer
	for _, part := range parts {
		w := writer(&b)
		must(w.Write(part))
		must(0, w.Close())
	}
	return b.Bytes()
}

func gzipped(file []byte) []byte {
	return packed(func(w io.Writer) io.WriteCloser { return gzip.NewWriter(w) }, file)
}

func byZstd(w io.Writer) io.WriteCloser {
	return must(zstd.NewWriter(w, zstd.WithEncoderConcurrency(1), zstd.WithWindowSize(1<<10)))
}

func byLZ4(w io.Writer) io.WriteCloser {
	z := lz4.NewWriter(w)
	must(0, z.Apply(lz4.BlockSizeOption(lz4.Block64Kb)))
	return z
}

const (
	macs       = "01005e7f0001 020000000001 "
	macContext = "01 00 08 02 1001 03 0001 04 0003 07 01 0a 00 0f 00 01"
	exportedIP = "000c 0004 69700000 0000 0000"
)

var exportedMAC = "000c 0010" + fmt.Sprintf("%x", "mac-lte-framed") + "0000 0000 0000"

// inMAC puts each datagram in a MAC PDU, behind a header in hexadecimal.
func inMAC(datagrams []Datagram, header string) (frames []frame) {
	sender := layer2.Sender{Header: layer2.Header{Version: 1, Src: 7, Dst: 0x123456}}
	for _, d := range datagrams {
		for _, pdu := range sender.Blocks(layer2.SDU{Data: ipOf(d)}) {
			frames = append(frames, frame{d.Time, append(testenv.Hex(header+macContext), pdu...)})
		}
	}
	return frames
}

// forms returns the same datagrams in every form of file.
func forms(want []Datagram) map[string][]byte {
	ethernet, raw, signature := framed(want, macs+"0800"), framed(want, ""), fmt.Sprintf("%x", macSignature)
	var tunnel []Datagram
	for _, f := range inMAC(want, signature) {
		tunnel = append(tunnel, Datagram{Time: f.time, Src: want[0].Src, Dst: netip.MustParseAddrPort("127.0.0.1:5847"), Payload: f.data})
	}
	little, big := ng{binary.LittleEndian}, ng{binary.BigEndian}
	sections := slices.Concat(little.section(), little.iface(linkEthernet, 6, 0), little.block(4, words(little, 0)), little.iface(linkRaw, 9, 0))
	for i, d := range want {
		switch {
		case i == len(want)/2:
			sections = slices.Concat(sections, big.section(), big.iface(linkRaw, 7, 1000))
			fallthrough
		case i > len(want)/2:
			sections = append(sections, big.packet(0, d.Time.Add(-1000*time.Second).UnixNano()/100, raw[i].data)...)
		case i%2 == 0:
			sections = append(sections, little.packet(0, d.Time.UnixMicro(), ethernet[i].data)...)
		default:
			sections = append(sections, little.packet(1, d.Time.UnixNano(), raw[i].data)...)
		}
	}
	padded := slices.Clone(ethernet)
	for i := range padded {
		padded[i].data = append(slices.Clone(padded[i].data), 1, 2, 3, 4)
	}
	return map[string][]byte{
		"big-endian":         pcapFile(binary.BigEndian, time.Microsecond, linkEthernet, ethernet),
		"nanoseconds":        pcapFile(binary.LittleEndian, time.Nanosecond, linkEthernet, ethernet),
		"both":               pcapFile(binary.BigEndian, time.Nanosecond, linkEthernet, ethernet),
		"with an FCS":        plainFile(2<<28|1<<26|linkEthernet, padded),
		"three VLAN tags":    plainFile(linkEthernet, framed(want, macs+"88a8 0001 9100 0002 8100 0003 0800")),
		"SLL":                plainFile(linkSLL, framed(want, "0000 0001 0006 0200000000010000 0800")),
		"SLL with a tag":     plainFile(linkSLL, framed(want, "0000 0001 0006 0200000000010000 8100 0005 0800")),
		"raw":                plainFile(linkRaw, raw),
		"BSD loopback":       plainFile(linkNull, framed(want, "02000000")),
		"OpenBSD loopback":   plainFile(linkLoop, framed(want, "00000002")),
		"gzipped pcap":       gzipped(plainFile(linkRaw, raw)),
		"sections":           sections,
		"gzipped sections":   gzipped(sections),
		"zstd":               packed(byZstd, sections),
		"zstd in two frames": packed(byZstd, sections[:99], sections[99:]),
		"lz4":                packed(byLZ4, sections),
		"lz4 in two frames":  packed(byLZ4, sections[:99], sections[99:]),
		"exported IP":        plainFile(linkUpperPDU, framed(want, exportedIP)),
		"exported mac-lte":   plainFile(linkUpperPDU, inMAC(want, exportedMAC)),
		"mac-lte as DLT 147": plainFile(linkUserMAC, inMAC(want, "")),
		"mac-lte as DLT 149": plainFile(linkUserUDP, inMAC(want, "dead beef 0000 0000"+signature)),
		"mac-lte in UDP":     plainFile(linkRaw, framed(tunnel, "")),
	}
}

func TestEveryFormGivesTheSame(t *testing.T) {
	want := readClean(t, sample("7.1.8-pass.pcap"))
	for name, file := range forms(want) {
		if got := readClean(t, file); len(want) != 22 || !reflect.DeepEqual(got, want) {
			t.Errorf("%s gives\n%v\nwant\n%v", name, got, want)
		}
	}
}

func TestSlowTsharkReadsTheSame(t *testing.T) {
	testenv.Need(t, "tshark")
	files := forms(readClean(t, sample("7.1.8-pass.pcap")))
	for _, name := range samples {
		files[name] = sample(name)
	}
	files["custom block"] = slices.Concat(files["sections"][:28], ng{binary.LittleEndian}.block(blockCustom, make([]byte, 8)), files["sections"][28:])
	for _, name := range []string{samples[0], samples[1], "custom block", "three VLAN tags"} {
		path := filepath.Join(t.TempDir(), "capture")
		must(0, os.WriteFile(path, files[name], 0o666))
		want := testenv.Output(t, "tshark", "-r", path, "-Y", "udp", "-T", "fields", "-e", "frame.number", "-e", "frame.time_epoch", "-e", "ip.dst", "-e", "udp.srcport", "-e", "ip.ttl", "-e", "udp.payload")
		var got string
		for _, d := range readClean(t, files[name]) {
			got += fmt.Sprintf("%d\t%d.%09d\t%s\t%d\t%d\t%x\n", d.Frame, d.Time.Unix(), d.Time.Nanosecond(), d.Dst.Addr(), d.Src.Port(), d.TTL, d.Payload)
		}
		if strings.TrimSpace(got) != strings.TrimSpace(want) {
			t.Errorf("%s gives\n%s\nand tshark\n%s", name, got, want)
		}
	}
}

func TestPacketInAMACRecordAndAnIPRecordCountsOnce(t *testing.T) {
	want := readClean(t, sample("announcements.pcap")) // its probes are all alike
	mac, ip := inMAC(want, exportedMAC), framed(want, exportedIP)
	for _, order := range [][2][]frame{{mac, ip}, {ip, mac}} {
		var frames []frame
		for i := range want {
			frames = append(frames, order[0][i], order[1][i])
		}
		if got := readClean(t, plainFile(linkUpperPDU, frames)); len(got) != len(want) {
			t.Errorf("%d datagrams, want %d", len(got), len(want))
		}
	}
}

// fragment returns the part of a datagram's IP packet from an offset to an end.
func fragment(d Datagram, id uint16, from, to int) []byte {
	ip := ipOf(d)
	if d.Dst.Addr().Is4() {
		f := slices.Concat(ip[:20], ip[20+from:20+to])
		binary.BigEndian.PutUint16(f[2:], uint16(len(f)))
		binary.BigEndian.PutUint16(f[4:], id)
		if binary.BigEndian.PutUint16(f[6:], uint16(from/8)); 20+to < len(ip) {
			f[6] |= 0x20
		}
		return f
	}
	hopByHop := []byte{byte(layers.IPProtocolIPv6Fragment), 0, 1, 4, 0, 0, 0, 0}
	head := []byte{byte(layers.IPProtocolUDP), 0, byte(from >> 8), byte(from), 0, 0, byte(id >> 8), byte(id)}
	if 40+to < len(ip) {
		head[3] |= 1
	}
	f := slices.Concat(ip[:40], hopByHop, head, ip[40+from:40+to])
	binary.BigEndian.PutUint16(f[4:], uint16(len(f)-40))
	f[6] = byte(layers.IPProtocolIPv6HopByHop)
	return f
}

func TestFragmentsInAnyOrder(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var frames []frame
		var want [][]byte
		for id, hosts := range [][2]string{{"192.0.2.1:1", "239.0.0.1:2"}, {"192.0.2.1:1", "239.0.0.1:2"}, {"[2001:db8::1]:1", "[ff05::1]:2"}} {
			d := Datagram{Src: netip.MustParseAddrPort(hosts[0]), Dst: netip.MustParseAddrPort(hosts[1]), Payload: rapid.SliceOfN(rapid.Byte(), 100, 400).Draw(t, "payload")}
			want = append(want, d.Payload)
			for from, size := 0, 8+len(d.Payload); from < size; {
				to := min(size, from+8*rapid.IntRange(1, 12).Draw(t, "units"))
				frames, from = append(frames, frame{time.Unix(1, 0), fragment(d, uint16(id), from, to)}), to
			}
		}
		frames = rapid.Permutation(append(frames, frames[0])).Draw(t, "order") // one comes twice
		var got [][]byte
		for _, d := range readClean(t, plainFile(linkRaw, frames)) {
			got = append(got, d.Payload)
		}
		slices.SortFunc(got, bytes.Compare)
		if slices.SortFunc(want, bytes.Compare); !reflect.DeepEqual(got, want) {
			t.Fatalf("got %x, want %x", got, want)
		}
	})
}

func TestLossesAreNamed(t *testing.T) {
	d := readClean(t, sample("7.1.8-pass.pcap"))[:1]
	snapped := plainFile(linkRaw, []frame{{d[0].Time, ipOf(d[0])[:96]}})
	binary.LittleEndian.PutUint32(snapped[24+12:], 333)
	for want, file := range map[string][]byte{
		"frame 1 is left out: truncated by the snap length of 96 octets":    snapped,
		"frame 1 is left out: an IP fragment of its datagram is missing":    plainFile(linkRaw, []frame{{d[0].Time, fragment(d[0], 1, 0, 64)}}),
		"frame 1 is left out: link type 20 is unknown":                      plainFile(20, framed(d, "")),
		"2 packets in all are left out: link type 127 is unknown":           plainFile(127, framed(append(d, d...), "")),
		"frame 1 is left out: its headers are damaged":                      plainFile(linkRaw, []frame{{d[0].Time, ipOf(d[0])[:96]}}),
		"frame 1 is left out: link type 147 holds no MAC PDU of the sideli": plainFile(linkUserMAC, framed(d, "")),
	} {
		if got, warnings, err := readAll(file); got != nil || err != nil || !strings.Contains(warnings, want) {
			t.Errorf("%d datagrams, error %v and warnings %q; want %q", len(got), err, warnings, want)
		}
	}
}

func TestFileCutAnywhereGivesItsWholePackets(t *testing.T) {
	for _, file := range [][]byte{sample(samples[0]), sample(samples[1]), gzipped(sample(samples[0]))} {
		whole, quiet, most := readClean(t, file), 0, 0
		for size := 300; size < len(file); size++ {
			got, warnings, err := readAll(file[:size])
			if err != nil || len(got) < most || len(got) > 0 && !reflect.DeepEqual(got, whole[:len(got)]) {
				t.Fatalf("cut at %d: %d datagrams after %d, error %v", size, len(got), most, err)
			}
			if most = len(got); !strings.Contains(warnings, "cut short") {
				quiet++
			}
		}
		// Only a cut between two records goes unnoticed.
		if quiet > len(whole) || most < len(whole)-1 {
			t.Errorf("%d cuts gave no warning, and the last gave %d datagrams", quiet, most)
		}
	}
}

func TestCutFileCountsAsALoss(t *testing.T) {
	file := sample(samples[0])
	for name, whole := range map[string][]byte{"plain": file, "zstd": packed(byZstd, file[:24], file[24:]), "lz4": packed(byLZ4, file[:24], file[24:])} {
		for _, missing := range []int{1, 4, 8, 9, 50, len(whole) / 2} {
			r := must(NewReader(bytes.NewReader(whole[:len(whole)-missing]), func(string) {}))
			if err := r.Each(func(*Datagram) error { return nil }); err != nil || r.LeftOut() == 0 && r.Frames() < 22 {
				t.Errorf("%s without %d octets: %d frames, no loss, error %v", name, missing, r.Frames(), err)
			}
		}
	}
}

func TestUnfinishedSidelinkPacketIsCounted(t *testing.T) {
	sender := layer2.Sender{Header: layer2.Header{Version: 1, Src: 7, Dst: 0x123456}, BlockSize: 100}
	first := sender.Blocks(layer2.SDU{Data: ipOf(readClean(t, sample(samples[0]))[0])})[0]
	if _, warnings, _ := readAll(plainFile(linkUserMAC, []frame{{data: head(macContext)(first)}})); !strings.Contains(warnings, "frame 1 is left out: sidelink: the capture lacks") {
		t.Errorf("warnings %q", warnings)
	}
}

func TestBadFilesAreRefusedWithoutAllocating(t *testing.T) {
	o := ng{binary.LittleEndian}
	head := slices.Concat(o.section(), o.iface(linkRaw, 6, 0))
	for _, c := range []struct {
		file []byte
		want string
	}{
		{nil, "it is empty"},
		{[]byte("hello, world"), "neither pcap nor pcapng"},
		{gzipped([]byte("hello, world")), "neither pcap nor pcapng"},
		{[]byte("\xfd7zXZ\x00\x00"), "through xz -dc"},
		{testenv.Hex("28b52ffd 00 a0 010000"), "limit of 128 MiB"},
		{testenv.Hex("04224d18 6040 00 00000000"), "unpacking lz4"},
		{[]byte(`{"at":0}`), "offnet report"},
		{slices.Concat(plainFile(linkRaw, nil), plainFile(linkRaw, nil)), "with mergecap"},
		{sample(samples[0])[:20], "ends within its header"},
		{append(plainFile(linkRaw, nil), words(o, 0, 0, 1<<31, 1<<31)...), "claims 2147483648 octets"},
		{slices.Concat(head, words(o, blockEnhancedPacket, 1<<31, 0)), "claims 2147483648 octets"},
		{slices.Concat(head, words(o, blockEnhancedPacket, 0, 0)), "claims 0 octets"},
		{slices.Concat(head, o.block(blockEnhancedPacket, words(o, 0, 0, 0, 1<<31, 0))), "claims 2147483648 octets"},
		{slices.Concat(head, o.packet(1, 0, nil)), "interface 1, which is not described"},
		{slices.Concat(o.section(), o.iface(linkRaw, 0xff, 0)), "time resolution 0xff"},
	} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		_, _, err := readAll(c.file)
		runtime.ReadMemStats(&after)
		if allocated := after.TotalAlloc - before.TotalAlloc; err == nil || !strings.Contains(err.Error(), c.want) || allocated > maxRecord {
			t.Errorf("error %v after %d octets were allocated, want %q", err, allocated, c.want)
		}
	}
}

func TestClockNeverRunsBackwards(t *testing.T) {
	var frames []frame
	packet := ipOf(readClean(t, sample(samples[0]))[0])
	for _, ms := range []int64{9000, 9100, 9050, 9200, 2000, 2300} {
		frames = append(frames, frame{time.UnixMilli(ms), packet})
	}
	var got string
	for _, d := range readClean(t, plainFile(linkRaw, frames)) {
		got += fmt.Sprintf("%d/%d ", d.At.Milliseconds(), d.Epoch)
	}
	if want := "0/0 100/0 100/0 200/0 200/1 500/1 "; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func FuzzReader(f *testing.F) {
	d := readClean(f, sample(samples[0]))[:3]
	for _, file := range forms(d) {
		f.Add(file)
	}
	d[1].Src, d[1].Dst = netip.MustParseAddrPort("[::1]:1"), netip.MustParseAddrPort("[ff05::1]:2")
	f.Add(plainFile(linkRaw, []frame{{data: fragment(d[0], 1, 64, 313)}, {data: fragment(d[0], 1, 0, 64)}, {data: fragment(d[1], 1, 8, 77)}, {data: fragment(d[1], 1, 0, 8)}}))
	for _, name := range []string{samples[1], "tcp-gap.pcap", "tcp-swapped.pcap", "tcp-keep-alive.pcap", "exported-sip.pcap"} {
		f.Add(sample(name))
	}
	for _, w := range wrappings(false) {
		f.Add(plainFile(linkEthernet, wrapped(w, d[2:])))
	}
	f.Add(plainFile(linkUpperPDU, []frame{exportedAs("0022 0006 0001 00000001", Datagram{Src: d[0].Src, Dst: d[0].Dst, Payload: []byte(sipMessages[0])}, portTypeTCP)}))
	f.Fuzz(func(t *testing.T, file []byte) {
		all, _, _ := readAll(file)
		for i, d := range all {
			if _, err := d.Time.MarshalJSON(); err != nil || len(d.Payload) > maxRecord || !d.Src.IsValid() || i > 0 && (d.At < all[i-1].At || d.Frame < all[i-1].Frame) {
				t.Fatalf("datagram %d is %+v", i, d)
			}
		}
	})
}
