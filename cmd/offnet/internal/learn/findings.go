package learn

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"example.com/mcptt/floorarb/mcpt"
	"example.com/mcptt/internal/bench/profile"
	"example.com/mcptt/internal/core/setting"
	"example.com/mcptt/internal/core/text"
	"example.com/mcptt/internal/core/timers"
	"example.com/mcptt/internal/radio/layer2"
	"example.com/mcptt/internal/wire/dissect"
	"example.com/mcptt/internal/wire/protection"
	"example.com/mcptt/internal/wire/sdp"
	"example.com/mcptt/offnet/monp"
)

// Findings are what was learnt of one device. None of it is a verdict.
type Findings struct {
	Heard    string    `json:"heard"`
	Settings []Finding `json:"settings"`
	Missing  []Missing `json:"missing"`
	Warnings []string  `json:"warnings,omitempty"`

	declared *setting.Set
}

// A Finding is one setting, and what it rests on.
type Finding struct {
	Key   string `json:"key"`
	Value string `json:"value"`
	Basis string `json:"basis"`
	// Partial marks a value that cannot be used by itself, and stands in the file as a comment.
	Partial bool `json:"partial,omitempty"`
}

// Missing is a setting that was not learnt, and how it could be.
type Missing struct {
	Key string `json:"key"`
	How string `json:"how"`
}

// ErrNothingHeard says that no message named its sender.
var ErrNothingHeard = errors.New("no off-network MCPTT device was heard")

// Findings measures the user that a word names. Without one it takes the
// declared ue.id if that was heard, or else the first user who started a call.
func (l *Learner) Findings(word string, declared *setting.Set) (*Findings, error) {
	users := l.users()
	if len(users) == 0 {
		return nil, ErrNothingHeard
	}
	user, err := choose(users, word, declared)
	if err != nil {
		return nil, err
	}
	f, own := &Findings{declared: declared, Missing: []Missing{}}, l.sentBy(user)
	f.Heard = fmt.Sprintf("%s at %s", user, own[0].src.Addr())
	if len(users) > 1 && word == "" {
		f.warn("%d users were heard: %.400s. These are the settings of %s; --user names another", len(users), strings.Join(users, ", "), user)
	}
	if l.full {
		f.warn("only the first %d messages were used", maxMessages)
		l.end = l.messages[len(l.messages)-1].at
	}
	f.add(profile.UEID.Name(), user, "the device's user")
	if user == profile.SSID.Get(declared) {
		f.add(profile.SSID.Name(), "sip:offnet-bench@example.org", "the bench needs another ID than the device")
	}
	own = f.readGroup(l, own)
	f.readCalls(own)
	f.measureTimers(own, l.end)
	f.listUnmeasured()
	return f, nil
}

func choose(users []string, word string, declared *setting.Set) (string, error) {
	if word != "" {
		named := slices.DeleteFunc(slices.Clone(users), func(u string) bool { return !dissect.IsNamed(u, word) })
		if len(named) != 1 {
			return "", fmt.Errorf("--user %s names %d of the users that were heard: %.400s", word, len(named), strings.Join(users, ", "))
		}
		return named[0], nil
	}
	if e, _ := declared.Get(profile.UEID.Name()); e.Origin != setting.OriginDefault && slices.Contains(users, e.Value) {
		return e.Value, nil
	}
	return users[max(0, slices.IndexFunc(users, func(u string) bool { return u != profile.SSID.Get(declared) }))], nil
}

// add records a value, unless the setting refuses it.
func (f *Findings) add(key, value, basis string) {
	if err := new(setting.Set).Set(key, value, ""); err != nil {
		f.warn("the device has a value that the bench cannot use: %v", err)
		return
	}
	f.Settings = append(f.Settings, Finding{Key: key, Value: value, Basis: basis})
}

func (f *Findings) miss(key, how string) {
	if how != "" {
		f.Missing = append(f.Missing, Missing{key, how})
	}
}

func (f *Findings) warn(format string, args ...any) {
	f.Warnings = append(f.Warnings, fmt.Sprintf(format, args...))
}

// readGroup returns the messages less those of the device's other groups.
func (f *Findings) readGroup(l *Learner, own []message) []message {
	i := slices.IndexFunc(own, func(m message) bool { return m.call.GroupID != "" && m.dst.Addr().IsMulticast() })
	if i < 0 {
		f.miss(profile.GroupID.Name(), "start a group call")
		f.miss(profile.GroupAddress.Name(), "start a group call")
		return own
	}
	id, dst := own[i].call.GroupID, own[i].dst
	f.Heard += fmt.Sprintf(", in the group %s at %s", id, dst.Addr())
	f.add(profile.GroupID.Name(), id, "the group that it named")
	f.add(profile.GroupAddress.Name(), dst.Addr().String(), "where it sent call control")
	if dst.Port() != monp.Port {
		f.warn("call control went to port %d, and the standard fixes %d", dst.Port(), monp.Port)
	}
	if h, ok := l.layer2.Get(dst.Addr()); ok {
		f.readLayer2(h)
	}
	if o, ok := l.keys.Get(dst.Addr()); ok {
		f.readKey(o)
	}
	return slices.DeleteFunc(own, func(m message) bool { return m.call.GroupID != "" && m.call.GroupID != id })
}

func (f *Findings) readKey(o protection.Outcome) {
	basis := "the ID of the group's key; it needs group.gmk and group.gmk-rand beside it"
	switch o.Status {
	case protection.Opened:
		basis = "the ID of the group's key; the key that was given opens its packets"
	case protection.BadTag:
		f.warn("no packet verifies under the key that was given, so group.gmk or group.gmk-rand is probably wrong")
	default:
		f.miss("group.gmk", "the call is protected, and no key is ever sent: ask whoever configured the device")
	}
	f.Settings = append(f.Settings, Finding{"group.gmk-id", fmt.Sprintf("0x%08X", uint32(o.KeyID)), basis, true})
}

func (f *Findings) readLayer2(h layer2.Header) {
	const key = "group.layer2-id"
	id, basis := h.Dst, "the destination of its frames"
	if h.Version != layer2.VersionV2X {
		declared, _ := f.declared.Get(key) // the key exists, and is a number
		if n, _ := text.ParseUint(declared.Value); h.IsFor(uint32(n)) {
			id = uint32(n)
		}
		basis += "; the last two digits are in no frame, and are not learnt"
	}
	f.add(key, fmt.Sprintf("0x%06X", id), basis)
}

func first(own []message, is func(*message) bool) *message {
	for i := range own {
		if is(&own[i]) {
			return &own[i]
		}
	}
	return nil
}

func (f *Findings) readCalls(own []message) {
	call := first(own, func(m *message) bool { return m.opens && m.media != nil })
	broadcast := first(own, func(m *message) bool { return m.call.Type == monp.GroupCallBroadcast && m.media != nil })
	if call == nil {
		f.miss("group.speech-port, group.floor-port", "start a group call while no other is going on")
	} else {
		f.readPorts("group.", call.media)
		refresh := time.Duration(call.call.RefreshInterval) * time.Millisecond
		if f.add("group.refresh-interval", text.Duration(refresh), "from its announcement"); refresh != 10*time.Second {
			f.warn("group.refresh-interval is %s, and the standard fixes 10s", text.Duration(refresh))
		}
		f.add("ue.confirm-mode", strconv.FormatBool(call.call.ConfirmMode), "whether its announcement asks for GROUP CALL ACCEPT")
	}
	if broadcast != nil {
		f.readPorts("group.broadcast-", broadcast.media)
	}
	if m := cmp.Or(call, broadcast); m != nil {
		f.add("group.payload-type", strconv.Itoa(int(m.media.PayloadType)), "of the codec "+m.media.Codec)
		f.add("group.octet-align", strconv.FormatBool(m.media.OctetAligned), "from its SDP")
		if f.add("group.queueing", strconv.FormatBool(m.media.Queueing), "from its SDP"); !m.media.IsAMRWB(m.media.PayloadType) {
			f.warn("the device offers the codec %.40q, and the bench speaks only AMR-WB", m.media.Codec)
		}
	}
	if first(own, func(m *message) bool { return m.call.DecimalIEIs }) != nil {
		f.add("monp.ieis", "0x50", "how it spells Confirm mode and Probe response")
	}
	if m := first(own, func(m *message) bool { return m.name == mcpt.Request.String() }); m != nil {
		f.add("ue.floor-priority", strconv.FormatUint(m.priority.Value, 10), "from its first Floor Request")
	}
	if m := first(own, func(m *message) bool { return m.call.Type == monp.GroupEmergencyAlert }); m != nil {
		f.add("ue.organization", m.call.Organization, "from its emergency alert")
	}
}

func (f *Findings) readPorts(prefix string, media *sdp.Session) {
	f.add(prefix+"speech-port", strconv.Itoa(int(media.Speech.Port())), "from its SDP")
	if media.Floor.IsValid() {
		f.add(prefix+"floor-port", strconv.Itoa(int(media.Floor.Port())), "from its SDP")
	}
}

// listUnmeasured names the off-network timers and counters that nothing has shown.
func (f *Findings) listUnmeasured() {
	var rest []string
	note := func(key string) {
		if !slices.ContainsFunc(f.Settings, func(s Finding) bool { return s.Key == key }) && !slices.ContainsFunc(f.Missing, func(m Missing) bool { return m.Key == key }) {
			rest = append(rest, key[strings.IndexByte(key, '.')+1:])
		}
	}
	for t := range timers.T100 {
		if t.Info().Formula == "" {
			note("timers." + t.String())
		}
	}
	for c := range timers.C100 {
		note("counters." + c.String())
	}
	for some := range slices.Chunk(rest, 10) {
		f.miss(strings.Join(some, ", "), "these did not show; see the device's configuration")
	}
	f.miss("ue.acknowledge, ue.allow-*, group.allow-*", "no message tells these; see the device's configuration")
}
