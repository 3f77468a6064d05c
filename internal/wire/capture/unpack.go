package capture

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"

	"github.com/klauspost/compress/zstd"
	"github.com/pierrec/lz4/v4"
)

// maxWindow bounds the memory that a zstd file can ask for. The zstd program has the same limit.
const maxWindow = 128 << 20

// An unpacker names the packing in its errors, which the libraries do not.
type unpacker struct {
	io.Reader
	name string
}

func (u unpacker) Read(p []byte) (int, error) {
	n, err := u.Reader.Read(p)
	if errors.Is(err, zstd.ErrWindowSizeExceeded) {
		err = fmt.Errorf("its zstd window is beyond the limit of %d MiB; unpack it first", maxWindow>>20)
	} else if err != nil && !isEOF(err) {
		err = fmt.Errorf("unpacking %s: %w", u.name, err)
	}
	return n, err
}

// unpack returns the content of a file, which may be packed in one of the ways that Wireshark reads.
func unpack(r io.Reader) (*bufio.Reader, error) {
	const bufferSize = 1 << 16
	in := bufio.NewReaderSize(r, bufferSize)
	var err error
	switch magic, _ := in.Peek(4); { // an error comes again with the next read
	case bytes.HasPrefix(magic, []byte("\x1f\x8b")):
		r, err = gzip.NewReader(in)
	case string(magic) == "\x28\xb5\x2f\xfd", string(magic) == "\x50\x2a\x4d\x18": // pzstd begins with a frame to skip
		// Without concurrency the decoder starts no goroutine, and so needs no closing.
		r, err = zstd.NewReader(in, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(maxWindow))
		r = unpacker{r, "zstd"}
	case string(magic) == "\x04\x22\x4d\x18":
		r = unpacker{lz4.NewReader(in), "lz4"}
	default:
		return in, nil
	}
	return bufio.NewReaderSize(r, bufferSize), err
}
