package testenv

import (
	"encoding/hex"
	"strings"
)

// Hex returns the octets of a test vector, which may hold white space.
func Hex(digits string) []byte {
	b, err := hex.DecodeString(strings.Join(strings.Fields(digits), ""))
	if err != nil {
		panic(err)
	}
	return b
}
