package dissect

import (
	"encoding/binary"
	"errors"
	"net/netip"

	"example.com/mcptt/floorarb/mcpt"
	"example.com/mcptt/internal/core/bounded"
	"example.com/mcptt/internal/core/field"
	"example.com/mcptt/internal/core/trace"
	"example.com/mcptt/internal/wire/kms"
	"example.com/mcptt/internal/wire/mikey"
	"example.com/mcptt/internal/wire/protection"
	"example.com/mcptt/internal/wire/rtcpapp"
	"example.com/mcptt/internal/wire/speech"
	"example.com/mcptt/offnet/monp"
	"example.com/mcptt/pc5"
)

// Keys are what opens protected calls. The zero value opens none.
type Keys struct {
	Groups []kms.GroupKey
	Users  []string   // who are tried where a packet does not name its sender
	Store  *kms.Store // for private calls; it may be nil
}

// Receiver returns a receiver that opens all it can, and leaves the judging to its owner.
func (k Keys) Receiver() *protection.Receiver {
	config := protection.Config{Users: k.Users, AllowReplays: true, AnyCSID: true}
	for _, g := range k.Groups {
		config.Keys = append(config.Keys, g.Key)
	}
	return protection.NewReceiver(config)
}

// OpenOffer opens the a=key-mgmt attribute of a private call's offer, and tells r of its key or, failing that, of its ID.
func (k Keys) OpenOffer(r *protection.Receiver, attribute, caller, callee string) (mikey.KeyID, *mikey.Opened, error) {
	octets, err := mikey.ParseAttribute(attribute)
	if err != nil {
		return 0, nil, err
	}
	m, err := mikey.Parse(octets)
	if err != nil {
		return 0, nil, err
	}
	if r.Expect(m.CSBID); k.Store == nil {
		return m.CSBID, nil, mikey.ErrNoKeys
	}
	o, err := m.Open(k.Store, caller, callee)
	if errors.Is(err, mikey.ErrNoKeys) {
		if own, failure := m.OpenAsSender(k.Store, caller, callee); failure == nil {
			o, err = own, nil
		}
	}
	if err == nil {
		r.AddKey(o.Key)
	}
	return m.CSBID, o, err
}

// An Opened is a datagram as it was on the wire, and what protection makes of it.
type Opened struct {
	pc5.Packet
	Plain   []byte // the payload itself if that is clear, and nil if it did not open
	Outcome protection.Outcome
}

// Unread reports whether the datagram is protected and did not open.
func (o *Opened) Unread() bool { return o.Plain == nil && o.Outcome.Status != protection.Clear }

// Messages returns the plain messages, or what can be seen of an unread one.
func (o *Opened) Messages() []field.Message {
	if o.Unread() {
		return []field.Message{unread(o.Payload, o.Outcome)}
	}
	return Datagram(o.Dst.Port(), o.Plain)
}

// Trace records the datagram, with its messages, as sent by the source's party.
func (o *Opened) Trace(source *trace.Source, messages []field.Message) {
	if source.On() {
		p := &trace.Packet{Src: o.Src, Dst: o.Dst, TTL: o.TTL, PPPP: uint8(o.Priority), Bytes: o.Payload, Messages: traced(messages)}
		if o.Outcome.Status != protection.Clear {
			p.Plain, p.Protection = o.Plain, o.Outcome.String()
		}
		source.EmitAt(o.At, trace.Event{Packet: p})
	}
}

// The fields of a packet that did not open.
var (
	unreadSSRC   = &field.Desc{Name: "ssrc", Title: "SSRC", Kind: field.Hex, Width: 32}
	unreadKeyID  = &field.Desc{Name: "key-id", Title: "Key ID", Kind: field.Hex, Width: 32}
	unreadStatus = &field.Desc{Name: "protection", Title: "Protection", Kind: field.Text}
)

// Outline returns what the header of a protected packet shows: the protocol and name of its message, and its SSRC.
func Outline(payload []byte) (protocol, name string, ssrc uint32) {
	const app, subtype = 204, 15 // the fifth bit asks for an acknowledgement
	if !rtcpapp.IsRTCP(payload) {
		return speech.Protocol, speech.Layout.Name, binary.BigEndian.Uint32(payload[8:])
	}
	if name = "RTCP"; payload[1] == app {
		name = mcpt.Type(payload[0] & subtype).String()
	}
	return mcpt.Protocol, name, binary.BigEndian.Uint32(payload[4:])
}

func unread(payload []byte, o protection.Outcome) field.Message {
	protocol, name, ssrc := Outline(payload)
	m := field.Message{Protocol: "SRTCP", Name: "protected " + name, Fields: []field.Field{
		{Desc: unreadSSRC, Value: field.Value{Num: uint64(ssrc)}},
		{Desc: unreadKeyID, Value: field.Value{Num: uint64(o.KeyID)}},
		{Desc: unreadStatus, Value: field.Value{Text: o.Status.String()}},
	}}
	if protocol == speech.Protocol {
		m.Protocol = "SRTP"
	}
	return m
}

// An offer is the last private call between two hosts.
type offer struct {
	callID        uint64
	keyManagement string
	opened        bool
}

func hostsOf(p *Packet) [2]netip.Addr {
	if a, b := p.Src.Addr(), p.Dst.Addr(); a.Less(b) {
		return [2]netip.Addr{a, b}
	}
	return [2]netip.Addr{p.Dst.Addr(), p.Src.Addr()}
}

// UseKeys gives the keys with which packets are opened. Call it before the first datagram.
func (s *Demux) UseKeys(k Keys) {
	s.keys, s.receiver, s.offers = k, k.Receiver(), bounded.New[[2]netip.Addr, offer](maxStreams)
}

// HasCallKey reports whether a packet is of a private call whose key was opened.
func (s *Demux) HasCallKey(p *Packet) bool {
	o, _ := s.offers.Get(hostsOf(p))
	return o.opened
}

// learnKeys takes the users and the key that a message names. A repeated offer is opened once.
func (s *Demux) learnKeys(p *Packet, m *field.Message) {
	if s.keys.Groups != nil {
		for _, f := range m.Fields {
			if NamesUser(f.Desc) {
				s.receiver.AddUser(Clip(f.Text))
			}
		}
	}
	if p.Media == nil || m.Name != monp.PrivateCallSetupRequest.String() {
		return
	}
	id, _ := Lookup(m, "call-identifier")
	this := offer{callID: id.Num, keyManagement: p.Media.KeyManagement}
	if last, _ := s.offers.Get(hostsOf(p)); last.callID == this.callID && (this.keyManagement == "" || last.keyManagement == Clip(this.keyManagement)) {
		return
	}
	if this.keyManagement != "" {
		_, _, err := s.keys.OpenOffer(s.receiver, this.keyManagement, Text(m, "caller-id"), Text(m, "callee-id"))
		this.keyManagement, this.opened = Clip(this.keyManagement), err == nil
	}
	s.offers.Put(hostsOf(p), this)
}

// open puts the plain octets in the place of a protected packet's, or else makes it of the kind Unread.
func (s *Demux) open(p *Packet) {
	if p.TCP || p.Dst.Port() == monp.Port {
		return
	}
	if cap(s.buffer) < len(p.Payload) {
		s.buffer = make([]byte, 2*len(p.Payload))
	}
	plain, o := s.receiver.Open(s.buffer, p.Payload)
	switch {
	case o.Status == protection.Clear:
	case plain != nil:
		s.plain = *p.Datagram
		p.Protection, p.Wire, p.Datagram, s.plain.Payload = o, p.Payload, &s.plain, plain
	case p.Media != nil || !o.Key.IsZero() || o.GUKID != 0 || p.Payload[1] == 204: // other SRTP is not ours
		s.one[0] = unread(p.Payload, o)
		p.Protection, p.Wire, p.Kind, p.Messages = o, p.Payload, Unread, s.one[:]
	}
}

// Guess is the function Guess for a datagram that may be protected.
func (s *Demux) Guess(payload []byte) []field.Message {
	plain, o := s.receiver.Open(nil, payload)
	if plain == nil && o.Status != protection.Clear {
		return []field.Message{unread(payload, o)}
	}
	return Guess(plain)
}
