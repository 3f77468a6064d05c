package doctor

import (
	"context"
	"errors"
	"time"

	"example.com/mcptt/internal/bench/link"
	"example.com/mcptt/internal/core/setting"
	"example.com/mcptt/internal/radio/frameport"
)

// listening covers a filler of another offnet, which comes each second.
const listening = 1500 * time.Millisecond

// ExamineSDR opens a frame port as a run would, and listens. It sends only fillers.
func ExamineSDR(ctx context.Context, url string, settings *setting.Set) (findings []Finding, err error) {
	l, err := link.Open(link.Config{SDR: url}, settings)
	if problem, ok := errors.AsType[*frameport.Problem](err); ok {
		return []Finding{bad("port", problem.Reason, problem.Mend)}, nil
	} else if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, l.Close()) }()
	if err := l.Loop.RunFor(ctx, listening); err != nil {
		return nil, err
	}
	findings = []Finding{good("port", url+" is open"), good("frames", "none came that had to be discarded")}
	for _, remark := range l.Remarks() {
		findings[1] = bad("frames", remark, "give every end the same group.layer2-id and sdr.framing, its own sdr.source-id, and no ciphering or header compression")
	}
	for _, w := range link.ShortTimers(settings) {
		findings = append(findings, bad("timers", w.Reason, w.Mend))
	}
	return findings, nil
}
