package protection

import (
	"crypto/sha256"
	"sync"
)

// A ledger holds the packet indices that were used under one master key. With
// the SSRC an index makes the GCM nonce, which must never come twice.
type ledger struct {
	sync.Mutex
	srtcp uint32            // the last index, over all SSRCs
	srtp  map[page]uint64   // a bit for each index
	rocs  map[uint32]uint32 // by SSRC, the lowest ROC above all that were used
}

// A page is 64 indices of an SSRC.
type page struct {
	ssrc   uint32
	number uint64
}

// ledgers is the process's own, and forgets nothing: a group's master keys are
// the same in every call, and cases fix the SSRC. It grows only by what we send.
var ledgers sync.Map

func ledgerOf(m master) *ledger {
	// By the derived key, which two Keys that differ only in their ID can share.
	key, _ := m.key.SRTP(m.csID, m.csbID)
	l, _ := ledgers.LoadOrStore(sha256.Sum256(key), &ledger{srtp: map[page]uint64{}, rocs: map[uint32]uint32{}})
	return l.(*ledger)
}

// claim marks an SRTP index as used, unless it already is.
func (l *ledger) claim(ssrc uint32, index uint64) bool {
	p, bit := page{ssrc, index / 64}, uint64(1)<<(index%64)
	used := l.srtp[p]
	if used&bit != 0 {
		return false
	}
	l.srtp[p] = used | bit
	l.rocs[ssrc] = max(l.rocs[ssrc], uint32(index>>16)+1)
	return true
}
