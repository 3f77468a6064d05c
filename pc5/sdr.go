package pc5

import (
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"net"
	"net/netip"
	"slices"
	"sync/atomic"
	"time"

	"example.com/mcptt/internal/core/loop"
	"example.com/mcptt/internal/radio/frameport"
	"example.com/mcptt/internal/radio/layer2"
)

// SDRConfig says how to reach an SDR's software, and what to hand it.
type SDRConfig struct {
	// URL is udp://HOST:PORT, zmq+pubsub://HOST:TX,RX or zmq+pushpull://HOST:TX,RX.
	// With ?listen at its end, the other side connects.
	URL string
	// Timeout is how long to try to reach it at first; by default 5 seconds.
	Timeout time.Duration

	IPv6      bool   // the groups' IP version
	GroupID   uint32 // the ProSe layer-2 group ID, to which all but Groups is sent
	SourceID  uint32 // the layer-2 ID of the first party, or 0 for a random one
	BlockSize int    // of a transport block in octets, or 0 for one that fits each packet
	BareIP    bool   // a frame is an IP packet, and not a MAC PDU
	// Filler follows each burst, and each second of silence on UDP, with a frame
	// of padding. Some modems hold a frame until the next one comes.
	Filler bool

	// Groups holds the layer-2 IDs of further groups, by their multicast addresses.
	Groups map[netip.Addr]uint32
	// PGK, if set, is the 32 octets of the groups' key, and turns one-to-many
	// ciphering on. That is unconfirmed: no other implementation has met it.
	PGK    []byte
	PGKID  uint8 // the key's identity, whose low 5 bits are sent
	Cipher uint8 // 1 to 3, for EEA1 to EEA3

	// ARP, if set, says whether the parties may now announce their IPv4 addresses
	// and answer for them.
	ARP func() bool
	// NextPeriod, if set, returns the first loop time, from the given one on, at
	// which frames may be sent.
	NextPeriod func(time.Duration) time.Duration
	// Frame, if set, sees each MAC PDU but fillers and our own that come back.
	Frame func(at time.Duration, pdu []byte, sent bool)
	// Log, if set, hears of each kind of error when it first happens.
	Log func(string)
}

// An SDR is a channel through a port for sidelink frames. It builds and reads
// layer 2, and leaves modulation to the other side. It belongs to a loop.
type SDR struct {
	config SDRConfig
	loop   *loop.Loop
	port   frameport.Port
	filler []byte
	groups []uint32 // the layer-2 IDs that it listens to
	closed bool

	parties  []*sdrParty
	period   *loop.Timer // runs while packets wait
	boundary time.Duration
	echoes   returnedFrames

	receiver layer2.Receiver
	ip       layer2.Reassembler
	heard    bool          // another sender of the group has got more than a filler through
	present  bool          // one has got a filler through
	stranger layer2.Header // of the last MAC PDU for another destination
	probe    probe
	backlog  atomic.Int32 // frames on their way from the port to the loop
	overrun  atomic.Uint64
	troubles []*errorCount
}

// OpenSDR opens a frame port. The loop must be a real one.
func OpenSDR(l *loop.Loop, config SDRConfig) (*SDR, error) {
	if l.IsVirtual() {
		return nil, errors.New("a bearer on an SDR needs real time")
	}
	if err := config.check(); err != nil {
		return nil, err
	}
	if config.SourceID == 0 {
		// Not from a seed, which two processes may have in common.
		config.SourceID = 1 + rand.Uint32N(layer2.MaxID)
	}
	s := &SDR{config: config, loop: l, groups: config.groupIDs(), filler: make([]byte, 8)}
	s.period = l.NewTimer(s.sendWaiting)
	s.receiver.ARP, s.receiver.Groups = s.receiveARP, s.groups
	if config.PGK != nil {
		s.receiver.Key = &layer2.GroupKey{PGK: slices.Clone(config.PGK), ID: config.PGKID, Algorithm: config.Cipher}
	}
	if !config.BareIP {
		s.filler = s.newSender(config.SourceID, logicalChannel{group: config.GroupID}).Filler()
	}
	port := frameport.Config{Timeout: config.Timeout, Greeting: s.filler, Receive: s.post, Changed: s.changed}
	if port.Timeout == 0 {
		port.Timeout = 5 * time.Second
	}
	if config.Filler {
		port.Keepalive = time.Second
	}
	var err error
	if s.port, err = frameport.Open(config.URL, port); err != nil {
		s.closed = true
		return nil, s.wrap(err)
	}
	return s, nil
}

func (c SDRConfig) check() error {
	switch {
	case slices.Max(c.groupIDs()) > layer2.MaxID || c.SourceID > layer2.MaxID:
		return errors.New("a layer-2 ID has 24 bits")
	case c.PGK != nil && c.BareIP:
		return errors.New("bare IP packets have no PDCP, and so cannot be ciphered with a PGK")
	case c.PGK != nil && (len(c.PGK) != layer2.PGKSize || c.Cipher < layer2.EEA1 || c.Cipher > layer2.EEA3):
		return fmt.Errorf("ciphering needs a PGK of %d octets, and one of the algorithms 1 to 3", layer2.PGKSize)
	case c.BlockSize != 0 && c.BareIP:
		return errors.New("bare IP packets have no transport block size")
	case c.BlockSize != 0 && (c.BlockSize < layer2.MinBlock || c.BlockSize > layer2.MaxBlock):
		return fmt.Errorf("a transport block of %d octets is outside %d to %d", c.BlockSize, layer2.MinBlock, layer2.MaxBlock)
	}
	return nil
}

func (c SDRConfig) groupIDs() []uint32 {
	return append([]uint32{c.GroupID}, slices.Sorted(maps.Values(c.Groups))...)
}

func (s *SDR) wrap(err error) error { return fmt.Errorf("SDR %s: %w", s.config.URL, err) }

func (s *SDR) newSender(id uint32, c logicalChannel) *layer2.Sender {
	return &layer2.Sender{
		Header:    layer2.Header{Version: layer2.VersionGroup, Src: id, Dst: c.group},
		LCID:      1 + uint8(c.priority), // the standard leaves this mapping to the UE
		BlockSize: s.config.BlockSize,
		Key:       s.receiver.Key,
	}
}

// Attach returns the bearer of a new party, which takes the next layer-2 ID.
// The zero address stands for a link-local one made from that ID. The parties
// of one SDR hear each other without the radio.
func (s *SDR) Attach(addr netip.Addr) (Bearer, error) {
	if s.closed {
		return nil, net.ErrClosed
	}
	id := (s.config.SourceID-1+uint32(len(s.parties)))%layer2.MaxID + 1
	if !addr.IsValid() {
		addr = linkLocal(id, s.config.IPv6)
	} else if addr.Is6() != s.config.IPv6 {
		return nil, fmt.Errorf("address %s is not of the IP version of the group's address", addr)
	}
	const dynamicPorts = 0xc000
	p := &sdrParty{sdr: s, id: id, senders: map[logicalChannel]*layer2.Sender{}, source: netip.AddrPortFrom(addr, dynamicPorts|uint16(rand.Uint32()))}
	s.parties = append(s.parties, p)
	return p, nil
}

// linkLocal keeps, for IPv4, to 169.254.1.0 to 169.254.254.255 (RFC 3927).
func linkLocal(id uint32, ipv6 bool) netip.Addr {
	if ipv6 {
		return netip.AddrFrom16([16]byte{0xfe, 0x80, 13: byte(id >> 16), byte(id >> 8), byte(id)})
	}
	return netip.AddrFrom4([4]byte{169, 254, byte(1 + id>>8%254), byte(id)})
}

// Close sends what waits for its period, and closes the port and the bearers.
func (s *SDR) Close() (err error) {
	if s.closed {
		return nil
	}
	s.closed = true
	if s.period.Running() {
		s.period.Stop()
		time.Sleep(s.boundary - s.loop.Now())
		err = s.transmit()
	}
	for _, p := range s.parties {
		err = errors.Join(err, p.Close())
	}
	return errors.Join(err, s.port.Close())
}
