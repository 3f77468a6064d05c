//go:build !linux

package learn

import (
	"errors"

	"example.com/mcptt/internal/core/loop"
	"example.com/mcptt/internal/wire/capture"
)

func sniff(*loop.Loop, string, func(*capture.Datagram)) (func(), error) {
	return nil, errors.New("listening on a network interface works on Linux alone; learn from a capture instead")
}
