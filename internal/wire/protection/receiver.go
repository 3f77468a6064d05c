package protection

import (
	"encoding/binary"
	"slices"

	"github.com/pion/rtcp"
	"github.com/pion/rtp"
	"github.com/pion/srtp/v3"

	"example.com/mcptt/internal/core/bounded"
	"example.com/mcptt/internal/wire/mikey"
	"example.com/mcptt/internal/wire/rtcpapp"
)

// A Receiver remembers at least the last half of each of these.
const (
	maxAddedKeys = 1024
	maxMasters   = 1024
	maxStreams   = 8192
)

const (
	maxAddedUsers = 64
	// maxSSRCs is how many a pion context may meet, since it forgets none.
	maxSSRCs = 256
	// firstROCs is how many ROCs are tried on a stream that carries none: 87 minutes of speech.
	firstROCs = 4
)

// Config is what a Receiver starts with. It never forgets these keys and users.
type Config struct {
	Keys []Key
	// Users are the MCPTT IDs whose GUK-IDs are tried on a short MKI.
	Users []string
	// AllowReplays opens a packet whose index is not new, as a capture's duplicates
	// need. Outcome.Repeated and Outcome.Late still tell.
	AllowReplays bool
	// AnyCSID also tries the CS IDs of other services, which Outcome.Departure
	// then names. Without it such a packet has a bad tag.
	AnyCSID bool
}

// A Receiver opens datagrams. It keeps a master key or a replay window only once
// a packet has passed, and a bounded number of each. It is for one goroutine.
type Receiver struct {
	config     Config
	addedKeys  *bounded.Map[mikey.KeyID, Key]
	users      []string // those of config, then the added ones
	contexts   *bounded.Map[master, *context]
	streams    *bounded.Map[streamID, *stream]
	sources    *bounded.Map[source, master] // the master key of the last packet
	recogniser recogniser

	scratch    []byte
	rtpHeader  rtp.Header
	rtcpHeader rtcp.Header
}

// A context is pion's cipher for a master key. It gets every packet without its
// MKI and with a ROC, so that one serves all variants and its own counters do not matter.
type context struct {
	*srtp.Context
	ssrcs int
}

// A source is what a packet shows of its sender, whatever its MKI.
type source struct {
	keyID mikey.KeyID
	ssrc  uint32
	rtcp  bool
}

// A streamID names the packets that share a replay window.
type streamID struct {
	master
	ssrc uint32
	rtcp bool
}

// A stream is a replay window (RFC 3711 3.3.2).
type stream struct {
	highest uint64
	seen    uint64 // bit n stands for the index highest - n
}

// NewReceiver returns a receiver. Without keys it only tells protected packets from clear ones.
func NewReceiver(c Config) *Receiver {
	c.Keys = slices.DeleteFunc(slices.Clone(c.Keys), Key.IsZero)
	return &Receiver{
		config: c, users: slices.Clone(c.Users),
		addedKeys: bounded.New[mikey.KeyID, Key](maxAddedKeys),
		contexts:  bounded.New[master, *context](maxMasters),
		streams:   bounded.New[streamID, *stream](maxStreams),
		sources:   bounded.New[source, master](maxStreams),
	}
}

// AddKey adds a key, such as a call's PCK, in place of an added one with the same ID.
func (r *Receiver) AddKey(k Key) {
	if !k.IsZero() {
		r.addedKeys.Put(k.ID(), k)
	}
}

// RemoveKey forgets a key that AddKey added.
func (r *Receiver) RemoveKey(id mikey.KeyID) { r.addedKeys.Delete(id) }

// AddUser adds a user, such as one whom call control names, to those of Config. The last 64 are kept.
func (r *Receiver) AddUser(user string) {
	if slices.Contains(r.users, user) {
		return
	}
	if fixed := len(r.config.Users); len(r.users) == fixed+maxAddedUsers {
		r.users = slices.Delete(r.users, fixed, fixed+1)
	}
	r.users = append(r.users, user)
}

// Expect says that packets may come under a key that we lack, such as that of a
// MIKEY message that did not open. Then even the first of them is recognised.
func (r *Receiver) Expect(id mikey.KeyID) { r.recogniser.keyIDs.add(id) }

// Open says what a datagram is, and returns its plain octets: the datagram itself
// if Clear, nil unless Opened, and else in buffer if that has the room of the datagram.
// buffer may be nil, and must not overlap the datagram, which is never changed.
//
// Without its key, SRTCP and a group's usual SRTP are recognised at once. Other SRTP
// is recognised by a key ID that SRTCP, Expect or an earlier packet has shown. Else
// about one first packet in ten is taken for clear, as is one with several frames.
func (r *Receiver) Open(buffer, datagram []byte) ([]byte, Outcome) {
	p, ok := readPacket(datagram, rtcpapp.IsRTCP(datagram))
	if !ok {
		return datagram, Outcome{}
	}
	var trailers [len(layouts)]trailer
	n := 0
	for _, l := range layouts {
		if p.trailer(l, &trailers[n]) {
			n++
		}
	}
	// A GUK-ID and a ROC can stand in the same place, so the likelier reading goes first.
	for _, likely := range [...]bool{true, false} {
		for i := range n {
			if t := &trailers[i]; t.likely() == likely {
				if plain, o := r.openUnderKeys(buffer, &p, t); o.Status != Clear {
					return plain, o
				}
			}
		}
	}
	return r.classify(&p, trailers[:n])
}

// classify tells what a packet is that did not open.
func (r *Receiver) classify(p *packet, trailers []trailer) ([]byte, Outcome) {
	// A random key ID is proof enough. A small one may be the zeros at the end of a clear packet.
	var named *trailer
	for i := range trailers {
		if t := &trailers[i]; t.keyID >= small && (named == nil || !named.likely()) && !r.key(t.keyID).IsZero() {
			named = t
		}
	}
	// The end of a tag can look like a key ID, so one that was seen before goes first.
	for _, sure := range [...]bool{true, false} {
		for i := 0; named == nil && i < len(trailers); i++ {
			t := &trailers[i]
			familiar := r.recogniser.hasSeen(t.keyID) || !r.key(t.keyID).IsZero()
			if sure == (familiar && t.keyID >= small) && r.recogniser.recognise(p, t, familiar) {
				named = t
			}
		}
	}
	if named == nil {
		return p.octets, Outcome{}
	}
	o := p.outcome(UnknownKey, named)
	if o.Key = r.key(named.keyID); !o.Key.IsZero() {
		o.Status, o.RightKey = BadTag, deciphers(p, named, o.Key)
	}
	return nil, o
}

// deciphers reports whether a group's SRTCP packet, whatever its tag, has the name
// of floor control under a key. In counter mode, enciphering again deciphers.
func deciphers(p *packet, t *trailer, k Key) bool {
	const nameAt, name = 8, "MCPT"
	if !p.rtcp || !t.hasGUKID || !k.IsGroup() || t.mki < nameAt+len(name) {
		return false
	}
	c, err := master{k, t.gukID, GroupCSID}.context(carryROC())
	if err != nil {
		return false
	}
	c.SetIndex(p.ssrc, t.counter&^encipheredBit-1)
	plain, err := c.EncryptRTCP(nil, p.octets[:t.mki], nil)
	return err == nil && string(plain[nameAt:nameAt+len(name)]) == name
}

func (r *Receiver) key(id mikey.KeyID) Key {
	if i := slices.IndexFunc(r.config.Keys, func(k Key) bool { return k.ID() == id }); i >= 0 {
		return r.config.Keys[i]
	}
	k, _ := r.addedKeys.Get(id)
	return k
}

// openUnderKeys tries every key with the trailer's ID, since two groups may have
// chosen the same. Like the functions below it, it returns Clear if it fails.
func (r *Receiver) openUnderKeys(buffer []byte, p *packet, t *trailer) ([]byte, Outcome) {
	for _, k := range r.config.Keys {
		if k.ID() == t.keyID {
			if plain, o := r.openUnderKey(buffer, p, t, k); o.Status != Clear {
				return plain, o
			}
		}
	}
	if k, ok := r.addedKeys.Get(t.keyID); ok {
		return r.openUnderKey(buffer, p, t, k)
	}
	return nil, Outcome{}
}

// openUnderKey tries the master keys that the sender may have derived.
func (r *Receiver) openUnderKey(buffer []byte, p *packet, t *trailer, k Key) (plain []byte, o Outcome) {
	// What the MKI leaves open is most likely as it was in the last packet.
	from := source{t.keyID, p.ssrc, p.rtcp}
	last, _ := r.sources.Get(from)
	tryLast := last.key == k && (!t.hasGUKID || last.csbID == t.gukID)
	if tryLast {
		if plain, o = r.openUnderMaster(buffer, p, t, last); o.Status != Clear {
			return plain, o
		}
	}
	tried := func(csID uint8, csbID mikey.KeyID) bool {
		m := master{k, csbID, csID}
		if tryLast && m == last {
			return false
		}
		if plain, o = r.openUnderMaster(buffer, p, t, m); o.Status != Clear {
			r.sources.Put(from, m)
		}
		return o.Status != Clear
	}
	opens := func(csID uint8) bool {
		if t.hasGUKID {
			return tried(csID, t.gukID)
		}
		return (p.rtcp || !k.IsGroup()) && tried(csID, k.ID()) ||
			k.IsGroup() && slices.ContainsFunc(r.users, func(user string) bool { return tried(csID, k.CSBID(user)) })
	}
	usual := []uint8{CallerCSID, CalleeCSID}
	if k.IsGroup() {
		usual = []uint8{GroupCSID}
	}
	done := slices.ContainsFunc(usual, opens)
	for csID := uint8(0); !done && r.config.AnyCSID && csID <= lastCSID; csID++ {
		done = !slices.Contains(usual, csID) && opens(csID)
	}
	return plain, o
}

func (r *Receiver) openUnderMaster(buffer []byte, p *packet, t *trailer, m master) ([]byte, Outcome) {
	c, kept := r.contexts.Get(m)
	if !kept {
		cipher, err := m.context(carryROC())
		if err != nil {
			return nil, Outcome{}
		}
		c = &context{Context: cipher}
	}
	id := streamID{m, p.ssrc, p.rtcp}
	s, known := r.streams.Get(id)
	plain, index, ok := r.decrypt(c, buffer, p, t, s)
	if !ok {
		return nil, Outcome{}
	}
	if !known {
		s = &stream{highest: index}
		c.ssrcs++
	}
	o := p.outcome(Opened, t)
	o.Key, o.Index, o.Variant.CSID = m.key, index, m.csID
	if o.Variant.CommonKey = o.Variant.ShortMKI && m.csbID == m.key.ID(); m.key.IsGroup() && !o.Variant.CommonKey {
		o.GUKID = m.csbID
	}
	o.Repeated, o.Late = s.note(index)
	// Putting it again keeps a stream that is in use from being forgotten.
	r.streams.Put(id, s)
	if c.ssrcs > maxSSRCs {
		r.contexts.Delete(m)
	} else if !kept {
		r.contexts.Put(m, c)
	}
	if (o.Repeated || o.Late) && !r.config.AllowReplays {
		o.Status, plain = Replayed, nil
	}
	return plain, o
}

// decrypt checks the tag. s is nil for a new stream.
func (r *Receiver) decrypt(c *context, buffer []byte, p *packet, t *trailer, s *stream) (plain []byte, index uint64, ok bool) {
	if p.rtcp {
		plain, err := c.DecryptRTCP(buffer[:0], p.octets[:t.mki], &r.rtcpHeader)
		return plain, uint64(t.counter &^ encipheredBit), err == nil
	}
	sequence := binary.BigEndian.Uint16(p.octets[2:])
	rocs := append(make([]uint32, 0, 1+firstROCs), t.counter)
	if !t.hasROC {
		if rocs = rocs[:0]; s != nil {
			// The index nearest to the highest (RFC 3711 3.3.1).
			rocs = append(rocs, uint32(max(int64(s.highest)+int64(int16(sequence-uint16(s.highest))), 0)>>16))
		}
		for roc := range uint32(firstROCs) {
			rocs = append(rocs, roc)
		}
	}
	for _, roc := range rocs {
		r.scratch = binary.BigEndian.AppendUint32(append(r.scratch[:0], p.octets[:t.mki]...), roc)
		if plain, err := c.DecryptRTP(buffer[:0], r.scratch, &r.rtpHeader); err == nil {
			return plain, uint64(roc)<<16 | uint64(sequence), true
		}
	}
	return nil, 0, false
}

// note enters an index into the window.
func (s *stream) note(index uint64) (repeated, late bool) {
	if index > s.highest {
		s.seen <<= index - s.highest
		s.highest = index
	}
	bit := uint64(1) << (s.highest - index)
	repeated = s.seen&bit != 0
	s.seen |= bit
	return repeated, bit == 0
}
