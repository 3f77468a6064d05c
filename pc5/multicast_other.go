//go:build !linux

package pc5

import (
	"errors"

	"example.com/mcptt/internal/core/loop"
	"example.com/mcptt/internal/radio/netif"
)

// OpenMulticast returns a bearer on a network interface, on Linux alone.
func OpenMulticast(_ *loop.Loop, config MulticastConfig) (Bearer, error) {
	ifi, err := netif.Find(config.Interface)
	if err == nil {
		_, err = config.sources(ifi)
	}
	if err != nil {
		return nil, err
	}
	return nil, errors.New("a network interface can be used only on Linux")
}
