package speech

import (
	"encoding/binary"
	"fmt"
	"math"
	"net/netip"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/pion/rtp"

	"example.com/mcptt/floorarb/mcpt"
	"example.com/mcptt/internal/core/setting"
	"example.com/mcptt/internal/core/trace"
	"example.com/mcptt/internal/dev/testenv"
)

// numbered returns a frame that can be told from the others.
func numbered(n int) Frame {
	return Frame{Type: 2, Bits: append([]byte{byte(n)}, make([]byte, 31)...)}
}

func TestMicrophoneEvensOutAndDoesNotLag(t *testing.T) {
	var m Microphone
	var put int
	step := func(frames int, first bool, taken int, want string) {
		t.Helper()
		for range frames {
			put++
			m.Put(numbered(put))
		}
		var got []string
		for i := range taken {
			f := m.next(first && i == 0)
			if got = append(got, fmt.Sprint(f.Bits[0])); slices.Equal(f.Bits, builtIn()[len(builtIn())-1].Bits) {
				got[i] = "-"
			}
		}
		if strings.Join(got, " ") != want {
			t.Errorf("it gives %q, want %s", got, want)
		}
	}
	step(3, true, 1, "-")
	step(1, false, 5, "1 2 3 4 -")
	step(1, false, 1, "-")
	step(95, false, 2, "86 87")
	step(0, true, 2, "97 98")
	m.Switch(true)
	step(0, false, 1, "-")
}

func TestListenerPlaysOneTalkerInOrder(t *testing.T) {
	var l Listener
	now := time.Unix(0, 0)
	var played []byte
	hear := func(datagram []byte, err error) {
		if err != nil {
			t.Fatal(err)
		}
		now = now.Add(FrameTime)
		for _, f := range l.Frames(trace.Event{Time: now, Packet: &trace.Packet{Dst: netip.MustParseAddrPort("239.255.0.1:31000"), Bytes: datagram}}) {
			played = append(played, f.Bits[0])
		}
	}
	talk := func(ssrc uint32, numbers ...int) {
		for _, n := range numbers {
			hear(rtp.Packet{Header: rtp.Header{Version: 2, PayloadType: 99, SSRC: ssrc, SequenceNumber: uint16(n - 2)}, Payload: AppendPayload(nil, numbered(n), false)}.Marshal())
		}
	}
	talk(1, 1, 2, 2, 4, 3)
	talk(2, 50)
	hear((&mcpt.Message{Type: mcpt.Release, SSRC: 1}).MarshalBinary())
	talk(2, 51)
	now = now.Add(time.Second)
	talk(1, 5)
	if want := []byte{1, 2, 4, 51, 5}; !slices.Equal(played, want) {
		t.Errorf("it plays %d, want %d", played, want)
	}
}

func loudness(samples []byte) float64 {
	var power float64
	for pair := range slices.Chunk(samples, 2) {
		power += math.Pow(float64(int16(binary.LittleEndian.Uint16(pair)))/32768, 2)
	}
	return math.Sqrt(power / float64(len(samples)/2))
}

// Each frame must come back before much more is put in, or the speech would lag.
func TestSlowLiveSpeechThroughFFmpeg(t *testing.T) {
	testenv.Need(t, "ffmpeg")
	heard := make(chan []byte, 100)
	decoder, err := NewDecoder(t.Context(), func(samples []byte) { heard <- samples })
	if err != nil {
		t.Fatal(err)
	}
	defer decoder.Close()
	encoder, err := NewEncoder(t.Context(), func(f Frame) { decoder.Decode(Frame{Type: 9, Bits: make([]byte, 5)}, f) })
	if err != nil {
		testenv.Skip(t, err.Error())
	}
	const lag = 4
	var last []byte
	for frame := range 30 {
		var tone []byte
		for i := range FrameSize / 2 {
			tone = binary.LittleEndian.AppendUint16(tone, uint16(int16(8192*math.Sin(2*math.Pi*500*float64(i)/clockRate))))
		}
		if encoder.Encode(tone); frame >= lag {
			select {
			case last = <-heard:
			case <-time.After(time.Minute):
				t.Fatalf("nothing comes back after frame %d: %v, %v", frame, encoder.Err(), decoder.Err())
			}
		}
	}
	if got := loudness(last); got < 0.1 || got > 0.25 {
		t.Errorf("a tone of 0.18 comes back as %.3f", got)
	}
	silence := builtIn()[len(builtIn())-1]
	if encoder.Close(); encoder.Err() == nil {
		t.Fatal("a closed encoder has no error")
	}
	for range 20 {
		decoder.Decode(silence)
		last = <-heard
	}
	if got := loudness(last); got > 0.003 {
		t.Errorf("what a microphone gives for silence has a loudness of %.4f", got)
	}
}

func loadFile(path string) (Clip, error) {
	var s setting.Set
	if err := s.Set(fileKey.Name(), path, "test"); err != nil {
		return nil, err
	}
	return Load(&s)
}

func TestSlowAWAVFileAsTheClip(t *testing.T) {
	testenv.Need(t, "ffmpeg")
	if err := CanEncode(t.Context()); err != nil {
		testenv.Skip(t, err.Error())
	}
	dir := t.TempDir()
	good, long, bad := filepath.Join(dir, "good.wav"), filepath.Join(dir, "long.wav"), filepath.Join(dir, "bad.wav")
	testenv.Output(t, "ffmpeg", "-f", "lavfi", "-i", "sine=d=1:r=44100", "-ac", "2", good)
	testenv.Output(t, "ffmpeg", "-f", "lavfi", "-i", "sine=10:d=200:r=1000", long)
	if clip, err := loadFile(good); err != nil || len(clip) < 50 || len(clip) > 52 || clip[0].Type != 2 {
		t.Errorf("a second gives %d frames, %v", len(clip), err)
	}
	if err := os.WriteFile(bad, []byte("RIFF....WAVEjunk"), 0o666); err != nil {
		t.Fatal(err)
	}
	for path, why := range map[string]string{long: "longer than the limit", bad: "bad.wav: ffmpeg: "} {
		if _, err := loadFile(path); err == nil || !strings.Contains(err.Error(), why) {
			t.Errorf("%s: %v", path, err)
		}
	}
}

func TestWithoutFFmpegTheErrorSaysWhatToInstall(t *testing.T) {
	dir := t.TempDir()
	t.Setenv("PATH", dir)
	wav := filepath.Join(dir, "a.wav")
	if err := os.WriteFile(wav, []byte("RIFF....WAVE"), 0o666); err != nil {
		t.Fatal(err)
	}
	_, noDecoder := NewDecoder(t.Context(), nil)
	_, noClip := loadFile(wav)
	for _, err := range []error{noDecoder, noClip} {
		if err == nil || !strings.Contains(err.Error(), "install ffmpeg and libavcodec-extra") {
			t.Error(err)
		}
	}
	if err := os.WriteFile(filepath.Join(dir, "ffmpeg"), []byte("#!/bin/sh\necho ' A..... aac'\n"), 0o777); err != nil {
		t.Fatal(err)
	}
	if _, err := NewEncoder(t.Context(), nil); err == nil || !strings.Contains(err.Error(), "no AMR-WB encoder") {
		t.Error(err)
	}
}
