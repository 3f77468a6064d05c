package frameport

import (
	"encoding/binary"
	"errors"
)

// The tags of GNU Radio's serialised polymorphic types (PMT).
const (
	pmtTrue = iota
	pmtFalse
	pmtSymbol
	pmtInt32
	pmtDouble
	pmtComplex
	pmtNil
	pmtPair
	pmtVector
	pmtDict
	pmtUniformVector
	pmtUint64
	pmtTuple
	pmtInt64
)

const uniformU8 = 0

var (
	scalarSizes = map[uint64]uint64{pmtTrue: 0, pmtFalse: 0, pmtNil: 0, pmtInt32: 4, pmtDouble: 8, pmtUint64: 8, pmtInt64: 8, pmtComplex: 16}
	// itemSizes is by the subtype of a uniform vector, from u8 to c64.
	itemSizes = []uint64{1, 1, 2, 2, 4, 4, 8, 8, 4, 8, 8, 16}
)

var errNotPDU = errors.New("ZeroMQ message that is no PDU of octets")

// buildPDU returns the pair of nil, for no metadata, and a vector of octets.
func buildPDU(frame []byte) []byte {
	b := binary.BigEndian.AppendUint32([]byte{pmtPair, pmtNil, pmtUniformVector, uniformU8}, uint32(len(frame)))
	return append(append(b, 1, 0), frame...) // after a count of pad octets, and one such
}

// parsePDU returns the octets of a PDU, and skips its metadata.
func parsePDU(message []byte) ([]byte, error) {
	r := pmtReader{rest: message}
	if r.number(1) != pmtPair {
		return nil, errNotPDU
	}
	r.skipValue()
	if r.number(1) != pmtUniformVector {
		return nil, errNotPDU
	}
	subtype, frame := r.uniformVector()
	if r.bad || subtype != uniformU8 || len(r.rest) > 0 {
		return nil, errNotPDU
	}
	return frame, nil
}

type pmtReader struct {
	rest []byte
	bad  bool
}

func (r *pmtReader) take(n uint64) (b []byte) {
	if n > uint64(len(r.rest)) {
		r.rest, r.bad = nil, true
		return nil
	}
	b, r.rest = r.rest[:n], r.rest[n:]
	return b
}

func (r *pmtReader) number(size uint64) (n uint64) {
	for _, b := range r.take(size) {
		n = n<<8 | uint64(b)
	}
	return n
}

func (r *pmtReader) uniformVector() (subtype uint64, items []byte) {
	subtype, count := r.number(1), r.number(4)
	r.take(r.number(1))
	if subtype >= uint64(len(itemSizes)) {
		r.bad = true
		return subtype, nil
	}
	return subtype, r.take(count * itemSizes[subtype])
}

// skipValue counts the values that are still owed, so nesting costs no stack,
// and each turn uses up an octet.
func (r *pmtReader) skipValue() {
	for owed := uint64(1); owed > 0 && !r.bad; owed-- {
		switch tag := r.number(1); tag {
		case pmtPair, pmtDict:
			owed += 2
		case pmtVector, pmtTuple:
			owed += r.number(4)
		case pmtSymbol:
			r.take(r.number(2))
		case pmtUniformVector:
			r.uniformVector()
		default:
			size, known := scalarSizes[tag]
			r.take(size)
			r.bad = r.bad || !known
		}
	}
}
