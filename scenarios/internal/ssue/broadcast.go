package ssue

import (
	"maps"
	"slices"
	"time"

	"example.com/mcptt/internal/core/field"
	"example.com/mcptt/internal/core/loop"
	"example.com/mcptt/internal/core/timers"
	"example.com/mcptt/offnet/monp"
)

var broadcastStart, broadcastEnd = monp.GroupCallBroadcast.String(), monp.GroupCallBroadcastEnd.String()

func isBroadcast(name string) bool { return name == broadcastStart || name == broadcastEnd }

// broadcast is the broadcast group call that the peer takes part in.
type broadcast struct {
	values field.Values // nil outside a call
	start  time.Duration
	timer  *loop.Timer // TFB2, in the peer's own call
}

func (b *broadcast) end() {
	b.values = nil
	b.timer.Stop()
}

// broadcastDefaults continues the present call, unless there is none or the
// message names another.
func (s *SS) broadcastDefaults(given field.Values) field.Values {
	if b := s.broadcast.values; b != nil && (!given.Has(callID) || given.Num(callID) == b.Num(callID)) {
		return maps.Clone(b)
	}
	media := s.group.Broadcast
	media.Origin = s.bearer.Source().Addr()
	return overlay(s.newCall(), field.Values{callType: field.OneNum(monp.Broadcast), description: field.OneText(media.String())})
}

func (s *SS) followBroadcast(name string, values field.Values, sent bool) {
	b := &s.broadcast
	known := slices.Equal(values[callID], b.values[callID])
	if name == broadcastEnd {
		if known {
			b.end()
			s.floor.stopTalking()
		}
		return
	}
	if !known {
		b.end()
		b.start = s.loop.Now()
	}
	b.values = only(values, callID, callType, originator, groupID, description)
	s.openGroupMedia(values)
	if sent && s.repeats {
		b.timer.Reset(s.profile.Params.Timer[timers.TFB2])
	}
}

func (s *SS) repeatBroadcast() {
	s.background(s.transmitCall(broadcastStart, s.broadcast.values))
	s.broadcast.timer.Reset(s.profile.Params.Timer[timers.TFB2])
}

func (s *SS) wantBroadcast(w patternSet, user string) {
	w.equal(callType, field.OneNum(monp.Broadcast))
	w.equal(originator, field.OneText(user))
	if b := s.broadcast.values; b.Text(originator) == user {
		w.equal(callID, b[callID])
	}
}
