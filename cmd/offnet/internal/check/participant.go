package check

import (
	"fmt"
	"net/netip"

	"example.com/mcptt/floorarb/mcpt"
)

// A participant is one SSRC on a channel.
type participant struct {
	ssrc uint32
	user string
	src  netip.AddrPort // of its floor messages
	requestState
	queueState
	holdState
	burst
}

// requestState is a participant's asking for the floor.
type requestState struct {
	asked       instant // the first Floor Request that is still open
	requests    repetition
	sent        int           // Floor Requests since it asked
	lastRequest uint64        // a hash
	request     *mcpt.Message // that one
	outranked   instant       // by the request of another, while it asked
	answered    instant       // by a Floor Granted or a place in the queue
	denied      instant       // since its last request
	deniedBy    *participant
	late        bool // the Floor Deny may have come when it had stopped waiting
	answerDue   *finding
}

// queueState is its place in a queue.
type queueState struct {
	queuedBy  *participant
	positions repetition
	withdrew  instant
	grantDue  *finding
}

// holdState is its having the floor, and passing it on.
type holdState struct {
	granted                            bool                 // and has not given it up; another may have taken it meanwhile
	priority                           mcpt.Optional[uint8] // with which it has the floor
	active                             instant              // its last sign of having the floor
	gaveUp                             instant              // by a Floor Release, or a Floor Granted to another
	grants                             repetition           // that it sends
	grantee                            *participant         // of the last of those
	releaseDue, handOverDue, repeatDue *finding
}

func (t *participant) name() string {
	if t.user != "" {
		return t.user
	}
	return fmt.Sprintf("SSRC 0x%08X", t.ssrc)
}
