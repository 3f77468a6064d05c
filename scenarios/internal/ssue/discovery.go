package ssue

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"time"

	"example.com/mcptt/floorarb/mcpt"
	"example.com/mcptt/internal/bench/peer"
	"example.com/mcptt/internal/bench/profile"
	"example.com/mcptt/internal/core/field"
	"example.com/mcptt/internal/core/loop"
	"example.com/mcptt/internal/core/trace"
	"example.com/mcptt/internal/wire/dissect"
	"example.com/mcptt/pc5/discovery"
)

// solicitAgain is the time between two copies of a solicitation that is not answered.
const solicitAgain = time.Second

var (
	discoveryLayouts      = discovery.Layouts()
	discoveryAnnouncement = discoveryLayouts[0]
	discoverySolicitation = discoveryLayouts[1]
	discoveryResponse     = discoveryLayouts[2]

	// senderInfo holds the names that the three messages have for their sender's User Info ID.
	senderInfo = []string{"announcer-info", "discoverer-info", "discoveree-info"}
)

const (
	discoveryGroup = "discovery-group-id"
	proseUEID      = "prose-ue-id"
	targetUser     = "target-user-info"
	targetGroup    = "target-group-info"
	utcCounter     = "utc-based-counter-lsb"
)

func isDiscovery(name string) bool {
	return slices.ContainsFunc(discoveryLayouts, func(l *field.Layout) bool { return l.Name == name })
}

// discoveryPeer is the peer's part in group member discovery. It sends only what the case says.
type discoveryPeer struct {
	discovery.Roles
	port    discovery.Port
	missing error         // why there is no discovery
	timer   *loop.Timer   // repeats the solicitation
	given   field.Values  // of that
	awaited *field.Layout // by the last step that awaited a message of any protocol

	// Of the UE.
	user     uint64 // profile.NoID until it is known
	ueID     mcpt.Optional[uint64]
	heard    bool
	answered bool // it has responded since the last step that solicited
}

func (s *SS) openDiscovery() {
	d, on := &s.discovery, false
	d.Roles, on = profile.Discovery(s.Settings, s.userID)
	d.user = profile.DeviceUserInfoID.Get(s.Settings)
	d.timer = s.loop.NewTimer(func() {
		_, err := s.transmitDiscovery(discoverySolicitation.Name, d.given)
		s.background(err)
	})
	switch d.port = s.Link.Discovery(); {
	case d.port == nil:
		d.missing = errors.New("the bench has no discovery port: add --discovery URL")
	case !on:
		d.missing = fmt.Errorf("discovery is off: set %s", profile.DiscoveryGroupID.Name())
	default:
		d.port.Listen(s.receiveDiscovery)
	}
}

func (s *SS) sendDiscovery(name string, given field.Values) (field.Values, error) {
	d := &s.discovery
	if d.missing != nil {
		return nil, d.missing
	}
	d.timer.Stop()
	d.given, d.answered = maps.Clone(given), d.answered && name != discoverySolicitation.Name
	return s.transmitDiscovery(name, given)
}

func (s *SS) transmitDiscovery(name string, given field.Values) (field.Values, error) {
	d := &s.discovery
	values := field.Values{
		discoveryGroup: field.OneNum(d.GroupID), proseUEID: field.OneNum(d.port.UEID()),
		utcCounter: field.OneNum(discovery.Counter(s.Link.GNSS.Now())),
	}
	for _, name := range senderInfo {
		values[name] = field.OneNum(d.UserInfoID)
	}
	if !given.Has(targetUser) {
		values[targetGroup] = field.OneNum(d.TargetGroups[0])
	}
	message, err := discovery.Build(name, overlay(values, given))
	if err != nil {
		return nil, err
	}
	if name == discoverySolicitation.Name {
		d.timer.Reset(solicitAgain)
	}
	sent := discovery.Dissect(message)
	return sent.Values(), dissect.TapDiscovery(d.port, s.Trace).Send(message)
}

// receiveDiscovery takes the first user that it hears in the group for the UE's, unless that is declared.
func (s *SS) receiveDiscovery(message []byte, at time.Duration) {
	d, m := &s.discovery, discovery.Dissect(message)
	a := &peer.Arrival{Message: m, Values: m.Values(), At: at}
	user := cmp.Or(a.Values.Num(senderInfo[0]), a.Values.Num(senderInfo[1]), a.Values.Num(senderInfo[2]))
	if m.Err == nil && d.user == profile.NoID && a.Values.Num(discoveryGroup) == uint64(d.GroupID) {
		d.user = user
	}
	if m.Err == nil && user == d.user {
		a.From, d.heard = peer.UE, true
		// The lower layers repeat every message for as long as they like.
		if a.Routine = m.Name != discoveryResponse.Name || d.answered; !a.Routine {
			d.answered = true
			d.timer.Stop()
		}
		if !d.ueID.Present && a.Values.Has(proseUEID) {
			d.ueID = mcpt.Some(a.Values.Num(proseUEID))
		}
		ours := discovery.Counter(s.Link.GNSS.TimeAt(at))
		if off := int8(uint8(a.Values.Num(utcCounter)) - ours); off < -counterSlack || off > counterSlack {
			a.Flaws = []trace.Mismatch{{
				Field: utcCounter, Wanted: fmt.Sprintf("%d by the bench's time, within %d s", ours, counterSlack), Seen: fmt.Sprint(a.Values.Num(utcCounter)),
			}}
		}
	}
	dissect.TraceDiscovery(s.Trace.As(cmp.Or(a.From, "other")), at, message)
	s.Listener.Arrived(a)
}

// counterSlack adds to that of the clocks the longest discovery period, for which a message may wait.
const counterSlack = clockSlack + 11

func (s *SS) wantDiscovery(w patternSet) {
	d := &s.discovery
	w.equal(discoveryGroup, field.OneNum(d.GroupID))
	if d.ueID.Present {
		w.equal(proseUEID, field.OneNum(d.ueID.Value))
	}
}

// discoveryProblem says why the message that is awaited may be missing through no fault of the UE.
func (s *SS) discoveryProblem() string {
	if s.discovery.awaited == nil {
		return ""
	}
	return s.DeafTo(s.discovery.awaited)
}

// DeafTo implements peer.PartlyDeaf.
func (s *SS) DeafTo(l *field.Layout) string {
	switch d := &s.discovery; {
	case !isDiscovery(l.Name):
		return ""
	case d.missing != nil:
		return d.missing.Error()
	case !d.heard:
		return "no discovery message of the device has come: check that it has a discovery port, and the bench's " + profile.DiscoveryGroupID.Name()
	}
	return s.Link.DiscoveryTrouble()
}
