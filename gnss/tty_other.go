//go:build !linux

package gnss

import (
	"errors"
	"io"
)

var errNoTTY = errors.New("a pty or serial feed exists on Linux alone; use tcp://, udp:// or file")

func openSerial(string, int) (io.WriteCloser, error) { return nil, errNoTTY }

func openPTY(string) (io.WriteCloser, string, error) { return nil, "", errNoTTY }
