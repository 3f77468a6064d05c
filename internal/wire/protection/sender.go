package protection

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"

	"github.com/pion/rtp"
	"github.com/pion/srtp/v3"

	"example.com/mcptt/internal/wire/rtcpapp"
)

// A Sender protects the datagrams of one user under one key. It is for one
// goroutine, but any number of Senders may run side by side.
//
// No two packets of a process get the same GCM nonce, whichever Senders protect
// them. So the octets depend on what was sent before:
//
//   - The SRTCP index counts on from one Sender to the next.
//   - SRTP that carries its ROC takes a ROC above all earlier ones when a Sender
//     starts, and when the sequence number does not rise.
//   - SRTP without one must start at ROC 0, or no new receiver could read it.
//     There a packet whose sequence number was used, or does not rise, gets the
//     next free one, and the packets after it keep their distance.
type Sender struct {
	speech, control session
	carriesROC      bool
	streams         map[uint32]sent // by SSRC
	header          rtp.Header
}

type session struct {
	context *srtp.Context
	*ledger
}

// sent is the last packet of an SSRC.
type sent struct {
	sequence uint16 // as it was handed in
	index    uint64
}

var errUsedUp = errors.New("the key has no packet index left for this SSRC; use a new key or SSRC")

// NewSender returns a sender in a variant such as Group() or Caller(). user is
// the MCPTT ID of who sends, and matters only under a GMK.
func NewSender(key Key, user string, v Variant) (*Sender, error) {
	if key.IsZero() {
		return nil, errors.New("there is no key to protect with")
	} else if key.IsGroup() && user == "" {
		return nil, fmt.Errorf("protecting under %v needs the sender's MCPTT ID", key)
	}
	m := master{key, key.CSBID(user), v.CSID}
	speech, err := newSession(m, v)
	control := speech
	if err == nil && v.CommonKey {
		m.csbID, v.ShortMKI = key.ID(), true
		control, err = newSession(m, v)
	}
	if err != nil {
		return nil, err
	}
	return &Sender{speech: speech, control: control, carriesROC: v.ROC, streams: map[uint32]sent{}}, nil
}

func newSession(m master, v Variant) (session, error) {
	mki := binary.BigEndian.AppendUint32(nil, uint32(m.key.ID()))
	if m.key.IsGroup() && !v.ShortMKI {
		mki = binary.BigEndian.AppendUint32(mki, uint32(m.csbID))
	}
	options := []srtp.ContextOption{srtp.MasterKeyIndicator(mki)}
	if v.ROC {
		options = append(options, carryROC())
	}
	if v.Unenciphered {
		options = append(options, srtp.SRTCPNoEncryption())
	}
	context, err := m.context(options...)
	return session{context, ledgerOf(m)}, err
}

// Protect returns an RTP or RTCP datagram as SRTP or SRTCP, in new memory. A
// message that is repeated must be protected again: a copy would be a replay.
func (s *Sender) Protect(datagram []byte) ([]byte, error) {
	protected := append(make([]byte, 0, len(datagram)+tagSize+3*wordSize), datagram...)
	if rtcpapp.IsRTCP(datagram) && len(datagram) >= rtcpHeadSize {
		return s.protectRTCP(protected)
	}
	if _, err := s.header.Unmarshal(datagram); err != nil || s.header.Version != 2 {
		return nil, fmt.Errorf("cannot protect a datagram of %d octets that has no whole RTP or RTCP header", len(datagram))
	}
	ssrc, sequence := s.header.SSRC, s.header.SequenceNumber
	index, ok := s.nextIndex(ssrc, sequence)
	if !ok {
		return nil, errUsedUp
	}
	s.streams[ssrc] = sent{sequence, index}
	binary.BigEndian.PutUint16(protected[2:], uint16(index))
	s.speech.context.SetROC(ssrc, uint32(index>>16))
	return s.speech.context.EncryptRTP(protected, protected, &s.header)
}

func (s *Sender) protectRTCP(datagram []byte) ([]byte, error) {
	s.control.Lock()
	defer s.control.Unlock()
	if s.control.srtcp == math.MaxInt32 {
		return nil, errUsedUp
	}
	// pion sends the index after the one that is set.
	s.control.context.SetIndex(word(datagram, 4), s.control.srtcp)
	s.control.srtcp++
	return s.control.context.EncryptRTCP(datagram, datagram, nil)
}

// nextIndex claims the index of an SRTP packet.
func (s *Sender) nextIndex(ssrc uint32, sequence uint16) (index uint64, ok bool) {
	l := s.speech.ledger
	l.Lock()
	defer l.Unlock()
	last, started := s.streams[ssrc]
	switch {
	case s.carriesROC:
		if index = last.index&^0xffff | uint64(sequence); started && index > last.index && l.claim(ssrc, index) {
			return index, true
		}
		index = uint64(l.rocs[ssrc])<<16 | uint64(sequence)
		return index, l.rocs[ssrc] < math.MaxUint32 && l.claim(ssrc, index)
	case !started:
		for i := range 1 << 16 {
			if index = uint64(sequence + uint16(i)); l.claim(ssrc, index) {
				return index, true
			}
		}
	default:
		// A receiver follows the ROC only over steps of less than half the sequence numbers.
		for step := max(int16(sequence-last.sequence), 1); step > 0; step++ {
			if index = last.index + uint64(step); l.claim(ssrc, index) {
				return index, true
			}
		}
	}
	return 0, false
}
