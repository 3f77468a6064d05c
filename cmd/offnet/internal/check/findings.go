package check

import (
	"fmt"
	"time"

	"example.com/mcptt/internal/core/trace"
)

const (
	// holdTime is how long a finding is held back, so that later packets can
	// bear it out or explain it. It covers the longest wait for an announcement.
	holdTime   = 15 * time.Second
	maxHeld    = 4096
	maxPending = 16 // findings that one call or port waits to settle
)

// A finding is open to change until it is reported.
type finding struct {
	trace.Finding
	at        time.Duration
	time      time.Time
	due       time.Duration // of an expectation
	withdrawn bool
}

func (f *finding) event() trace.Event {
	return trace.Event{At: trace.Seconds(f.at), Time: f.time, Finding: new(f.Finding)}
}

func (f *finding) withdraw() {
	if f != nil {
		f.withdrawn = true
	}
}

// confirm makes a violation of a remark, on the evidence of a later frame.
func (f *finding) confirm(evidence string, frame int) {
	if f != nil && f.Severity == trace.Remark {
		f.Severity, f.Reason = trace.Violation, fmt.Sprintf("%s; %s in frame %d", f.Reason, evidence, frame)
	}
}

func (c *Checker) finding(rule *Rule, format string, args ...any) *finding {
	f := &finding{at: c.now, time: c.packet.Time}
	f.Finding = trace.Finding{Frame: c.packet.Frame, Severity: trace.Remark, Rule: rule.Name, Clause: rule.Clause, Reason: fmt.Sprintf(format, args...)}
	return f
}

// note records a finding on the packet at hand: a violation if it is certain.
func (c *Checker) note(certain bool, rule *Rule, format string, args ...any) *finding {
	f := c.finding(rule, format, args...)
	if certain {
		f.Severity = trace.Violation
	}
	c.held = append(c.held, f)
	return f
}

func (c *Checker) violation(rule *Rule, format string, args ...any) *finding {
	return c.note(true, rule, format, args...)
}

func (c *Checker) remark(rule *Rule, format string, args ...any) *finding {
	return c.note(false, rule, format, args...)
}

// report passes on the findings that are old enough, in the order of their frames.
func (c *Checker) report(all bool) {
	if all || c.now-c.swept >= sweepInterval {
		c.expire()
	}
	for len(c.held) > 0 && (all || len(c.held) > maxHeld || c.now-c.held[0].at > holdTime) {
		f := c.held[0]
		if c.held = c.held[1:]; f.withdrawn {
			continue
		}
		if f.Severity == trace.Violation {
			c.outcome.Violations++
		} else {
			c.outcome.Remarks++
		}
		c.emit(f.event())
	}
}

// keepLast appends to a list of which only the last few matter.
func keepLast[T any](list []T, v T, limit int) []T {
	return append(list[max(0, len(list)+1-limit):], v)
}
