package live

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"net/netip"
	"slices"
	"strings"
	"time"

	"example.com/mcptt/floorarb/mcpt"
	"example.com/mcptt/internal/bench/adapter"
	"example.com/mcptt/internal/bench/profile"
	"example.com/mcptt/internal/core/field"
	"example.com/mcptt/internal/core/text"
	"example.com/mcptt/internal/core/timers"
	"example.com/mcptt/offnet/monp"
	"example.com/mcptt/pc5"
)

// Layouts describes the messages that a party can be told to send.
func Layouts() []*field.Layout { return slices.Concat(mcpt.Layouts(), monp.Layouts()) }

// A Draft is a message with the values of the present call, before the user's changes.
type Draft struct {
	*field.Layout
	Values field.Values

	party *Party
	group *profile.Group
	call  *Call // the one in the foreground, or an empty one
}

// Draft returns the named message for a group, or with "" for the selected one.
func (p *Party) Draft(name, group string) (*Draft, error) {
	if _, err := p.ue.Status(group); err != nil {
		return nil, err
	}
	layouts := Layouts()
	layout, err := text.Find("message", name, layouts, func(l *field.Layout) string { return l.Name })
	if aliased := field.ByAlias(layouts, name); aliased != nil {
		layout, err = aliased, nil
	}
	if name == "" {
		return nil, errors.New("name the message, as in: send Floor Deny reject-cause=7")
	} else if err != nil {
		return nil, err
	}
	d := &Draft{Layout: layout, party: p, call: cmp.Or(p.foreground(group), &Call{})}
	d.group = p.profile.Groups[max(0, slices.IndexFunc(p.profile.Groups, func(g *profile.Group) bool { return g.ID == group }))]
	if d.Protocol == mcpt.Protocol {
		d.Values = d.floorValues()
	} else {
		d.Values = d.callValues()
	}
	maps.DeleteFunc(d.Values, func(name string, v []field.Value) bool {
		desc, err := d.Field(name)
		return err != nil || desc.IsText() && v[0].Text == ""
	})
	return d, nil
}

// peer returns whom a message is most likely meant for: the other user of a private call, or the one heard last.
func (d *Draft) peer() sender {
	own := d.party.profile.UserID
	found := d.party.group.latest(func(s *sender) bool {
		return s.user != "" && s.user != own && (d.call.Kind != Private || s.user == d.call.Originator || s.user == d.call.Callee)
	})
	return *cmp.Or(found, &sender{})
}

func (d *Draft) floorValues() field.Values {
	p, peer := d.party.profile, d.peer()
	indicator := profile.FloorIndicator(d.call.callType)
	if d.group.Media.Queueing && p.QueueCapacity > 0 && d.call.Kind != Broadcast {
		indicator |= mcpt.QueueingSupported
	}
	ssrc := *d.party.config.SSRC
	v := field.Values{"ssrc": field.OneNum(ssrc), "user-id": field.OneText(p.UserID), "floor-indicator": field.OneNum(indicator)}
	user := cmp.Or(peer.user, p.UserID)
	if peer.user != "" {
		ssrc = peer.ssrc.Value
	}
	switch d.Name {
	case mcpt.Request.String():
		v["floor-priority"] = field.OneNum(p.FloorPriority)
	case mcpt.Taken.String():
		v["granted-ssrc"] = v["ssrc"]
	case mcpt.Granted.String():
		v["user-id"], v["granted-ssrc"], v["floor-priority"], v["queue-size"] = field.OneText(user), field.OneNum(ssrc), field.OneNum(0), field.OneNum(0)
		v["duration"] = field.OneNum(min((p.Params.Timer[timers.T206]+p.Params.Timer[timers.T207])/time.Second, 1<<16-1))
	case mcpt.Deny.String():
		v["user-id"], v["reject-cause"] = field.OneText(user), field.OneNum(mcpt.AnotherHasPermission)
	case mcpt.QueuePositionInfo.String():
		v["queued-user-id"], v["queued-ssrc"], v["queue-position"], v["queue-priority"] = field.OneText(user), field.OneNum(ssrc), field.OneNum(1), field.OneNum(0)
	}
	return v
}

// callValues are those of the present call if the message is of its kind, and else those of a new call.
func (d *Draft) callValues() field.Values {
	p, own := d.party.profile, field.OneText(d.party.profile.UserID)
	kind, callType, media := GroupCall, monp.Basic, d.group.Media
	switch address := d.party.bearer.Source().Addr(); {
	case strings.HasPrefix(d.Name, "PRIVATE"):
		kind, callType, media = Private, monp.Private, p.Private.Media(address, 0)
	case strings.Contains(d.Name, "BROADCAST"):
		kind, callType, media = Broadcast, monp.Broadcast, d.group.Broadcast
	case strings.Contains(d.Name, "ALERT"):
		kind = ""
	}
	media.Origin = d.party.bearer.Source().Addr()
	now := field.OneNum(d.party.link.GNSS.Now().Unix())
	v := field.Values{
		"call-identifier": field.OneNum(1), "call-type": field.OneNum(callType), "refresh-interval": field.OneNum(d.group.RefreshInterval.Milliseconds()),
		"call-start-time": now, "last-call-type-change-time": now, "last-user-to-change-call-type": own,
		"group-id": field.OneText(d.group.ID), "sdp": field.OneText(media.String()), "originating-user-id": own, "sending-user-id": own,
		"caller-id": own, "callee-id": field.OneText(d.peer().user), "commencement-mode": field.OneNum(monp.Automatic), "reason": field.OneNum(monp.Reject),
		"organization-name": field.OneText(p.Organization),
	}
	if d.call.Kind == kind {
		for name, value := range d.call.values {
			// The flags are of one announcement, and each end of a private call has its own SDP.
			if v.Has(name) && (name != "sdp" || kind != Private) {
				v[name] = value
			}
		}
	}
	if strings.HasSuffix(d.Name, " END") && kind == GroupCall {
		v["last-call-type-change-time"], v["last-user-to-change-call-type"] = now, own
	}
	return v
}

// edit reads values as a case file gives them. A field that can stand several times takes a list with commas.
func (d *Draft) edit(fields map[string]string) error {
	for _, name := range slices.Sorted(maps.Keys(fields)) {
		desc, err := d.Field(name)
		if err != nil {
			return err
		}
		delete(d.Values, desc.Name)
		literals := []string{fields[name]}
		if desc.Many {
			literals = strings.Split(fields[name], ",")
		}
		for _, literal := range literals {
			if literal == "" || text.Fold(literal) == field.Absent.Text {
				continue
			}
			v, err := desc.Parse(literal)
			if err != nil {
				return fmt.Errorf("%s: %w", desc.Name, err)
			}
			d.Values[desc.Name] = append(d.Values[desc.Name], v)
		}
	}
	return nil
}

// send sends a message past the UE's machines, which do not learn of it.
func (p *Party) send(c adapter.Command) error {
	d, err := p.Draft(c.Message, c.Group)
	if err != nil {
		return err
	}
	if err = d.edit(c.Fields); err != nil {
		return err
	}
	if !p.link.GNSS.InArea() {
		return errors.New("the UE sends nothing while it does not know itself inside its area (gnss.areas)")
	}
	pppp := p.profile.PPPP.Of(d.call.callType, monp.Basic)
	encode, priority := d.callControl, pppp.Signalling
	if d.Protocol == mcpt.Protocol {
		encode, priority = d.floorControl, pppp.Media
	}
	dst, payload, err := encode()
	if err != nil {
		return err
	}
	return pc5.SendWithPriority(p.bearer, dst, payload, priority)
}

func (d *Draft) floorControl() (dst netip.AddrPort, payload []byte, err error) {
	m, err := mcpt.Build(d.Name, d.Values)
	if err != nil {
		return dst, nil, err
	}
	switch ends := d.call.ends; {
	case d.call.Kind == Private:
		if dst = ends[0].floor; dst.Addr() == d.party.bearer.Source().Addr() {
			dst = ends[1].floor
		}
		if !dst.IsValid() {
			return dst, nil, errors.New("the private call is not answered yet, so floor control has no port")
		}
	case ends[0].floor.Addr().IsMulticast(): // or a peer's SDP could aim the message at any host
		dst = ends[0].floor
	default:
		dst = d.group.Media.Floor
	}
	payload, err = m.MarshalBinary()
	return dst, payload, err
}

func (d *Draft) callControl() (dst netip.AddrPort, payload []byte, err error) {
	m, err := monp.Build(d.Name, d.Values)
	if err != nil {
		return dst, nil, err
	}
	if dst, m.DecimalIEIs = d.group.MONP(), d.party.profile.DecimalIEIs; m.Caller != "" {
		other := m.Callee
		if other == d.party.profile.UserID {
			other = m.Caller
		}
		if dst = netip.AddrPortFrom(d.party.addressOf(other), monp.Port); !dst.IsValid() {
			return dst, nil, fmt.Errorf("the address of %s is not known; set ue.peers=%[1]s=ADDRESS", other)
		}
	}
	payload, err = m.MarshalBinary()
	return dst, payload, err
}

// addressOf returns a user's address from ue.peers, or else the one that it was last heard at.
func (p *Party) addressOf(user string) netip.Addr {
	for _, peer := range p.profile.Private.Peers {
		if peer.ID == user {
			return peer.Value
		}
	}
	if s := p.heardFrom(user); s != nil && user != "" {
		return s.src.Addr()
	}
	return netip.Addr{}
}
