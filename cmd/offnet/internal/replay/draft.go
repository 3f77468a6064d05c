package replay

import (
	"bytes"
	"encoding/binary"
	"encoding/hex"
	"errors"
	"fmt"
	"net/netip"
	"slices"
	"strings"
	"time"

	"example.com/mcptt/floorarb/mcpt"
	"example.com/mcptt/internal/bench/secure"
	"example.com/mcptt/internal/core/field"
	"example.com/mcptt/internal/core/text"
	"example.com/mcptt/internal/wire/capture"
	"example.com/mcptt/internal/wire/dissect"
	"example.com/mcptt/internal/wire/protection"
	"example.com/mcptt/internal/wire/sdp"
	"example.com/mcptt/offnet/monp"
)

const (
	maxSteps = 4000 // so that the file stays within what a case file may be
	// leastWait is the shortest pause that gets a step of its own.
	leastWait = 20 * time.Millisecond
	inferred  = "inferred: check this"
)

// A Draft is a capture as the steps of a case. SS-UE1 plays every sender but
// the device, and fills in the identifiers, times and SDP of its own run.
type Draft struct {
	plan   *Plan
	device []netip.AddrPort
	names  map[string]string // what a case file calls a user
	group  string
	steps  []step

	packet  *dissect.Packet // at hand
	lastAt  time.Duration   // of the last step
	hasCall bool            // call control has come
	last    map[bool][]byte // the last message of the device (true), and of the others
	deviceState
}

// A step is one row of the case, with its keys in order.
type step struct {
	keys    []entry
	with    []entry
	when    []entry // the settings on which it depends
	comment string
}

type entry struct {
	key    string
	values []string
}

func pair(key, value string) entry { return entry{key, []string{value}} }

// Draft reads a capture as a case for one of its senders.
func (p *Plan) Draft(r *capture.Reader, device string) (*Draft, error) {
	sockets, err := p.participants.Sockets(device)
	if err != nil {
		return nil, fmt.Errorf("%w; choose the device with --device", err)
	}
	d := &Draft{plan: p, device: sockets, names: map[string]string{}, last: map[bool][]byte{}, lastAt: -1}
	own := p.participants.Sender(sockets[0])
	d.names[own] = "$ue.id"
	if i := slices.IndexFunc(p.participants.Users, func(user string) bool { return user != own }); i >= 0 {
		d.names[p.participants.Users[i]] = "$ss.id"
	}
	d.steps = []step{{keys: []entry{pair("user", "power-on")}}, {keys: []entry{pair("user", "register")}}}
	demux := dissect.NewDemux()
	demux.UseKeys(p.participants.Keys)
	if err := r.Each(func(datagram *capture.Datagram) error { return demux.Dispatch(datagram, d.add) }); err != nil {
		return nil, err
	}
	if !slices.ContainsFunc(d.steps, func(s step) bool { return s.keys[0].key == "expect" }) {
		return nil, errors.New(device + " sends nothing that a case could expect")
	}
	return d, nil
}

func (d *Draft) add(p *dissect.Packet) error {
	d.packet = p
	ofDevice := slices.Contains(d.device, p.Src)
	d.noticeSilence()
	d.hasCall = d.hasCall || p.Kind == dissect.CallControl
	switch {
	case p.Kind.IsOnNetwork(), !ofDevice && !d.plan.plays(p.Src):
	case p.Protection.Status == protection.BadTag && !ofDevice: // which the device has dropped
	case p.Kind == dissect.Unread:
		return fmt.Errorf("frame %d is protected, and did not open (%v); %s", p.Frame, p.Protection, secure.Remedy(p.Protection.KeyID))
	case !d.hasCall:
		return fmt.Errorf("frame %d: floor control or speech comes before any call control, so no case can set up its call; "+
			"the capture must have port %d, from the start of a call", p.Frame, monp.Port)
	case p.Kind == dissect.Speech:
		d.speech(ofDevice)
	case bytes.Equal(p.Payload, d.last[ofDevice]) && d.last[!ofDevice] == nil && p.At-d.lastAt < 2*time.Second:
		// A repeat, which the runner absorbs. How many there are is the device's setting.
	default:
		before := len(d.steps)
		for i := range p.Messages {
			d.message(&p.Messages[i], ofDevice)
		}
		if len(d.steps) > before {
			d.last = map[bool][]byte{ofDevice: bytes.Clone(p.Payload)}
		}
	}
	if len(d.steps) > maxSteps {
		return fmt.Errorf("frame %d: the case would have more than the limit of %d steps; cut the capture, as with editcap", p.Frame, maxSteps)
	}
	return nil
}

func (d *Draft) message(m *field.Message, ofDevice bool) {
	if m.Err != nil {
		if !ofDevice && len(d.packet.Payload) > 0 {
			channel := map[string]string{monp.Protocol: "monp", mcpt.Protocol: "floor"}[m.Protocol]
			d.append(step{keys: []entry{pair("raw", hex.EncodeToString(d.packet.Payload)), pair("to", channel)}})
		}
		return
	}
	if group := dissect.Text(m, "group-id"); d.group == "" {
		d.group = group
	} else if group != "" && group != d.group || d.packet.Media != nil && d.packet.Media.Group != "" && d.packet.Media.Group != d.group {
		return // a case has one group
	}
	var call monp.Message
	before, probing := d.call, d.probing > 0
	if m.Protocol != monp.Protocol {
		d.stageFloor(m, ofDevice)
	} else if call.UnmarshalBinary(d.packet.Payload) != nil || !d.stageCall(&call, ofDevice) {
		return
	}
	if ofDevice {
		d.append(step{keys: []entry{pair("expect", m.Name), pair("tp", "1")}, with: d.fields(m, expected)})
		return
	}
	d.pause()
	s := step{keys: []entry{pair("send", m.Name)}, with: d.fields(m, sent)}
	if call.Type == monp.GroupCallAnnouncement && !call.ConfirmMode {
		s.with = append(s.with, pair("confirm-mode-indication", "absent"))
	}
	if _, err := sdp.Parse(call.SDP); err != nil && call.SDP != "" {
		s.with = append(s.with, pair("sdp", strings.ReplaceAll(call.SDP[:1], "$", "$$")+call.SDP[1:])) // SS-UE1's own would be accepted
	}
	// The device tells users apart by their SSRC.
	if user := dissect.FloorSender(m); m.Protocol == mcpt.Protocol && user != "" && d.names[user] == "" {
		s.with = append(s.with, pair("ssrc", fmt.Sprint(binary.BigEndian.Uint32(d.packet.Payload[4:]))))
	}
	d.append(s)
	d.marks(m, call.Type == monp.GroupCallAnnouncement && !probing && (before == nil || before.CallID != call.CallID))
}

func (d *Draft) append(s step) {
	s.comment = fmt.Sprint("frame ", d.packet.Frame)
	d.steps, d.lastAt = append(d.steps, s), d.packet.At
}

// pause keeps the time that has passed since the last step.
func (d *Draft) pause() { d.pauseUntil(d.packet.At) }

func (d *Draft) pauseUntil(at time.Duration) {
	gap := min(d.plan.wait(at-d.lastAt), 24*time.Hour).Round(time.Millisecond)
	if d.lastAt >= 0 && gap >= leastWait {
		d.steps = append(d.steps, step{keys: []entry{pair("wait", text.Duration(gap))}})
	}
	d.lastAt = max(d.lastAt, at)
}

// infer adds a step that no capture shows.
func (d *Draft) infer(verb, what string, with ...entry) {
	d.steps = append(d.steps, step{keys: []entry{pair(verb, what)}, with: with, comment: inferred})
}

// The fields that a step names, beside the users. The others differ from run to run.
var (
	expected = []string{"call-type", "commencement-mode", "reason", "floor-indicator", "reject-cause", "queue-position"}
	sent     = append([]string{
		"confirm-mode-indication", "probe-response", "organization-name", "user-location", "carried-message",
		"floor-priority", "duration", "reject-phrase", "queue-priority", "unknown",
	}, expected...)
)

func (d *Draft) fields(m *field.Message, kept []string) (with []entry) {
	for _, f := range m.Fields {
		value := f.Literal(f.Value)
		switch name, known := d.names[value]; {
		case f.Name == "last-user-to-change-call-type":
			continue
		case dissect.NamesUser(f.Desc) && known:
			value = name
		case !dissect.NamesUser(f.Desc) && !slices.Contains(kept, f.Name):
			continue
		case f.Name == "floor-indicator" && len(kept) == len(expected):
			// Whether the device can queue is its own affair, as in the standard's cases.
			bits := []byte(fmt.Sprintf("%016b", f.Num))
			bits[5] = 'X'
			value = string(bits)
		case f.IsText() && value[0] == '$':
			value = "$" + value
		}
		if i := slices.IndexFunc(with, func(e entry) bool { return e.key == f.Name }); i >= 0 {
			with[i].values = append(with[i].values, value)
		} else {
			with = append(with, pair(f.Name, value))
		}
	}
	return with
}
