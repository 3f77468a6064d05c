package ssue

import (
	"slices"
	"strconv"
	"strings"

	"example.com/mcptt/floorarb/mcpt"
	"example.com/mcptt/internal/bench/peer"
	"example.com/mcptt/internal/core/field"
	"example.com/mcptt/internal/core/timers"
	"example.com/mcptt/internal/core/trace"
	"example.com/mcptt/internal/wire/speech"
)

// findFlaws judges those values of the UE's message that depend on its other
// values, or on the state in which it arrives.
func (s *SS) findFlaws(a *peer.Arrival) {
	switch v := a.Values; {
	case a.Protocol == speech.Protocol:
		s.findSpeechFlaws(a)
	case a.Name == announcement, isEnd(a.Name):
		s.findChangeFlaws(a)
	case a.Name == mcpt.Taken.String(), a.Name == mcpt.Granted.String() && v.Text(userID) == s.device.userID:
		if v.Has(grantedSSRC) && v.Num(grantedSSRC) != v.Num(senderSSRC) {
			flaw(a, grantedSSRC, "its own SSRC, as in the header")
		}
	}
}

func flaw(a *peer.Arrival, name, wanted string) {
	a.Flaws = append(a.Flaws, trace.Mismatch{Field: name, Wanted: wanted, Seen: describe(a, name).Seen(a.Values[name])})
}

func (s *SS) findSpeechFlaws(a *peer.Arrival) {
	if a.Values.Text(payload) == "" {
		a.Flaws = append(a.Flaws, trace.Mismatch{Field: payload, Wanted: "speech", Seen: "nothing"})
	}
	if s.media.formats != nil && !slices.Contains(s.media.formats, strconv.FormatUint(a.Values.Num(payloadType), 10)) {
		flaw(a, payloadType, strings.Join(s.media.formats, " or ")+", as in the SDP")
	}
}

// findChangeFlaws judges the last change of the call type, by which the members
// decide whether to follow an announcement and when an emergency runs out.
func (s *SS) findChangeFlaws(a *peer.Arrival) {
	c, v := &s.call, a.Values
	switch {
	case c.values == nil && a.Name == announcement && v.Text(originator) == s.device.userID:
		// The UE notes the time when it begins to probe.
		probing := uint64(s.profile.Params.Timer[timers.TFG1].Seconds())
		if v.Num(changeTime)+probing+clockSlack < v.Num(startTime) || v.Num(changeTime) > v.Num(startTime)+clockSlack {
			flaw(a, changeTime, "about the call's start time")
		}
	case c.values == nil, c.lapsed, c.contested, v.Num(callID) != c.values.Num(callID), same(v, c.before):
	case a.Name == announcement && v.Num(callType) == c.values.Num(callType):
		for _, name := range []string{changeTime, changeUser} {
			if !slices.Equal(v[name], c.values[name]) {
				flaw(a, name, describe(a, name).Seen(c.values[name]))
			}
		}
	case v.Num(changeTime)+clockSlack < c.values.Num(changeTime):
		flaw(a, changeTime, "not before the change of "+describe(a, changeTime).Seen(c.values[changeTime]))
	}
}

// describe returns a field that the message is known to have.
func describe(a *peer.Arrival, name string) *field.Desc {
	l := Catalog.Expected[slices.IndexFunc(Catalog.Expected, func(l *field.Layout) bool { return l.Name == a.Name })]
	return l.Fields[slices.IndexFunc(l.Fields, func(d *field.Desc) bool { return d.Name == name })]
}

// speechFormats returns the payload types that an SDP offers for speech.
func speechFormats(description string) []string {
	for line := range strings.Lines(description) {
		if words := strings.Fields(line); len(words) > 3 && words[0] == "m=audio" {
			return words[3:]
		}
	}
	return nil
}
