// Package ssue is SS-UE1, the standard's simulated peer. A case scripts it.
// Between steps it does what any member of the call would: it announces the
// call, and talks while it holds the floor.
package ssue

import (
	"cmp"
	"fmt"
	"maps"
	"math/rand/v2"
	"net/netip"
	"slices"
	"time"

	"example.com/mcptt/floorarb/mcpt"
	"example.com/mcptt/internal/bench/adapter"
	"example.com/mcptt/internal/bench/link"
	"example.com/mcptt/internal/bench/peer"
	"example.com/mcptt/internal/bench/profile"
	"example.com/mcptt/internal/bench/secure"
	"example.com/mcptt/internal/core/field"
	"example.com/mcptt/internal/core/loop"
	"example.com/mcptt/internal/core/setting"
	"example.com/mcptt/internal/core/text"
	"example.com/mcptt/internal/core/trace"
	"example.com/mcptt/internal/wire/speech"
	"example.com/mcptt/offnet/monp"
	"example.com/mcptt/pc5"
)

// Name is the peer's name in traces.
const Name = "SS-UE1"

// Catalog lists what off-network case files can name.
var Catalog = &peer.Catalog{
	Sent:       slices.Concat(monp.Layouts(), mcpt.Layouts(), []*field.Layout{sentSpeech}, discoveryLayouts),
	Expected:   slices.Concat(monp.Layouts(), mcpt.Layouts(), []*field.Layout{speech.Layout}, discoveryLayouts),
	Background: discoveryLayouts,
	Foreign:    []string{mcpt.Idle.String(), mcpt.Revoke.String(), mcpt.Ack.String()},
	Channels:   []string{"monp", "private", "floor", "speech"},
	Actions: append([]peer.Action{
		{Name: "leave", Procedure: "SS leaves the call and stops announcing it", Detail: "It leaves every call, and sends nothing."},
		{Name: "quiet", Procedure: "SS stays in the call, but stops announcing it", Detail: "It resumes when a step sends or takes an announcement."},
		{Name: "lapse", Procedure: "SS lets the emergency or imminent peril run out, and stays quiet"},
		{Name: "other-media", Procedure: "SS takes other media for its next private call or emergency", Detail: "Until that ends, its SDP names other ports. " +
			"An offer also has the other `octet-align`, which the UE's answer must follow."},
		{Name: "take-floor", Procedure: "SS gets the floor", Detail: "In a call that it has just begun, it sends Floor Granted. " +
			"Otherwise it sends Floor Requests until the UE grants the floor, or else ends them with Floor Taken."},
		{Name: "talk", Procedure: "SS starts to send speech"},
		{Name: "hush", Procedure: "SS stops sending speech"},
	}, protectionActions...),
}

// Config is what the peer needs.
type Config struct {
	Link      *link.Link
	Settings  *setting.Set
	Seed      uint64
	Trace     *trace.Source
	Listener  peer.Listener
	Tolerance time.Duration // for messages that cross on the way
	Parties   []Party
}

// A Party is a further UE that the bench itself runs.
type Party struct {
	Name, UserID string
	Source       netip.AddrPort
}

// SS is the peer.
type SS struct {
	Config
	loop    *loop.Loop
	bearer  pc5.Bearer
	profile *profile.Profile
	group   *profile.Group
	random  *rand.Rand
	userID  string
	ssrc    uint32
	stage   secure.Stage
	keys    keys
	repeats bool // it sends more than the steps say

	listening   map[netip.AddrPort]time.Duration // since when
	media       media
	device      device
	call        call
	broadcast   broadcast
	private     private
	alerter     string   // the user whose alert the peer last sent
	otherGroups []string // to which the case has sent
	usedID      map[uint64]bool
	floor       floor
	retry       retry
	discovery   discoveryPeer
	clues       setupClues
	benchFault  string
	malformed   struct {
		count int
		first string
	}
}

// New attaches the peer to the link, and listens.
func New(config Config) (*SS, error) {
	p, err := profile.From(config.Settings)
	if err != nil {
		return nil, err
	}
	s := &SS{
		Config: config, loop: config.Link.Loop, profile: p, group: p.Groups[0],
		userID: profile.SSID.Get(config.Settings), ssrc: profile.SSSSRC.Get(config.Settings),
		listening: map[netip.AddrPort]time.Duration{}, usedID: map[uint64]bool{}, repeats: profile.SSRepeats.Get(config.Settings),
	}
	if s.userID == p.UserID {
		return nil, fmt.Errorf("%s and %s are both %s; the parties need an identity each", profile.UEID.Name(), profile.SSID.Name(), s.userID)
	}
	if s.bearer, err = config.Link.Attach(profile.SSAddress.Get(config.Settings)); err != nil {
		return nil, err
	}
	if err = s.stage.Configure(config.Settings, s.userID, p.Groups, config.Link.GNSS); err != nil {
		return nil, err
	}
	s.Trace, s.random = config.Trace.As(Name), profile.Random(config.Seed, s.userID)
	s.device = device{userID: p.UserID, address: profile.UEAddress.Get(config.Settings)}
	s.openDiscovery()
	s.Tolerance += 2 * s.Transit()
	s.call.timer, s.broadcast.timer = s.loop.NewTimer(s.announce), s.loop.NewTimer(s.repeatBroadcast)
	s.retry.timer, s.floor.taking.timer = s.loop.NewTimer(s.sendAgain), s.loop.NewTimer(s.askOrTake)
	s.media, s.alerter = multicast(s.group.Media), s.userID
	s.floor.stream = speech.NewStream(s.loop, s.ssrc, s.random, s.sendSpeech)
	if s.floor.stream.Clip, err = speech.Load(config.Settings); err != nil {
		return nil, err
	}
	s.floor.talks, s.floor.others = profile.SSSpeech.Get(config.Settings), map[uint32]*speech.Stream{}
	// An originator's Floor Granted follows its announcement at once, so the
	// likely ports are open before any SDP names them.
	err = s.listen(s.bearer, s.group.MONP(), s.media.Floor, s.media.Speech, s.group.Broadcast.Floor, s.group.Broadcast.Speech)
	if b, ok := s.bearer.(allPortsBearer); ok {
		_ = b.Overhear(s.group.Address) // without the right to, Unheard says what is missed
	}
	return s, err
}

// listen keeps what it opens to the end, to hear a UE that should have left.
func (s *SS) listen(b pc5.Bearer, destinations ...netip.AddrPort) error {
	for _, dst := range destinations {
		if _, open := s.listening[dst]; open {
			continue
		}
		if _, err := b.Listen(dst, s.receive); err != nil {
			return err
		}
		s.listening[dst] = s.loop.Now()
	}
	return nil
}

// Send implements peer.Peer.
func (s *SS) Send(name string, given field.Values, aside bool) (field.Values, error) {
	s.retry.timer.Stop()
	values, err := s.send(name, given, aside)
	if err == nil && !aside && s.repeats && answersTo[name] != nil {
		s.retry.name, s.retry.values, s.retry.left = name, values, retries
		s.scheduleRetry()
	}
	return values, err
}

func (s *SS) send(name string, given field.Values, aside bool) (field.Values, error) {
	if slices.ContainsFunc(Catalog.Sent, func(l *field.Layout) bool { return l.Name == name && l.Protocol == mcpt.Protocol }) {
		return s.sendFloor(name, given, aside)
	}
	if name == speech.Protocol {
		return s.sendFrame(given)
	}
	if isDiscovery(name) {
		return s.sendDiscovery(name, given)
	}
	return s.sendCall(name, given, aside)
}

func overlay(defaults, given field.Values) field.Values {
	maps.Copy(defaults, given)
	return defaults
}

// SendRaw implements peer.Peer.
func (s *SS) SendRaw(channel string, payload []byte) error {
	switch channel {
	case "floor":
		return s.transmit(s.media.Floor, payload)
	case "speech":
		return s.transmit(s.media.Speech, payload)
	case "private":
		return s.transmitPrivate(payload)
	}
	return s.transmit(s.group.MONP(), payload)
}

func (s *SS) transmit(dst netip.AddrPort, payload []byte) error {
	p, err := s.stage.Protect(dst, payload)
	if err != nil {
		return err
	}
	p.Priority = s.priority(dst, payload)
	if dst == s.media.Floor {
		s.keys.lastFloor = p
	}
	return secure.Transmit(s.bearerTo(dst), s.Trace, &p)
}

func (s *SS) bearerTo(dst netip.AddrPort) pc5.Bearer {
	if dst.Addr().IsMulticast() {
		return s.bearer
	}
	return s.private.bearer
}

// background notes a failure of what the peer does between steps.
func (s *SS) background(err error) {
	if err != nil && s.benchFault == "" {
		s.benchFault = "the bench could not do its part: " + err.Error()
		s.Listener.Remark(s.benchFault)
	}
}

// Act implements peer.Peer.
func (s *SS) Act(action string) error {
	switch action {
	case "leave":
		s.leave()
	case "quiet":
		s.call.hold()
	case "lapse":
		return s.lapse()
	case "talk":
		s.notePrivateAnswer("speech") // which does in place of PRIVATE CALL ACCEPT ACK
		s.floor.holding = true
		s.floor.stream.Start()
	case "other-media":
		return s.takeOtherMedia()
	case "take-floor":
		return s.takeFloor()
	case "hush":
		s.floor.stream.Stop()
	default:
		return s.actOnProtection(action)
	}
	return nil
}

// leave ends the peer's part in every call, and sends nothing.
func (s *SS) leave() {
	s.leaveGroupCall()
	s.broadcast.end()
	s.retry.timer.Stop()
	s.floor.taking.timer.Stop()
	s.private.going, s.private.otherMedia = false, false
	s.discovery.timer.Stop()
}

// UserActs implements peer.Peer.
func (s *SS) UserActs(c *adapter.Command) {
	if slices.Contains([]string{adapter.PTTPress, adapter.StartCall, adapter.StartPrivateCall}, c.Do) {
		s.floor.source = mcpt.Optional[uint32]{}
	}
	switch c.Do {
	case adapter.PTTPress:
		s.floor.taking.granted = false
		s.floor.request, s.floor.late, s.floor.timeWasUp, s.floor.overtaken = request{}, "", false, false
	case adapter.PTTRelease:
		s.floor.overtaken = s.floor.timeWasUp
	case adapter.StartPrivateCall:
		s.awaitPrivateCall(c)
	}
}

// Take implements peer.Peer.
func (s *SS) Take(a *peer.Arrival) {
	if a.From == peer.UE {
		s.noteName(a)
	}
	switch a.Protocol {
	case monp.Protocol:
		if !slices.Contains(s.otherGroups, a.Values.Text(groupID)) {
			s.follow(a.Name, a.Values, false)
		}
	case mcpt.Protocol:
		s.floor.timeWasUp, s.floor.overtaken = false, false
		if a.From == peer.UE {
			s.floor.source = mcpt.Some(uint32(a.Values.Num(senderSSRC)))
		}
	}
}

// Follow takes over a call control message that was sent aside, as if it had not been.
func (s *SS) Follow(name string, values field.Values) { s.follow(name, values, true) }

// Transit implements peer.Delayed. The bench's times allow for a wire's delay as they are.
func (s *SS) Transit() time.Duration {
	if transit := s.Link.Transit(s.Settings); transit > time.Millisecond {
		return transit
	}
	return 0
}

// tooLate reports whether an answer that leaves so long after a message came
// reaches the UE only when it has given up. A tenth is kept for unknown delays.
func (s *SS) tooLate(delay, timeout time.Duration) bool { return delay+2*s.Transit() > timeout*9/10 }

// roundTrip returns words for the known delay of the channel, if that is worth a mention.
func (s *SS) roundTrip() string {
	if s.Transit() == 0 {
		return ""
	}
	return ", the way there and back takes up to " + text.Duration(2*s.Transit())
}

// MissedInput implements peer.Peer.
func (s *SS) MissedInput() string {
	if s.keys.lacking != "" {
		return s.keys.lacking
	}
	if b, ok := s.bearer.(interface{ Deaf() string }); ok {
		return b.Deaf()
	}
	for _, b := range []pc5.Bearer{s.bearer, s.private.bearer} {
		if counter, ok := b.(interface{ Dropped() uint64 }); ok && counter.Dropped() > 0 {
			return fmt.Sprintf("the bench's sockets dropped %d datagrams", counter.Dropped())
		}
	}
	return ""
}

// BenchFault implements peer.Peer.
func (s *SS) BenchFault() string {
	if s.device.ssrc == mcpt.Some(s.ssrc) {
		return "the UE uses the SSRC of SS-UE1; give the bench another with " + profile.SSSSRC.Name()
	}
	if b := s.private.bearer; b != nil && b.Source().Addr() == s.device.lastSource {
		return fmt.Sprintf("the UE sends from %s, which SS-UE1 has taken for private calls; give the bench another with %s", s.device.lastSource, profile.SSAddress.Name())
	}
	if s.Link.Unreliable(s.Settings) {
		return "the settings have the channel lose, repeat or reorder datagrams"
	}
	return cmp.Or(s.discoveryProblem(), s.MissedInput(), s.floor.late, s.private.late, s.talkTimeOver(), s.overdue(), s.benchFault, s.channelProblem())
}

// channelProblem returns what the bearer has seen of a channel that is dead or slow.
func (s *SS) channelProblem() string {
	if b, ok := s.bearer.(interface{ Doubt(time.Duration) string }); ok {
		return b.Doubt(s.Tolerance)
	}
	return ""
}

// Close implements peer.Peer. The link closes the bearer.
func (s *SS) Close() error {
	s.leave()
	if s.malformed.count > 0 {
		s.Listener.Remark(fmt.Sprintf("malformed messages ignored: %d; the first %s", s.malformed.count, s.malformed.first))
	}
	return nil
}
