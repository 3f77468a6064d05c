package ssue

import (
	"fmt"
	"net/netip"
	"slices"
	"strings"
	"time"

	"example.com/mcptt/internal/bench/peer"
	"example.com/mcptt/internal/bench/profile"
	"example.com/mcptt/internal/core/text"
	"example.com/mcptt/offnet/monp"
	"example.com/mcptt/pc5"
)

// setupClues is what the wire has told of the set-up.
type setupClues struct {
	ue          bool       // a call control message was taken for the UE's
	named       bool       // a step has accepted one with the UE's user ID
	otherGroup  string     // the first that a message named
	otherCaller string     // the last that called SS-UE1 in private
	otherHost   netip.Addr // the first that spoke in the group, and is not at ue.address
}

func (s *SS) noteClues(a *peer.Arrival, p pc5.Packet, whose origin) {
	h := &s.clues
	switch group := a.Values.Text(groupID); {
	case a.Protocol != monp.Protocol: // groups that share an address may share its ports
	case whose == fromUE:
		h.ue = true
	case a.Name == setupRequest && a.Values.Text(callee) == s.userID:
		h.otherCaller = a.Values.Text(caller)
	case group == "":
	case group != s.group.ID && h.otherGroup == "":
		h.otherGroup = group
	case group == s.group.ID && !s.device.mayBeAt(p.Src) && !h.otherHost.IsValid():
		h.otherHost = p.Src.Addr()
	}
}

func (s *SS) noteName(a *peer.Arrival) {
	s.clues.named = s.clues.named || slices.ContainsFunc(identities, func(name string) bool { return a.Values.Text(name) == s.device.userID })
}

// identities are the fields in which a UE names itself.
var identities = []string{sendingUser, originator, caller, userID}

// Advise implements peer.Adviser.
func (s *SS) Advise(f peer.Failure) string {
	const sameTime = "give both the same time, such as with --ntp or --nmea"
	for _, m := range f.Mismatches {
		ownID := slices.Contains(identities, m.Field) && m.Wanted == s.device.userID && !s.clues.named && m.Seen != "absent"
		switch {
		case ownID && m.Seen == s.userID:
			return fmt.Sprintf("The device has the user ID of SS-UE1; declare it with %s, and give the bench another with %s", profile.UEID.Name(), profile.SSID.Name())
		case ownID:
			return "If that is the device's user, " + declare(profile.UEID.Name(), m.Seen)
		case m.Field == groupID && !s.clues.named:
			return "If that is the device's group, " + declare("group.id", m.Seen)
		case m.Field == startTime && s.call.values == nil:
			return "If the device's clock is off, " + sameTime
		}
	}
	if f.Mismatches == nil && f.Message != "" {
		if advice := s.explainSilence(f); advice != "" {
			return advice
		}
	}
	if off := time.Until(s.Link.GNSS.Now()).Abs(); off > clockSlack*time.Second && !s.loop.IsVirtual() {
		return "The bench's clock is not the host's; if the device does not follow it, " + sameTime
	}
	if len(f.Mismatches) > 0 && slices.Contains([]string{"call", "call_type", "display"}, f.Mismatches[0].Field) && s.call.values.Text(originator) == s.userID {
		return "A device whose clock runs ahead drops or downgrades a new call at once; if this one's does, " + sameTime
	}
	return ""
}

func declare(key, value string) string {
	return "declare it with --set " + text.ShellWord(fmt.Sprintf("%s=%.200s", key, text.Printable(value)))
}

func (s *SS) explainSilence(f peer.Failure) string {
	h, state := &s.clues, strings.ToUpper(f.Status.Call)
	switch {
	case (strings.HasPrefix(state, "S4") || strings.HasPrefix(state, "S5")) && f.Message == monp.GroupCallAccept.String():
		return "The device waits for its user to accept; if it is configured so, " + declare("ue.acknowledge", "true")
	case h.ue:
		return ""
	case h.otherCaller != "":
		return "Another user has called; if that is the device's, " + declare(profile.UEID.Name(), h.otherCaller)
	case h.otherHost.IsValid():
		return fmt.Sprintf("Only %s was heard in the group; if that is the device, %s", h.otherHost, declare(profile.UEAddress.Name(), h.otherHost.String()))
	case h.otherGroup != "":
		return "Only another group was heard; if it is the device's, " + declare("group.id", h.otherGroup)
	case isPrivate(f.Message) && s.private.bearer != nil:
		return fmt.Sprintf("Nothing at all came from the device to %s on %s; check that it can reach that address, and if it has the same one, set %s",
			s.private.bearer.Source().Addr(), s.Link.Name, profile.SSAddress.Name())
	}
	return fmt.Sprintf("Nothing at all came from the device on %s; check that it is there (offnet doctor), and has group.address=%s and group.id=%s (offnet learn finds its own)",
		s.Link.Name, s.group.Address, s.group.ID)
}
