package doctor

import (
	"context"
	"errors"
	"fmt"
	"net/netip"
	"time"

	"example.com/mcptt/internal/bench/link"
	"example.com/mcptt/internal/core/setting"
	"example.com/mcptt/internal/core/text"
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
	bearer, err := l.Attach(netip.Addr{})
	if err != nil {
		return nil, err
	}
	radio := bearer.(prober)
	_ = radio.Probe() // a port that listens may have no peer yet, and then nothing comes
	if err := l.Loop.RunFor(ctx, listening); err != nil {
		return nil, err
	}
	findings = []Finding{good("port", url+" is open"), traffic(radio.Probed())}
	for _, remark := range l.Remarks() {
		findings[1] = bad("frames", remark, "give every end the same group.layer2-id and sdr.framing, its own sdr.source-id, and no ciphering or header compression")
	}
	for _, w := range link.ShortTimers(settings) {
		findings = append(findings, bad("timers", w.Reason, w.Mend))
	}
	return findings, nil
}

// A prober is the bearer of an SDR.
type prober interface {
	Probe() error
	Probed() (frames, echoes int, roundTrip time.Duration)
}

// traffic only warns of silence, since a radio need not hear itself, nor an idle device send.
func traffic(frames, echoes int, roundTrip time.Duration) Finding {
	if frames+echoes == 0 {
		return Finding{Check: "frames", OK: true, Warning: true, Reason: "nothing came, not even an echo, so nothing shows that a modem is there"}
	}
	reason := fmt.Sprintf("frames of others: %d, echoes of ours: %d, none discarded", frames, echoes)
	if roundTrip > 0 {
		reason += "; the round trip took " + text.Measured(roundTrip)
	}
	return good("frames", reason)
}
