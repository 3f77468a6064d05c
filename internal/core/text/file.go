package text

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"regexp"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// MaxFileSize is the size of the largest settings or case file, in bytes.
const MaxFileSize = 1 << 20

// ReadFile returns the text of a file, as Decode does.
func ReadFile(path string) (string, error) {
	f, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer func() { _ = f.Close() }() // it was only read
	data, err := io.ReadAll(io.LimitReader(f, MaxFileSize+1))
	if err != nil {
		return "", err
	}
	if len(data) > MaxFileSize {
		return "", fmt.Errorf("%s: larger than the limit of 1 MiB", path)
	}
	return Decode(path, data)
}

var lineEnds = strings.NewReplacer("\r\n", "\n", "\r", "\n")

var xmlEncoding = regexp.MustCompile(`^\s*<\?xml\s[^>]*?encoding\s*=\s*["']([\w.:-]{1,40})["']`)

// Decode turns UTF-8 or UTF-16, with or without a byte-order mark and with any
// line ends, into plain UTF-8. So it does with the encoding that an XML
// declaration names. The name is for errors.
func Decode(name string, data []byte) (string, error) {
	var fallback transform.Transformer = transform.Nop
	// These files begin with an ASCII character, which shows unmarked UTF-16.
	if len(data) >= 2 && (data[0] == 0) != (data[1] == 0) {
		fallback = unicode.UTF16(unicode.Endianness(data[1] == 0), unicode.IgnoreBOM).NewDecoder()
	}
	if declared := xmlEncoding.FindSubmatch(data); declared != nil {
		e, err := htmlindex.Get(string(declared[1]))
		if err != nil {
			return "", fmt.Errorf("%s:1: the encoding %q is not known; save the file as UTF-8", name, declared[1])
		}
		// What could be read this far is no UTF-16, whatever it declares.
		if proper, _ := htmlindex.Name(e); !strings.HasPrefix(proper, "utf-") {
			fallback = e.NewDecoder()
		}
	}
	// BOMOverride would mend invalid UTF-8 after a mark in silence.
	data, _, err := transform.Bytes(unicode.BOMOverride(fallback), bytes.TrimPrefix(data, []byte("\ufeff")))
	if err != nil {
		return "", fmt.Errorf("%s: %w", name, err)
	}
	s := lineEnds.Replace(string(data))
	for i, line := range strings.Split(s, "\n") {
		if !utf8.ValidString(line) || strings.ContainsRune(line, 0) {
			return "", fmt.Errorf("%s:%d: not UTF-8 or UTF-16 text; save the file as UTF-8", name, i+1)
		}
	}
	return s, nil
}
