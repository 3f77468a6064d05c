package scenarios

import (
	"strings"
	"testing"

	"example.com/mcptt/floorarb/mcpt"
	"example.com/mcptt/internal/wire/sdp"
	"example.com/mcptt/offnet"
	"example.com/mcptt/offnet/monp"
	"example.com/mcptt/scenarios/internal/ssue"
)

func caseOf(t *testing.T, steps string) *Case {
	t.Helper()
	c, err := Parse("t.yaml", []byte("case: t\nsteps-are: own\npurposes: {1: x}\nsteps:\n"+steps))
	if err != nil {
		t.Fatal(err)
	}
	return c
}

func TestSSSendsWhatTheTextDemands(t *testing.T) {
	for _, name := range []string{"7.1.1", "7.1.7", "7.1.12", "7.2.1", "7.2.2"} {
		var ssBegan bool
		run(t, &Bench{Trace: func(e offnet.Event) {
			if e.Packet == nil || e.Party != ssue.Name {
				return
			}
			var call monp.Message
			if e.Packet.Dst.Port() == monp.Port && call.UnmarshalBinary(e.Packet.Bytes) == nil {
				ssBegan = ssBegan || call.Type == monp.GroupCallBroadcast || call.Type == monp.PrivateCallSetupRequest
				if lacks, noOptions := sdp.Omissions(call.SDP); call.SDP != "" && (lacks != nil || noOptions) {
					t.Errorf("%s: the SDP of %s lacks a line: %s", name, call.Type, call.SDP)
				}
			}
			messages, _ := mcpt.Decode(e.Packet.Bytes)
			for _, m := range messages {
				if m.Type == mcpt.Release && name != "7.1.12" && m.Indicator != mcpt.Some[mcpt.Indicator](0) {
					t.Errorf("%s: a Floor Release has the indicator %+v", name, m.Indicator)
				}
				if m.Type == mcpt.Granted && m.GrantedSSRC.Value == m.SSRC && !ssBegan {
					t.Errorf("%s: SS-UE1 grants itself the floor in the UE's call", name)
				}
			}
		}}, load(t, name))
	}
}

func TestBothNamesOfTheEmergencyCancel(t *testing.T) {
	c := caseOf(t, `
- {use: switch-on}
- {use: find-ue}
- {use: private-terminate}
- {send: PRIVATE CALL EMERGENCY CANCEL}
- {expect: private-call-emergency-cancel-ack, tp: 1}`)
	if r := run(t, &Bench{}, c); r.Verdict != Pass {
		t.Error(r.Reason)
	}
}

func TestAGrantInABroadcastTellsTheUserSo(t *testing.T) {
	var told string
	run(t, &Bench{Trace: func(e offnet.Event) {
		if e.Notice != nil && e.Notice.Event == "floor-taken" {
			told = e.Notice.CallType
		}
	}}, load(t, "7.1.12"))
	if told != "broadcast" {
		t.Errorf("the notice has the call type %q", told)
	}
}

// A UE that may have ended its call on T230 is not blamed for the silence that follows.
func TestAnIdleFloorExcusesAnEndedCall(t *testing.T) {
	r := run(t, &Bench{Settings: settings(t, "ue.variants=ends-call-on-t230 timers.T230=5s")}, load(t, "x-announcements"))
	if r.Verdict != Inconclusive || !strings.Contains(r.Reason, "idle for T230") {
		t.Errorf("%s: %s", r.Verdict, r.Reason)
	}
}

func TestAUserWithoutOffNetworkServiceIsNotRun(t *testing.T) {
	_, err := (&Bench{Settings: settings(t, "ue.allow-off-network=no")}).Run(t.Context(), load(t, "7.1.8"))
	if err == nil || !strings.Contains(err.Error(), "ue.allow-off-network is false") {
		t.Error(err)
	}
}
