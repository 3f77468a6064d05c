package fault

import (
	"strings"

	"example.com/mcptt/floorarb/mcpt"
	"example.com/mcptt/internal/bench/mandatory"
	"example.com/mcptt/internal/bench/profile"
	"example.com/mcptt/internal/wire/rtcpapp"
	"example.com/mcptt/offnet/monp"
	"example.com/mcptt/pc5"
)

// The variants in how a UE codes and orders floor control.

func rewritesEveryFloor(change func(*mcpt.Message)) func(*faultyUE) {
	return func(u *faultyUE) {
		for t := range mcpt.QueuePositionInfo + 1 {
			rewritesFloor(t, change)(u)
		}
	}
}

func releasesWithCallType(u *faultyUE) {
	rewritesFloor(mcpt.Release, func(m *mcpt.Message) {
		status, _ := u.UE.Status("") // it sends, so it is on
		for t := monp.Basic; t <= monp.EmergencyPrivate; t++ {
			if t.String() == status.CallType {
				m.Indicator.Value = profile.FloorIndicator(t) | mcpt.QueueingSupported
			}
		}
	})(u)
}

// addsBits leaves the request of a special call alone, which case 7.1.8 prints exactly.
func addsBits(m *mcpt.Message) {
	if m.Indicator.Value&mcpt.NormalCall != 0 {
		m.Indicator.Value |= mcpt.TemporaryGroupCall
	} else if m.Type == mcpt.Taken || m.Type == mcpt.Granted {
		m.Indicator.Value |= mcpt.NormalCall
	}
}

func countsFromZero(m *mcpt.Message) {
	for i := range m.Queue {
		if position := &m.Queue[i].Position.Value; *position < mcpt.NotQueued {
			*position--
		}
	}
}

// onAnswers changes what the UE sends in answer to a Floor Request, and the repeats of such a grant.
func onAnswers(change func(answer, request *mcpt.Message)) func(*faultyUE) {
	return func(u *faultyUE) {
		var request *mcpt.Message
		rewritesReceivedFloor(func(m *mcpt.Message) {
			if m.Type == mcpt.Request {
				request = m
			} else if m.Type == mcpt.QueuePositionRequest {
				request = nil
			}
		})(u)
		rewritesEveryFloor(func(m *mcpt.Message) {
			if request == nil || m.UserID != request.UserID && m.Type != mcpt.QueuePositionInfo {
				request = nil
				return
			}
			if change(m, request); m.Type != mcpt.Granted {
				request = nil
			}
		})(u)
	}
}

var (
	echoesIndicator       = onAnswers(func(answer, request *mcpt.Message) { answer.Indicator = request.Indicator })
	putsRequesterInHeader = onAnswers(func(answer, request *mcpt.Message) {
		if answer.Type == mcpt.Granted {
			answer.SSRC, answer.GrantedSSRC.Present = request.SSRC, false
		}
	})
	putsRequesterInUserID = onAnswers(func(answer, request *mcpt.Message) {
		if answer.Type == mcpt.QueuePositionInfo {
			answer.UserID, answer.Queue[0].UserID = request.UserID, ""
		}
	})
)

func sendsFewestFields(u *faultyUE) {
	onAnswers(func(answer, _ *mcpt.Message) { answer.Indicator.Present = false })(u)
	rewritesEveryFloor(func(m *mcpt.Message) {
		status, _ := u.UE.Status("") // it sends, so it is on
		private, originating := strings.HasSuffix(status.CallType, "private"), m.GrantedSSRC.Value == m.SSRC
		if m.Phrase, m.QueueSize.Present = "", false; m.Type == mcpt.Granted {
			m.GrantedSSRC.Present, m.Duration.Present, m.Priority.Present = !originating, private && !originating, private || originating
		}
		if m.Type != mcpt.Release && mandatory.ShownType(m.Indicator.Value) == mcpt.NormalCall {
			m.Indicator.Present = m.Type == mcpt.Request && m.Indicator.Value&mcpt.QueueingSupported != 0
		}
	})(u)
}

// queuesByArrival hides from the UE each priority that could not pre-empt its own.
func queuesByArrival(u *faultyUE) {
	p, err := profile.From(u.config.Settings)
	rewritesReceivedFloor(func(m *mcpt.Message) {
		if err == nil && m.Type == mcpt.Request && m.Priority.Value < p.FloorPriority {
			m.Priority.Present = false
		}
	})(u)
}

// missesGranteeSpeech keeps speech from a UE while it waits for the grantee of a private call's idle floor.
func missesGranteeSpeech(u *faultyUE) {
	var wasIdle bool
	u.onReceive = append(u.onReceive, func(p pc5.Packet) []byte {
		status, _ := u.UE.Status("") // it receives, so it is on
		if status.Floor != pendingGranted {
			wasIdle = status.Floor == silence
		} else if wasIdle && p.Dst.Port() != monp.Port && !rtcpapp.IsRTCP(p.Payload) {
			return nil
		}
		return p.Payload
	})
}
