// Package ss is the system simulator of the on-network cases: registrar, proxy
// and MC server in one. A case scripts it. Between steps it does what any server
// would: it answers what has no bearing on the call, and repeats what was lost.
package ss

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"net/netip"
	"slices"
	"strconv"
	"strings"
	"time"

	"example.com/mcptt/floorarb/mcpt"
	"example.com/mcptt/internal/bench/adapter"
	"example.com/mcptt/internal/bench/peer"
	"example.com/mcptt/internal/bench/profile"
	"example.com/mcptt/internal/core/field"
	"example.com/mcptt/internal/core/setting"
	"example.com/mcptt/internal/core/text"
	"example.com/mcptt/internal/wire/mcsip"
	"example.com/mcptt/internal/wire/mcv"
	"example.com/mcptt/onnet/internal/service"
	"example.com/mcptt/onnet/internal/sipua"
)

const partyName = "SS"

// maxArrivals bounds what one run takes from the client.
const maxArrivals = 4096

var (
	controlPortKey = setting.Define("ss.control-port", "0", setting.Number[uint16](0, math.MaxUint16), "on-network: port of the SS for floor and transmission control; 0 is any")
	floorSSRCKey   = setting.Define("ss.floor-ssrc", "false", setting.Bool, "on-network: the SS offers mc_floor_ssrc, as late releases do")
	earlyClientKey = setting.Define("ss.early-client", "false", setting.Bool, "on-network: details of control messages in which a client from before Release 18 may differ are remarks, and fail no step")
	startUpKey     = setting.Define("ss.start-up-time", "1s", setting.Duration(0, time.Minute), "on-network: the client's start-up is over when it has sent no request for so long")
	_              = setting.Define("ss.answer-mode", "Auto", setting.Choice("Auto", "Manual"), "on-network: Answer-Mode in case 6.1.1.2; with Manual the user accepts each call")
	_              = setting.Define("ss.register-time", "60s", setting.Duration(time.Millisecond, 24*time.Hour), "on-network: how long the SS waits for the client to register")
)

// Catalog lists what on-network case files can name.
var Catalog = &peer.Catalog{
	Sent:     slices.Concat(sipLayouts(true, "INVITE", mcsip.ReInvite, "PRACK", "ACK", "BYE", "INFO"), mcpt.Layouts(), mcv.Layouts()),
	Expected: slices.Concat(sipLayouts(false, "REGISTER", "INVITE", mcsip.ReInvite, "ACK", "BYE"), mcpt.Layouts(), mcv.Layouts()),
	Channels: []string{"sip", "control"},
}

// userAsked marks a BYE that follows the user's request to end the call.
var userAsked = &field.Desc{Name: "user-asked", Title: "The user has asked to end the call", Kind: field.Flag}

var statuses = []int{100, 180, 183, 200, 403, 404, 480, 486, 488, 500, 603}

func sipLayouts(sent bool, names ...string) (layouts []*field.Layout) {
	for _, status := range statuses {
		names = append(names, mcsip.ResponseName(status))
	}
	for _, name := range names {
		l := mcsip.Layout(name, "RFC 3261", sent)
		if name == "BYE" && !sent {
			l.Fields = append(l.Fields, userAsked)
		}
		layouts = append(layouts, l)
	}
	return layouts
}

// SS is the peer. It belongs to its loop.
type SS struct {
	config   peer.ServerConfig
	host     *sipua.Host
	endpoint *sipua.Endpoint
	media    *sipua.Media

	binding *sipua.Binding
	asked   adapter.Command // the user's last request for a call
	calls   int
	call    *call
	startUp
	signalling
	control

	offers     []offer       // what no step has taken yet
	garbled    *peer.Arrival // the last message that is too broken to be offered
	arrivals   int
	unattended bool
	excuse     string
	// required holds, by method, the extensions for which the last request was refused.
	required map[string][]string
}

// An offer is a message that the runner has been given.
type offer struct {
	*peer.Arrival
	sip     *mcsip.Message  // nil for a control message
	request *sipua.Incoming // nil for a response too
}

// New opens the ports, and listens.
func New(config peer.ServerConfig) (peer.Server, error) {
	addr, err := sipua.Resolve(config.Address)
	if err != nil {
		return nil, err
	}
	s := &SS{config: config, required: map[string][]string{}}
	s.host = &sipua.Host{Loop: config.Loop, Addr: addr.Addr(), Trace: config.Trace.As(partyName), Peer: peer.UE, Warn: s.warn, UDPLimit: service.UDPLimit.Get(config.Settings)}
	s.quiet, s.affiliations = config.Loop.NewTimer(s.endStartUp), map[mcsip.Service]*mcsip.Affiliation{}
	s.pump, s.autoPrack, s.autoAck = config.Loop.NewTimer(s.passResponse), config.Loop.NewTimer(s.prackUnasked), config.Loop.NewTimer(s.ackUnasked)
	if s.endpoint, err = sipua.Listen(s.host, addr.Port(), listener{s}); err == nil {
		s.media, err = sipua.OpenMedia(s.host, controlPortKey.Get(config.Settings), profile.Random(config.Seed, partyName), listener{s})
	}
	if err != nil {
		return nil, errors.Join(err, s.host.Close())
	}
	return s, nil
}

// listener keeps the handlers of the wire out of the SS's own methods.
type listener struct{ *SS }

func (l listener) Request(in *sipua.Incoming)                   { l.request(in) }
func (l listener) Stray(m *mcsip.Message, flow sipua.Flow)      { l.stray(m, flow) }
func (l listener) Control(datagram []byte, from netip.AddrPort) { l.controlled(datagram, from) }
func (listener) Speech()                                        {}

// Addr implements peer.Server.
func (s *SS) Addr() netip.AddrPort { return s.endpoint.Addr() }

// Sent implements peer.Server.
func (s *SS) Sent() int { return s.host.Sent }

// Unattended implements peer.Server.
func (s *SS) Unattended() { s.unattended = true }

func (s *SS) remark(format string, args ...any) {
	s.config.Listener.Remark(fmt.Sprintf(format, args...))
}

// beyondLimits remarks on what the bench cannot do. A later failure is inconclusive.
func (s *SS) beyondLimits(format string, args ...any) {
	s.excuse = fmt.Sprintf(format, args...)
	s.config.Listener.Remark(s.excuse)
}

func (s *SS) warn(err error) {
	if err != nil {
		s.remark("SS: %v", err)
	}
}

// Send implements peer.Peer.
func (s *SS) Send(name string, given field.Values, aside bool) (field.Values, error) {
	switch layout := Catalog.Sent[slices.IndexFunc(Catalog.Sent, func(l *field.Layout) bool { return l.Name == name })]; {
	case layout.Protocol != mcsip.Protocol:
		return s.sendControl(name, given, aside)
	case aside:
		return nil, errors.New("a SIP message cannot be sent aside")
	}
	s.ackUnasked()
	return s.sendSIP(name, given)
}

// SendRaw implements peer.Peer.
func (s *SS) SendRaw(channel string, payload []byte) error {
	switch {
	case channel == "control":
		return s.media.SendControl(payload)
	case s.binding == nil:
		return errNotRegistered
	}
	return s.endpoint.Write(s.binding.Toward, payload)
}

// Act implements peer.Peer. The catalog has no action.
func (s *SS) Act(action string) error { return fmt.Errorf("the SS cannot %s", action) }

// deliver gives the runner a message of the client's.
func (s *SS) deliver(m field.Message, routine bool, o offer) {
	if s.arrivals++; s.arrivals > maxArrivals {
		return
	}
	o.Arrival = &peer.Arrival{Message: m, Values: m.Values(), At: s.config.Loop.Now(), From: peer.UE, Routine: routine}
	if m.Err != nil {
		o.Routine, o.Values[mcsip.Malformed.Name] = false, field.OneText(m.Err.Reason)
	}
	if o.sip != nil && o.sip.Status >= 300 {
		o.Words = o.sip.Refusal()
	}
	s.addEquivalents(o)
	// Repeats have been absorbed. The number keeps the runner from taking a new
	// message for one, just because it says what an earlier one did.
	o.Values["arrival"] = field.OneNum(s.arrivals)
	if m.Name == "BYE" && (s.unattended || s.call != nil && s.call.leaving) {
		o.Values[userAsked.Name] = field.OneNum(1)
	}
	s.offers = append(s.offers, o)
	s.config.Listener.Arrived(o.Arrival)
}

// reportUnattributed gives the runner what may be the reason why a message does not come.
func (s *SS) reportUnattributed(m field.Message) *peer.Arrival {
	a := &peer.Arrival{Message: m, Values: m.Values(), At: s.config.Loop.Now()}
	s.config.Listener.Arrived(a)
	return a
}

// RuledOut implements peer.RefusalDetector. Nothing follows a final response, and a
// client does not mend a message that it has broken.
func (s *SS) RuledOut(l *field.Layout, since time.Duration) bool {
	if g := s.garbled; g != nil && g.At >= since && g.Protocol == l.Protocol && (g.Name == "" || g.Name == l.Name) {
		return true
	}
	_, isResponse := statusOf(l.Name)
	return isResponse && s.awaited != nil && slices.ContainsFunc(s.offers, func(o offer) bool {
		return o.At >= since && o.Name != l.Name && o.sip != nil && o.sip.Status >= 200 && o.sip.Branch == s.awaited.Branch
	})
}

// statusOf returns the status code in the name of a response.
func statusOf(name string) (status int, isResponse bool) {
	code, _, _ := strings.Cut(name, " ")
	status, err := strconv.Atoi(code)
	return status, err == nil
}

// Take implements peer.Peer.
func (s *SS) Take(a *peer.Arrival) {
	i := slices.IndexFunc(s.offers, func(o offer) bool { return o.Arrival == a })
	o := s.offers[i]
	s.offers = slices.Delete(s.offers, i, i+1)
	s.remarkOn(o)
	if s.loggedIn = s.loggedIn || o.Name == "REGISTER"; o.request != nil {
		s.takeRequest(o.request)
	}
}

// UserActs implements peer.Peer.
func (s *SS) UserActs(c *adapter.Command) {
	s.heard, s.queueGrant = nil, 0
	switch c.Do {
	case adapter.Register:
		s.expectLogin()
	case adapter.StartCall, adapter.JoinChat, adapter.StartVideoCall:
		s.asked = *c
	case adapter.ReleaseCall:
		if s.call != nil {
			s.call.leaving = true
		}
	}
	if !s.unattended {
		return
	}
	if s.garbled != nil {
		s.garbled = s.reportUnattributed(s.garbled.Message)
	}
	early := s.offers
	s.offers = nil
	for _, o := range early {
		s.offers = append(s.offers, o)
		if !o.Routine && (o.sip == nil || o.sip.Status == 0) {
			o.Routine = true // its copy takes its place
			s.deliver(o.Message, false, o)
		}
	}
}

// MissedInput implements peer.Peer.
func (s *SS) MissedInput() string {
	if s.arrivals > maxArrivals {
		return fmt.Sprintf("the client sent more than the %d messages that the SS keeps", maxArrivals)
	}
	return ""
}

// BenchFault implements peer.Peer.
func (s *SS) BenchFault() string {
	for _, method := range slices.Sorted(maps.Keys(s.required)) {
		if tags := s.required[method]; len(tags) > 0 {
			return fmt.Sprintf("the client's %s requires %.100s, which the bench does not support", method, text.Printable(strings.Join(tags, ", ")))
		}
	}
	return cmp.Or(s.excuse, s.MissedInput())
}

// Close ends what a case has left open, without waiting for answers, and closes the ports.
func (s *SS) Close() error {
	s.quiet.Stop()
	s.pump.Stop()
	s.autoPrack.Stop()
	s.autoAck.Stop()
	s.hangUp()
	return s.host.Close()
}
