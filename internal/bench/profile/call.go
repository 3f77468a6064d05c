package profile

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"net/netip"
	"time"

	"example.com/mcptt/floorarb/mcpt"
	"example.com/mcptt/internal/wire/sdp"
	"example.com/mcptt/offnet/monp"
)

// The rules of a call that a UE and SS-UE1 follow alike.

// MinRefreshInterval keeps a peer's refresh interval from making us flood the channel.
const MinRefreshInterval = 100 * time.Millisecond

// AnnouncementPeriod draws the periodic TFG2 for a call's refresh interval in
// milliseconds (TS 24.379 10.2.2.4.1.1.1).
func AnnouncementPeriod(refreshInterval uint16, random *rand.Rand) time.Duration {
	refresh := max(time.Duration(refreshInterval)*time.Millisecond, MinRefreshInterval)
	if refreshInterval == 0 {
		refresh = 10 * time.Second
	}
	return time.Duration(float64(refresh) * (2 + 2*random.Float64()) / 3)
}

// FloorIndicator returns the one bit that stands for a call type.
func FloorIndicator(t monp.CallType) mcpt.Indicator {
	switch t {
	case monp.Emergency, monp.EmergencyPrivate:
		return mcpt.EmergencyCall
	case monp.ImminentPeril:
		return mcpt.ImminentPerilCall
	case monp.Broadcast:
		return mcpt.BroadcastCall
	}
	return mcpt.NormalCall
}

var errNoFloor = errors.New("the SDP has no m=application line for floor control")

// ParseMedia reads the SDP of one of the group's calls. It refuses a unicast
// address, or a peer could aim our speech at any host.
func (g *Group) ParseMedia(description string) (sdp.Session, error) {
	s, err := sdp.Parse(description)
	if err != nil {
		return s, err
	}
	if !s.Floor.IsValid() {
		return s, errNoFloor
	}
	for _, a := range [...]netip.Addr{s.Speech.Addr(), s.Floor.Addr()} {
		if !a.IsMulticast() || a.Is6() != g.Address.Is6() {
			return s, fmt.Errorf("the SDP's address %s is no multicast address like the group's %s", a, g.Address)
		}
	}
	return s, nil
}
