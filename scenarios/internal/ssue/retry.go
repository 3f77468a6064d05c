package ssue

import (
	"slices"
	"time"

	"example.com/mcptt/floorarb/mcpt"
	"example.com/mcptt/internal/bench/peer"
	"example.com/mcptt/internal/core/field"
	"example.com/mcptt/internal/core/loop"
	"example.com/mcptt/offnet/monp"
)

// A radio that talks does not hear, so every peer repeats a probe or a
// request until it is answered. Ours leaves the answer ample time, since a
// needless repeat would bring a second one.
const (
	retries    = 2
	retryPause = 200 * time.Millisecond
)

// answersTo names the messages that end the repeats of each such message.
var answersTo = map[string][]string{
	monp.GroupCallProbe.String():       {announcement},
	mcpt.Request.String():              {mcpt.Granted.String(), mcpt.Deny.String(), mcpt.QueuePositionInfo.String()},
	mcpt.QueuePositionRequest.String(): {mcpt.QueuePositionInfo.String()},
}

// retry is the peer's last message, while that awaits its answer.
type retry struct {
	name   string
	values field.Values
	left   int
	timer  *loop.Timer
}

func (s *SS) scheduleRetry() {
	if s.retry.left > 0 {
		s.retry.timer.Reset(retryPause + 2*s.Transit())
	}
}

func (s *SS) sendAgain() {
	_, err := s.send(s.retry.name, s.retry.values, true)
	s.background(err)
	s.retry.left--
	s.scheduleRetry()
}

func (r *retry) hear(a *peer.Arrival) {
	periodic := a.Name == announcement && !a.Values.Has("probe-response")
	if a.From != "" && !periodic && slices.Contains(answersTo[r.name], a.Name) {
		r.timer.Stop()
	}
}
