package capture

import (
	"bytes"
	"errors"
)

// foreignFiles are what is often given in place of a capture, by how each begins.
var foreignFiles = []struct{ magic, cure string }{
	{"\xfd7zXZ\x00", "it is packed with xz; pipe it through xz -dc, and name - as the file"},
	{"BZh", "it is packed with bzip2; pipe it through bzip2 -dc, and name - as the file"},
	{"PK\x03\x04", "it is a zip archive; unpack it first"},
	{`{"`, "it is JSON; of a run's results name the .pcapng file, or give the trace to offnet report"},
}

// notACapture says what to do with a file that has no known magic number.
func notACapture(head []byte) error {
	cure := "if Wireshark reads it, convert it with editcap -F pcapng; from tcpdump, write it with -w"
	for _, f := range foreignFiles {
		if bytes.HasPrefix(head, []byte(f.magic)) {
			cure = f.cure
		}
	}
	return errors.New("not a capture: neither pcap nor pcapng, plain or packed with gzip, zstd or lz4: " + cure)
}
