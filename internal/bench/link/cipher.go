package link

import (
	"encoding/hex"
	"fmt"
	"slices"

	"example.com/mcptt/internal/core/field"
	"example.com/mcptt/internal/core/setting"
	"example.com/mcptt/internal/radio/layer2"
	"example.com/mcptt/pc5"
)

// ciphers are in the order of their numbers, from 1.
var ciphers = []string{"eea1", "eea2", "eea3"}

var (
	pgkKey = setting.DefineSecret("sdr.pgk", setting.Type[[]byte]{Parse: parsePGK, Format: hex.EncodeToString},
		"ProSe group key in hexadecimal; giving it turns PDCP ciphering on, which is unconfirmed")
	pgkIDKey  = setting.Define("sdr.pgk-id", "1", setting.Number[uint8](0, 255), "identity of that key")
	cipherKey = setting.Define("sdr.cipher", "eea2", setting.Choice(ciphers...), "the algorithm: eea1 (SNOW 3G), eea2 (AES) or eea3 (ZUC)")
)

func parsePGK(s string) ([]byte, error) {
	if s == "" {
		return nil, nil
	}
	key, err := field.ParseHex(s)
	if err != nil || len(key) != layer2.PGKSize { // err would quote the key
		return nil, fmt.Errorf("a PGK is %d hexadecimal digits", 2*layer2.PGKSize)
	}
	return key, nil
}

func setCiphering(config *pc5.SDRConfig, settings *setting.Set) {
	config.PGK, config.PGKID = pgkKey.Get(settings), pgkIDKey.Get(settings)
	config.Cipher = uint8(layer2.EEA1 + slices.Index(ciphers, cipherKey.Get(settings)))
}
