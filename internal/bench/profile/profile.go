package profile

import (
	"cmp"
	"fmt"
	"hash/fnv"
	"math"
	"math/rand/v2"
	"net/netip"
	"slices"
	"time"

	"example.com/mcptt/internal/core/setting"
	"example.com/mcptt/internal/core/timers"
	"example.com/mcptt/internal/wire/sdp"
	"example.com/mcptt/offnet/monp"
)

// portStep is how far the ports of each further group lie above those before,
// so that groups can share a multicast address.
const portStep = 20

// A Profile is the settings in force, checked against each other.
type Profile struct {
	UserID        string
	Release       int      // 0 if undeclared
	OffNetwork    bool     // the user may use off-network services (TS 24.379 4.11)
	MaxGroupCalls int      // MaxCallN4
	Groups        []*Group // the first is the selected one
	Acknowledge   bool
	ConfirmMode   bool
	DecimalIEIs   bool
	FloorPriority uint8
	QueueCapacity int
	Emergency     Permissions
	ImminentPeril Permissions
	Alert         Permissions
	Organization  string
	SendLocation  bool
	Private       Private
	PPPP          PPPPs
	Params        *timers.Values
}

// Permissions say what the user may do about one type of call.
type Permissions struct{ Start, Change, Cancel bool }

// A Group is the configuration of one MCPTT group.
type Group struct {
	ID                  string
	Address             netip.Addr
	Media               sdp.Session // of a call that we start, but for its origin
	Broadcast           sdp.Session // likewise, of a broadcast
	RefreshInterval     time.Duration
	MaxDuration         time.Duration
	EmergencyCancel     time.Duration
	ImminentPerilCancel time.Duration
	PriorityLevels      int
	UserPriorities      map[string]uint8
	AllowEmergency      bool
	AllowImminentPeril  bool
	AllowAlert          bool
}

// MONP returns where the group's call control messages go.
func (g *Group) MONP() netip.AddrPort { return netip.AddrPortFrom(g.Address, monp.Port) }

// From reads the profile from the settings.
func From(s *setting.Set) (*Profile, error) {
	p := &Profile{
		UserID:        UEID.Get(s),
		Release:       Release.Get(s),
		OffNetwork:    OffNetwork.Get(s),
		MaxGroupCalls: maxGroupCalls.Get(s),
		Acknowledge:   acknowledge.Get(s),
		ConfirmMode:   confirmMode.Get(s),
		DecimalIEIs:   ieis.Get(s) == "0x50",
		FloorPriority: floorPriority.Get(s),
		QueueCapacity: queueCapacity.Get(s),
		Emergency:     Permissions{userEmergency.Get(s), emergencyChange.Get(s), cancelEmergency.Get(s)},
		ImminentPeril: Permissions{userImminentPeril.Get(s), imminentPerilChange.Get(s), cancelImminentPeril.Get(s)},
		Alert:         Permissions{Start: userAlert.Get(s), Cancel: cancelAlert.Get(s)},
		Organization:  organization.Get(s),
		SendLocation:  sendLocation.Get(s),
		PPPP:          readPPPPs(s),
		Params:        timers.From(s),
	}
	var err error
	if p.Private, err = readPrivate(s); err != nil {
		return nil, err
	}
	groups := append([]setting.Assigned[netip.Addr]{{ID: GroupID.Get(s), Value: GroupAddress.Get(s)}}, otherGroups.Get(s)...)
	for i, g := range groups {
		g.Value = cmp.Or(g.Value, groups[0].Value)
		if g.Value.Is6() != groups[0].Value.Is6() {
			return nil, fmt.Errorf("%s: %s is not of the IP version of %s", otherGroups.Name(), g.Value, GroupAddress.Name())
		}
		if slices.ContainsFunc(p.Groups, func(earlier *Group) bool { return earlier.ID == g.ID }) {
			return nil, fmt.Errorf("%s: group %s stands twice", otherGroups.Name(), g.ID)
		}
		group, err := readGroup(s, g.ID, g.Value, i*portStep)
		if err != nil {
			return nil, err
		}
		p.Groups = append(p.Groups, group)
	}
	return p, nil
}

func readGroup(s *setting.Set, id string, address netip.Addr, portOffset int) (*Group, error) {
	g := &Group{
		ID:                  id,
		Address:             address,
		RefreshInterval:     refreshInterval.Get(s),
		MaxDuration:         maxDuration.Get(s),
		EmergencyCancel:     emergencyCancel.Get(s),
		ImminentPerilCancel: imminentPerilCancel.Get(s),
		PriorityLevels:      priorityLevels.Get(s),
		UserPriorities:      map[string]uint8{},
		AllowEmergency:      groupEmergency.Get(s),
		AllowImminentPeril:  groupImminentPeril.Get(s),
		AllowAlert:          groupAlert.Get(s),
	}
	for _, member := range userPriorities.Get(s) {
		g.UserPriorities[member.ID] = member.Value
	}
	var callErr, broadcastErr error
	g.Media, callErr = g.readMedia(s, speechPort, floorPort, portOffset)
	g.Broadcast, broadcastErr = g.readMedia(s, broadcastSpeechPort, broadcastFloorPort, portOffset)
	return g, cmp.Or(callErr, broadcastErr)
}

func (g *Group) readMedia(s *setting.Set, speechPort, floorPort setting.Key[uint16], portOffset int) (sdp.Session, error) {
	speech, floor := int(speechPort.Get(s))+portOffset, int(floorPort.Get(s))+portOffset
	if speech == floor || speech == monp.Port || floor == monp.Port || max(speech, floor) > math.MaxUint16 {
		return sdp.Session{}, fmt.Errorf("%s and %s give %s the ports %d and %d; they must be two ports other than %d",
			speechPort.Name(), floorPort.Name(), g.ID, speech, floor, monp.Port)
	}
	return sdp.Session{
		Speech: netip.AddrPortFrom(g.Address, uint16(speech)), Floor: netip.AddrPortFrom(g.Address, uint16(floor)),
		PayloadType: payloadType.Get(s), Codec: sdp.AMRWB, OctetAligned: octetAlign.Get(s), Queueing: queueing.Get(s),
	}, nil
}

// Random returns a party's own random source, so that parties which are given
// the same seed still draw different identifiers.
func Random(seed uint64, userID string) *rand.Rand {
	h := fnv.New64a()
	h.Write([]byte(userID))
	return rand.New(rand.NewPCG(seed, h.Sum64()))
}

// AsSS returns the settings of a UE that has the identity of SS-UE1.
func AsSS(s *setting.Set) *setting.Set {
	as := s.Clone()
	for to, from := range map[string]string{UEID.Name(): SSID.Name(), UEAddress.Name(): SSAddress.Name()} {
		// Both keys of a pair exist and have one type.
		entry, _ := s.Get(from)
		_ = as.Set(to, entry.Value, from)
	}
	return as
}
