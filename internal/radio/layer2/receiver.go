package layer2

import (
	"errors"
	"hash/crc32"
	"slices"
)

// maxEntities bounds a Receiver, at 8 KiB each. The longest silent one gives way.
const maxEntities = 256

// A Receiver turns MAC PDUs, in their order of arrival, into IP packets. It
// takes every source and destination. The zero Receiver is ready for use.
type Receiver struct {
	// ARP, if set, gets the ARP packets, which are otherwise discarded.
	ARP func(h Header, packet []byte)
	// Signalling, if set, likewise gets the PC5 signalling messages that are not ciphered.
	Signalling func(h Header, message []byte)
	// Key, if set, deciphers what is sent to Groups, which are whole layer-2 IDs.
	Key    *GroupKey
	Groups []uint32
	// Deciphered is set once the key has proved right.
	Deciphered bool

	entities map[entityKey]*entity
	clock    uint64
	dropped  int // unfinished SDUs of the entities that gave way
}

// Unfinished returns how many packets have begun, and have neither ended nor been discarded.
func (r *Receiver) Unfinished() int {
	n := r.dropped
	for _, e := range r.entities {
		n += min(1, len(e.held))
	}
	return n
}

type entityKey struct {
	Header
	lcid uint8
}

// An entity is the receiving side of one RLC channel. The sidelink's reordering
// window is 0, so it only ever holds the start of one SDU.
type entity struct {
	heard    uint64 // by the receiver's clock; 0 before the first PDU
	sn       uint8
	sum      uint32 // of the last PDU, to know its HARQ copies
	held     []byte
	skipping bool // through the rest of an SDU that was given up
}

// Receive takes one MAC PDU. It returns the IP packets that the PDU completes,
// which share no memory with it, and a reason for each thing that it discards.
func (r *Receiver) Receive(pdu []byte) (packets [][]byte, discarded []Discard) {
	header, sdus, err := parseMAC(pdu)
	if reason, bad := errors.AsType[Discard](err); bad {
		return nil, []Discard{reason}
	}
	for _, sdu := range sdus {
		if sdu.lcid >= firstSignalling && r.Signalling == nil {
			discarded = append(discarded, Signalling)
			continue
		}
		if sdu.lcid > lastTraffic && sdu.lcid <= lastDuplicate {
			discarded = append(discarded, Duplicate)
			continue
		}
		whole, lost := r.reassemble(entityKey{header, sdu.lcid}, sdu.data)
		discarded = append(discarded, lost...)
		for _, pdcp := range whole {
			if message := plainSignalling(pdcp, sdu.lcid); message != nil && r.Signalling != nil {
				r.Signalling(header, message)
				continue
			} else if sdu.lcid >= firstSignalling {
				discarded = append(discarded, Signalling)
				continue
			}
			switch s, reason := r.openPDCP(pdcp, entityKey{header, sdu.lcid}); {
			case reason != "":
				discarded = append(discarded, reason)
			case s.Type == TypeIP:
				packets = append(packets, s.Data)
			case s.Type == TypeSignalling:
				discarded = append(discarded, Signalling)
			case r.ARP != nil:
				r.ARP(header, s.Data)
			default:
				discarded = append(discarded, ARP)
			}
		}
	}
	return packets, discarded
}

func (r *Receiver) reassemble(key entityKey, data []byte) (sdus [][]byte, discarded []Discard) {
	pdu, ok := parseRLC(data)
	if !ok {
		return nil, []Discard{BadRLC}
	}
	e, sum := r.entity(key), crc32.ChecksumIEEE(data)
	giveUp := func(reason Discard) {
		discarded, e.held, e.skipping = append(discarded, reason), nil, true
	}
	switch {
	case e.heard == 0:
	case pdu.sn == e.sn && sum == e.sum:
		return nil, []Discard{Repeated}
	case pdu.sn != (e.sn+1)&snMask:
		// Also at SN 0: a sender that starts anew cannot be told from a loss that ends at 31.
		discarded = append(discarded, Gap)
		if e.held != nil {
			giveUp(Incomplete)
		}
	}
	r.clock++
	e.heard, e.sn, e.sum = r.clock, pdu.sn, sum
	for i, element := range pdu.elements {
		if begins := i > 0 || !pdu.continues; begins {
			if e.held != nil {
				giveUp(Incomplete)
			}
			e.skipping = false
		} else if e.held == nil && !e.skipping {
			giveUp(Incomplete)
		}
		if !e.skipping && len(e.held)+len(element) > pdcpHeaderSize+MaxPacket {
			giveUp(TooLong)
		}
		if !e.skipping {
			e.held = append(e.held, element...)
		}
		if ends := i < len(pdu.elements)-1 || !pdu.unfinished; ends {
			if !e.skipping {
				sdus = append(sdus, slices.Clip(e.held))
			}
			e.held, e.skipping = nil, false
		}
	}
	return sdus, discarded
}

func (r *Receiver) entity(key entityKey) *entity {
	if e, ok := r.entities[key]; ok {
		return e
	}
	if r.entities == nil {
		r.entities = map[entityKey]*entity{}
	}
	if len(r.entities) == maxEntities {
		oldest, heard := key, r.clock+1
		for k, e := range r.entities {
			if e.heard < heard {
				oldest, heard = k, e.heard
			}
		}
		r.dropped += min(1, len(r.entities[oldest].held))
		delete(r.entities, oldest)
	}
	r.entities[key] = &entity{}
	return r.entities[key]
}
