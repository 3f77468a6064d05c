package speech

import (
	"bytes"
	"cmp"
	_ "embed"
	"errors"
	"fmt"
	"os"
	"strings"
	"sync"

	"example.com/mcptt/internal/core/setting"
)

const (
	// magic opens a single-channel AMR-WB file (RFC 4867 5.1).
	magic       = "#!AMR-WB\n"
	maxClipSize = 8 << 20
	builtInName = "built-in"
)

var fileKey = setting.Define("speech.file", builtInName, setting.Type[string]{
	Parse:  func(s string) (string, error) { return cmp.Or(s, builtInName), nil },
	Format: func(s string) string { return s },
}, "AMR-WB file (.awb), or .wav file for ffmpeg to encode, that every talk burst plays, over and over; built-in is a radio check")

// A Clip is the speech of a talk burst. It has a frame at least.
type Clip []Frame

//go:embed clip.awb
var builtInFile []byte

var builtIn = sync.OnceValue(func() Clip {
	clip, err := ParseFile(builtInFile)
	if err != nil {
		panic(err)
	}
	return clip
})

// last is the file that was read last, so that the UEs of a simulation share it.
var last struct {
	sync.Mutex
	info os.FileInfo
	clip Clip
}

// Load returns the clip that the settings name.
func Load(s *setting.Set) (Clip, error) {
	path := fileKey.Get(s)
	if strings.EqualFold(path, builtInName) {
		return builtIn(), nil
	}
	clip, err := readFile(path)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", fileKey.Name(), err)
	}
	return clip, nil
}

func readFile(path string) (Clip, error) {
	info, err := os.Stat(path)
	if err != nil {
		return nil, err
	}
	if !info.Mode().IsRegular() || info.Size() > maxClipSize {
		return nil, fmt.Errorf("%s is not a plain file of at most 8 MiB", path)
	}
	last.Lock()
	defer last.Unlock()
	if old := last.info; old != nil && os.SameFile(old, info) && old.ModTime().Equal(info.ModTime()) && old.Size() == info.Size() {
		return last.clip, nil
	}
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	if isWAV(data) {
		if data, err = encodeWAV(data); err != nil {
			return nil, fmt.Errorf("%s: %w", path, err)
		}
	}
	clip, err := ParseFile(data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	last.info, last.clip = info, clip
	return clip, nil
}

// ParseFile returns the frames of an .awb file, whose bits then lie in data.
// Each frame has a header of one octet: 0 | FT (4) | Q | 00.
func ParseFile(data []byte) (Clip, error) {
	rest, ok := bytes.CutPrefix(data, []byte(magic))
	switch {
	case bytes.HasPrefix(data, []byte("#!AMR\n")):
		return nil, errors.New("it is narrowband AMR, and a call needs AMR-WB")
	case !ok:
		return nil, fmt.Errorf("it is no single-channel AMR-WB file, which begins with %q", magic)
	case len(rest) == 0:
		return nil, errors.New("it holds no speech")
	}
	var clip Clip
	for len(rest) > 0 {
		f := frameOf(rest[0])
		if frameBits[f.Type] < 0 {
			return nil, fmt.Errorf("frame %d has the reserved type %d", len(clip)+1, f.Type)
		}
		end := 1 + (frameBits[f.Type]+7)/8
		if end > len(rest) {
			return nil, fmt.Errorf("frame %d is cut short", len(clip)+1)
		}
		f.Bits, rest = rest[1:end], rest[end:]
		clip = append(clip, f)
	}
	return clip, nil
}

// appendStored appends a frame as a file holds it.
func appendStored(b []byte, f Frame) []byte { return append(append(b, f.entry()), f.Bits...) }
