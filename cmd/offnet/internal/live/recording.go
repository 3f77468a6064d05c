package live

import (
	"time"

	"example.com/mcptt/cmd/offnet/internal/check"
	"example.com/mcptt/cmd/offnet/internal/report"
	"example.com/mcptt/internal/bench/link"
	"example.com/mcptt/internal/core/setting"
	"example.com/mcptt/internal/core/trace"
	"example.com/mcptt/internal/core/version"
	"example.com/mcptt/internal/wire/capture"
)

// A Recording frames the events of a link as a trace: it numbers the packets as
// its capture does, adds the findings of check, and ends with that verdict.
type Recording struct {
	checker *check.Checker
	trace   *check.Recording
	folder  *report.Folder // nil if nothing is kept
	frames  int
	now     time.Duration
}

// Begin returns the beginning of the trace of a command on a link.
func Begin(l *link.Link, settings *setting.Set, name, command string, seed uint64) trace.Event {
	b := &trace.Begin{
		Format: trace.Format, Version: version.String(), Command: command, Case: name, Title: "Live traffic, judged by the rules of check",
		Bearer: l.Name, Device: "whoever was heard", TimeSource: l.GNSS.Source(), Seed: seed,
	}
	for _, e := range settings.All() {
		b.Settings = append(b.Settings, trace.Setting{Key: e.Key, Value: e.Value, Origin: e.Origin})
	}
	return trace.Event{Time: l.GNSS.TimeAt(0), Begin: b}
}

// NewRecording passes the trace to the sinks, and keeps it in dir unless that is "".
func NewRecording(begin trace.Event, settings *setting.Set, dir string, sinks ...func(trace.Event)) (r *Recording, err error) {
	r = &Recording{}
	if r.checker, err = check.New(settings, func(e trace.Event) { r.trace.Record(e) }); err != nil {
		return nil, err
	}
	if dir != "" {
		if r.folder, err = report.NewFolder(dir); err != nil {
			return nil, err
		}
		sinks = append(sinks, r.folder.Record)
	}
	r.trace = check.NewRecording(begin.Begin, trace.Tee(sinks...))
	r.trace.Record(trace.Event{Time: begin.Time, Log: &trace.Log{Text: "on the " + begin.Begin.Bearer}})
	return r, r.Err()
}

// Record is a sink for the events of the link.
func (r *Recording) Record(e trace.Event) {
	r.now = max(r.now, time.Duration(e.At))
	if e.Frame != nil {
		r.frames++
	}
	if e.Packet == nil || e.Packet.Discovery {
		r.trace.Record(e)
		return
	}
	r.frames++
	p := *e.Packet
	p.Frame, e.Packet = r.frames, &p
	r.trace.Record(e)
	// The checker's only errors are its caller's.
	_ = r.checker.Datagram(&capture.Datagram{Frame: p.Frame, Time: e.Time, At: r.now, Src: p.Src, Dst: p.Dst, TTL: p.TTL, Payload: p.Bytes})
}

// Advance lets time pass, and returns the findings that later packets can still change.
func (r *Recording) Advance(now time.Duration) []trace.Event {
	r.now = max(r.now, now)
	r.checker.Advance(r.now)
	return r.checker.Held()
}

// Err returns the first error in writing.
func (r *Recording) Err() error {
	if r.folder == nil {
		return nil
	}
	return r.folder.Err()
}

// Close ends the trace, and writes its page. Events that were lost on the way leave it inconclusive.
func (r *Recording) Close(remarks []string, lost error) error {
	r.checker.Advance(r.now)
	r.trace.End(r.checker.Finish(), remarks, lost)
	if r.folder == nil {
		return nil
	}
	return r.folder.Close()
}
