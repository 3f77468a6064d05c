package page

import (
	"fmt"
	"io"
	"net/netip"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"example.com/mcptt/internal/core/trace"
	"example.com/mcptt/internal/wire/dissect"
	"example.com/mcptt/offnet/monp"
)

func ms(n int) trace.Seconds { return trace.Seconds(time.Duration(n) * time.Millisecond) }

// sent is a packet from the party with the given letter, whose frame number is its time in milliseconds.
func sent(frame int, party byte, port uint16, payload []byte) trace.Event {
	p := &trace.Packet{
		Frame: frame, TTL: 255, Bytes: payload,
		Src: netip.AddrPortFrom(netip.AddrFrom4([4]byte{192, 0, 2, party}), 50000), Dst: netip.AddrPortFrom(netip.MustParseAddr("239.255.0.1"), port),
	}
	for _, m := range dissect.Datagram(port, payload) {
		p.Messages = append(p.Messages, trace.Message{Protocol: m.Protocol, Name: m.Name, Fields: m.JSON()})
	}
	return trace.Event{At: ms(frame), Party: string(party), Packet: p}
}

func probe(frame int, party byte, group string) trace.Event {
	return sent(frame, party, monp.Port, append([]byte{1, byte(len(group) >> 8), byte(len(group))}, group...))
}

func rtp(frame int, party byte) trace.Event {
	return sent(frame, party, 31000, []byte{0x80, 99, 0, 1, 0, 0, 0, 0, 0, 0, 0, 1, 0xF1})
}

func violation(frame int) trace.Event {
	return trace.Event{At: ms(frame), Finding: &trace.Finding{Frame: frame, Severity: trace.Violation, Rule: "rule", Reason: "reason"}}
}

func timer(at int, name, what string) trace.Event {
	return trace.Event{At: ms(at), Party: "A", Timer: &trace.Timer{Name: name, What: what, For: ms(4000)}}
}

func drawn(events ...trace.Event) drawing {
	l := newLadder()
	for _, e := range events {
		l.record(e)
	}
	return l.draw()
}

func wantRows(t *testing.T, d drawing, want ...string) {
	t.Helper()
	var got []string
	for _, r := range d.Rows {
		words := []string{fmt.Sprint(time.Duration(r.At).Milliseconds()), r.Text, r.Note}
		for _, m := range r.Marks {
			words = append(words, m.Text)
		}
		for _, n := range r.Checks {
			words = append(words, "["+d.Checks[n].Title+"]")
		}
		got = append(got, strings.Join(strings.Fields(strings.Join(words, " ")), " "))
	}
	if !slices.Equal(got, want) {
		t.Errorf("rows:\n%s\nwant:\n%s", strings.Join(got, "\n"), strings.Join(want, "\n"))
	}
}

func TestSpeechFoldsUntilAPauseOrAMessage(t *testing.T) {
	wantRows(t, drawn(rtp(20, 'A'), rtp(30, 'B'), rtp(40, 'A'), rtp(60, 'A'), rtp(900, 'A'), probe(910, 'B', "g"), rtp(920, 'A')),
		"20 speech 3 packets, 40ms", "30 speech 1 packet", "900 speech 1 packet", "910 GROUP CALL PROBE", "920 speech 1 packet")
}

func TestALateFindingBringsItsPacketOutOfABurst(t *testing.T) {
	wantRows(t, drawn(rtp(20, 'A'), rtp(40, 'A'), rtp(60, 'A'), probe(70, 'B', "g"), violation(40), violation(70), violation(65)),
		"20 speech 3 packets, 40ms", "40 RTP [Frame 40]", "65 rule reason [Frame 65]", "70 GROUP CALL PROBE [Frame 70]")
}

func TestAStepFindsItsMessageAndNoOther(t *testing.T) {
	step := func(label, direction string, at int) trace.Event {
		return trace.Event{Step: &trace.Step{Step: label, Verdict: trace.Fail, Message: "GROUP CALL PROBE", Direction: direction, At: ms(at), End: ms(at)}}
	}
	from := func(party string, at int) trace.Event {
		e := probe(at, 'A', "g")
		e.Party = party
		return e
	}
	wantRows(t, drawn(from("SS", 100), from(Device, 101), from("SS", 500), step("1", "<--", 101), step("2", "-->", 100), step("3", "-->", 499)),
		"100 GROUP CALL PROBE [Step 1]", "101 GROUP CALL PROBE [Step 2]", "499 [Step 3]", "500 GROUP CALL PROBE")
	wantRows(t, drawn(from("C", 100), from(Device, 100), from("C", 300), step("1", "-->", 100), step("2", "-->", 300), step("3", "-->", 301)),
		"100 GROUP CALL PROBE", "100 GROUP CALL PROBE [Step 1]", "300 GROUP CALL PROBE [Step 2]", "301 [Step 3]")
}

func TestTimersAreBarsThatSpeechDoesNotBreak(t *testing.T) {
	hear := trace.Event{Party: "A", State: &trace.Transition{From: "O", To: "O", On: "RTP"}}
	d := drawn(timer(0, "T203", trace.TimerStarted), timer(0, "T230", trace.TimerStarted), hear, timer(20, "T203", trace.TimerStarted),
		timer(30, "T230", trace.TimerStopped), timer(4020, "T203", trace.TimerExpired), timer(4030, "T201", trace.TimerStarted))
	wantRows(t, d, "0 Timers T203 4s T230 4s", "30 Timers T230 stopped", "4020 Timers T203 expired", "4030 Timers T201 4s")
	var got []string
	for _, b := range d.Bars {
		got = append(got, fmt.Sprint(b.Name, " ", b.Slot, b.From, b.To, " ", b.End))
	}
	if want := []string{"T203 0 0 2 expired", "T230 1 0 1 stopped", "T201 0 3 4 "}; !slices.Equal(got, want) {
		t.Errorf("bars %q, want %q", got, want)
	}
}

func TestWhereArrowsGo(t *testing.T) {
	to := func(frame int, address string) trace.Event {
		e := probe(frame, 1, "g")
		e.Packet.Dst = netip.MustParseAddrPort(address + ":8809")
		return e
	}
	if d := drawn(probe(1, 'A', "g")); d.Lanes[d.Rows[0].To].Name != "239.255.0.1" {
		t.Errorf("a lone sender talks to %+v", d.Lanes[d.Rows[0].To])
	}
	if d := drawn(probe(1, 'A', "g"), probe(2, 'A', "g")); d.Rows[0].To != d.Rows[1].To {
		t.Errorf("two packets to one group go to %d and %d", d.Rows[0].To, d.Rows[1].To)
	}
	d := drawn(to(1, "192.0.2.3"), probe(2, 2, "g"), probe(3, 3, "g"), to(4, "192.0.2.9"))
	if d.Rows[0].To != 2 || d.Rows[1].To != everyone || d.Lanes[d.Rows[3].To].Name != "192.0.2.9" {
		t.Errorf("arrows to %d, %d and %d, lanes %v", d.Rows[0].To, d.Rows[1].To, d.Rows[3].To, d.Lanes)
	}
}

func TestFieldsOfAnotherProtocolAreTheStoredOnes(t *testing.T) {
	d := drawn(trace.Event{Packet: &trace.Packet{Bytes: []byte("INVITE sip:a SIP/2.0\r\n"), Messages: []trace.Message{
		{Protocol: "SIP", Name: "INVITE", Fields: []byte(`{"via":["a","b"],"cseq":1,"body":"x\r\ny"}`)},
	}}})
	want := []fieldView{{Name: "via", Value: "a"}, {Name: "via", Value: "b"}, {Name: "cseq", Value: "1"}, {Name: "body", Value: `x\r\n` + "\ny"}}
	if got := d.Bodies[0].Messages[0].Fields; !slices.Equal(got, want) {
		t.Errorf("fields %v, want %v", got, want)
	}
}

func TestAFullLadderStopsGrowingButShowsAViolation(t *testing.T) {
	r := NewRun()
	heapAfter := func(from, to int) (stats runtime.MemStats) {
		for n := from; n < to; n++ {
			r.Record(probe(n, byte(n), fmt.Sprint(n)))
		}
		runtime.GC()
		runtime.ReadMemStats(&stats)
		return stats
	}
	const full, more = maxRows + 30_000, maxRows + 90_000
	if before, after := heapAfter(1, full).HeapAlloc, heapAfter(full, more).HeapAlloc; after > before+4<<20 {
		t.Errorf("the heap grew from %d to %d bytes", before, after)
	}
	for range maxChecks + 1 {
		r.Record(trace.Event{Finding: &trace.Finding{Frame: 1, Severity: trace.Remark}})
	}
	r.Record(violation(more - 100))
	d := r.ladder.draw()
	if row := d.Rows[r.ladder.firstProblem().Row]; row.Frame != more-100 || row.Body == 0 || len(d.Rows) > maxRows+2 || len(d.Lanes) != maxLanes {
		t.Errorf("the violation is on %+v, of %d rows in %d lanes", row, len(d.Rows), len(d.Lanes))
	}
	if got := r.ladder.omissions(); len(got) != 2 || r.Result().Verdict != trace.Fail {
		t.Errorf("warnings %q, verdict %s", got, r.Result().Verdict)
	}
}

// A trace may be edited or damaged, so events come in any order.
func TestAnyEventsMakeAPageThatHoldsTogether(t *testing.T) {
	event := rapid.Custom(func(t *rapid.T) trace.Event {
		at, party := rapid.IntRange(-1, 5).Draw(t, "at"), rapid.ByteRange('A', 'P').Draw(t, "party")
		return rapid.SampledFrom([]trace.Event{
			probe(at, party, "g"), rtp(at, party), violation(at), {Packet: &trace.Packet{}}, {Step: &trace.Step{Message: "RTP"}}, {},
			timer(at, string(party), trace.TimerStarted), timer(at, string(party), trace.TimerExpired),
			{User: &trace.UserAction{Command: "status"}}, {User: &trace.UserAction{Command: "status", Reply: "S1"}},
		}).Draw(t, "event")
	})
	rapid.Check(t, func(t *rapid.T) {
		r := NewRun()
		for _, e := range rapid.SliceOfN(event, 0, 60).Draw(t, "events") {
			r.Record(e)
		}
		if err := r.Write(io.Discard); err != nil || r.Result().Verdict == trace.Pass {
			t.Fatalf("error %v, verdict %s", err, r.Result().Verdict)
		}
		d := r.ladder.draw()
		for _, row := range d.Rows {
			if row.Body != 0 && max(row.Lane, row.To) >= len(d.Lanes) {
				t.Fatalf("%+v is outside the %d lanes", row, len(d.Lanes))
			}
		}
		for n, c := range d.Checks {
			if !slices.Contains(d.Rows[c.Row].Checks, n) {
				t.Fatalf("check %d has the wrong row", n)
			}
		}
	})
}
