package wireshark

import (
	"encoding/hex"
	"errors"
	"maps"
	"math/rand/v2"
	"net/netip"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"example.com/mcptt/internal/core/field"
	"example.com/mcptt/internal/core/trace"
	"example.com/mcptt/internal/dev/testenv"
	"example.com/mcptt/internal/wire/capture"
	"example.com/mcptt/offnet/monp"
)

const samples = "../../../../../internal/wire/capture/testdata"

// tshark returns the named fields of each frame, decoded with the dissector.
func tshark(t *testing.T, file string, fields ...string) (frames []map[string]string) {
	t.Helper()
	testenv.Need(t, "tshark")
	dir := t.TempDir()
	path := filepath.Join(dir, "monp.lua")
	script, err := Dissector()
	if err = errors.Join(err, os.WriteFile(path, []byte(script), 0o666)); err != nil {
		t.Fatal(err)
	}
	args := []string{"-n", "-X", "lua_script:" + path, "-r", file, "-T", "fields", "-E", "aggregator=|"}
	// Wireshark 4.0 learns the codec from the SDP, but not its packing.
	args = append(args, "-o", "amr.encoding.version:RFC 3267 BW-efficient")
	fields = append(fields, "_ws.lua.error", "_ws.expert.message")
	for _, f := range fields {
		args = append(args, "-e", f)
	}
	var stderr strings.Builder
	cmd := exec.CommandContext(t.Context(), "tshark", args...)
	// No preference or plugin of the user's, such as an installed copy of the dissector.
	cmd.Env, cmd.Stderr = append(os.Environ(), "HOME="+dir, "XDG_CONFIG_HOME="+dir, "WIRESHARK_CONFIG_DIR="+dir), &stderr
	out, err := cmd.Output()
	if err != nil || strings.Contains(stderr.String(), "Lua") {
		t.Fatalf("tshark: %v\n%s", err, &stderr)
	}
	for line := range strings.Lines(string(out)) {
		frame := map[string]string{}
		for i, value := range strings.Split(strings.TrimRight(line, "\r\n"), "\t") {
			frame[fields[i]] = value
		}
		if frame["_ws.lua.error"] != "" {
			t.Errorf("frame %d: %s", len(frames)+1, frame["_ws.expert.message"])
		}
		frames = append(frames, frame)
	}
	return frames
}

func TestSlowSamplesDecodeWithoutDecodeAs(t *testing.T) {
	call := map[string]int{"monp:sdp": 2, "monp": 2, "rtcp": 8, "speech": 10}
	for file, want := range map[string]map[string]int{
		"7.1.8-pass.pcap": call, "7.1.8-bit-a.pcapng": call,
		"announcements.pcap":  {"monp:sdp": 5, "monp": 10},
		"monp-all-types.pcap": {"monp:sdp": 4, "monp": 16},
	} {
		t.Run(file, func(t *testing.T) {
			t.Parallel()
			got := map[string]int{}
			for i, f := range tshark(t, filepath.Join(samples, file), "frame.protocols", "monp.malformed", "monp.unknown", "_ws.malformed", "amr.wb.toc.ft", "rtcp.app.name") {
				_, above, _ := strings.Cut(f["frame.protocols"], ":udp:")
				if f["amr.wb.toc.ft"] != "" {
					above = "speech"
				} else if f["rtcp.app.name"] == "MCPT" && !strings.Contains(above, "monp") {
					above = "rtcp"
				}
				got[above]++
				if f["monp.malformed"]+f["monp.unknown"]+f["_ws.malformed"] != "" {
					t.Errorf("frame %d: %v", i+1, f)
				}
			}
			if !maps.Equal(got, want) {
				t.Errorf("protocols %v, want %v", got, want)
			}
		})
	}
}

func TestSlowFieldsOfTheSampleOfAllTypes(t *testing.T) {
	t.Parallel()
	frames := tshark(t, filepath.Join(samples, "monp-all-types.pcap"),
		"monp.message_type", "monp.call_identifier", "monp.group_id", "monp.organization_name", "monp.user_location", "sdp.media.port")
	for i, f := range frames {
		if f["monp.message_type"] != strconv.Itoa(i+1) {
			t.Errorf("frame %d: %v", i+1, f)
		}
	}
	if f := frames[1]; f["monp.call_identifier"] != "258" || f["sdp.media.port"] != "31000|31010" {
		t.Errorf("the announcement: %v", f)
	}
	if f := frames[16]; f["monp.group_id"] != "sip:mcptt-group-A@mcptt-op.gov" || f["monp.organization_name"] != "Feuerwehr München" || f["monp.user_location"] != "0102" {
		t.Errorf("the alert: %v", f)
	}
}

func captureOf(t *testing.T, payloads [][]byte) string {
	t.Helper()
	file, err := os.Create(filepath.Join(t.TempDir(), "test.pcapng"))
	if err != nil {
		t.Fatal(err)
	}
	w, err := capture.NewWriter(file, "test")
	for _, p := range payloads {
		err = errors.Join(err, w.Record(trace.Event{Time: time.Unix(1, 0), Packet: &trace.Packet{
			Src: netip.MustParseAddrPort("192.0.2.1:50000"), Dst: netip.MustParseAddrPort("239.255.0.1:8809"), TTL: 255, Bytes: p,
		}}))
	}
	if err = errors.Join(err, w.Flush(), file.Close()); err != nil {
		t.Fatal(err)
	}
	return file.Name()
}

func TestSlowBothSpellingsOfTheIEIs(t *testing.T) {
	t.Parallel()
	const announcement = "02 1234 01 2710 006553f100 006553f100 0001 67 0005 763d300d0a 0001 61 0001 61"
	var payloads [][]byte
	for _, flags := range []string{"", "80 81", "50 51"} {
		p, _ := field.ParseHex(announcement + flags)
		payloads = append(payloads, p)
	}
	frames := tshark(t, captureOf(t, payloads), "monp.confirm_mode_indication", "monp.probe_response", "monp.iei")
	for i, ieis := range []string{"", "0x80|0x81", "0x50|0x51"} {
		f := frames[i]
		if f["monp.iei"] != ieis || (f["monp.confirm_mode_indication"] != "") != (i > 0) || (f["monp.probe_response"] != "") != (i > 0) {
			t.Errorf("with the IEIs %q: %v", ieis, f)
		}
	}
}

// spoiled returns a message of each type: whole, cut at each octet, and changed at random.
func spoiled(t *testing.T) (payloads [][]byte) {
	t.Helper()
	random := rand.New(rand.NewPCG(1, 1))
	telling := []byte{0, 0, 1, 2, 5, 0x50, 0x51, 0x78, 0x79, 0x80, 0x81, 0xFF}
	for kind := monp.Type(1); monp.Wire(kind) != nil; kind++ {
		values := field.Values{}
		for _, w := range monp.Wire(kind) {
			if values[w.Name] = []field.Value{{Num: 1, Text: "v=0"}}; w.Fitting != nil {
				values[w.Name] = field.OneNum(w.Fitting[0])
			}
		}
		m, err := monp.Build(kind.String(), values)
		if err != nil {
			t.Fatal(err)
		}
		whole, err := m.MarshalBinary()
		if err != nil {
			t.Fatal(err)
		}
		for n := range whole {
			payloads = append(payloads, whole[:n+1])
		}
		for i := range 80 {
			p := slices.Clone(whole)
			for range random.IntN(5) {
				p = append(p, telling[random.IntN(len(telling))])
			}
			if i%2 == 0 {
				p[random.IntN(len(p))] = telling[random.IntN(len(telling))]
			}
			payloads = append(payloads, p)
		}
	}
	return payloads
}

func TestSlowTheDissectorAgreesWithTheCodec(t *testing.T) {
	t.Parallel()
	numbers := []string{"call-identifier", "call-type", "call-start-time", "reason"}
	others := []string{"group-id", "callee-id", "sending-user-id", "probe-response", "confirm-mode-indication", "carried-message"}
	filter := func(name string) string { return "monp." + strings.ReplaceAll(name, "-", "_") }
	fields := []string{"monp.malformed", "monp.unknown"}
	for _, name := range slices.Concat(numbers, others) {
		fields = append(fields, filter(name))
	}
	payloads := spoiled(t)
	frames := tshark(t, captureOf(t, payloads), fields...)
	if len(frames) != len(payloads) {
		t.Fatalf("%d frames of %d", len(frames), len(payloads))
	}
	for i, f := range frames {
		m := monp.Dissect(payloads[i])
		var unknown []string
		for _, v := range m.Unknown() {
			unknown = append(unknown, hex.EncodeToString([]byte(v.Text)))
		}
		values := m.Values()
		agree := (f["monp.malformed"] != "") == (m.Err != nil) && f["monp.unknown"] == strings.Join(unknown, "|")
		for _, name := range numbers {
			agree = agree && (f[filter(name)] == "" && !values.Has(name) || f[filter(name)] == strconv.FormatUint(values.Num(name), 10))
		}
		for _, name := range others {
			// Wireshark ends a text at a zero octet.
			agree = agree && ((f[filter(name)] != "") == values.Has(name) || strings.HasPrefix(values.Text(name), "\x00"))
		}
		if !agree {
			t.Fatalf("%x\nWireshark: %v\nthe codec: %s, %v", payloads[i], f, m.JSON(), m.Err)
		}
	}
}
