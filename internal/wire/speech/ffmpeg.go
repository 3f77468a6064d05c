package speech

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os/exec"
	"slices"
	"strings"
	"time"
)

// The user's ffmpeg is the codec, so that offnet needs no C library.

// FrameSize is the length of one frame's samples, which are mono, 16 kHz, and of 16 bits with the low octet first.
const FrameSize = 2 * int(clockRate*FrameTime/time.Second)

const encoderName = "libvo_amrwbenc"

var (
	errNoFFmpeg  = errors.New("ffmpeg is not installed; on Debian and Ubuntu, install ffmpeg and libavcodec-extra")
	errNoEncoder = errors.New("this ffmpeg has no AMR-WB encoder (" + encoderName + "); on Debian and Ubuntu, install libavcodec-extra")

	asSamples = strings.Fields("-f s16le -ar 16000 -ac 1")
	asFrames  = strings.Fields("-ar 16000 -ac 1 -c:a " + encoderName + " -b:a 12650 -f amr")
	// Without these, ffmpeg reads seconds ahead to learn the format, and buffers its output.
	promptIn, promptOut = strings.Fields("-probesize 32 -analyzeduration 0"), strings.Fields("-flush_packets 1 pipe:1")
)

func ffmpeg(ctx context.Context, args ...[]string) (*exec.Cmd, *lastLine) {
	cmd, complaint := exec.CommandContext(ctx, "ffmpeg", slices.Concat([]string{"-nostdin", "-v", "error"}, slices.Concat(args...))...), &lastLine{}
	cmd.Stderr, cmd.WaitDelay = complaint, time.Second
	return cmd, complaint
}

// A lastLine keeps the end of what a program complains of.
type lastLine struct{ text string }

func (l *lastLine) Write(b []byte) (int, error) {
	if line := bytes.TrimSpace(b); len(line) > 0 {
		l.text = fmt.Sprintf("%.200s", line[bytes.LastIndexByte(line, '\n')+1:])
	}
	return len(b), nil
}

func (l *lastLine) explain(err error) error {
	switch {
	case errors.Is(err, exec.ErrNotFound):
		return errNoFFmpeg
	case l.text != "":
		return errors.New("ffmpeg: " + l.text)
	case err == nil:
		return errors.New("ffmpeg has ended")
	}
	return fmt.Errorf("ffmpeg: %w", err)
}

// CanEncode returns nil, or an error that says what to install.
func CanEncode(ctx context.Context) error {
	cmd, complaint := ffmpeg(ctx, []string{"-encoders"})
	list, err := cmd.Output()
	if err != nil {
		return complaint.explain(err)
	} else if !bytes.Contains(list, []byte(encoderName)) {
		return errNoEncoder
	}
	return nil
}

func isWAV(data []byte) bool {
	return len(data) >= 12 && string(data[:4]) == "RIFF" && string(data[8:12]) == "WAVE"
}

// encodeWAV returns a .wav file as an .awb file.
func encodeWAV(wav []byte) ([]byte, error) {
	const longest = 180 // seconds; a header can claim a rate that makes hours of a small file
	ctx := context.Background()
	if err := CanEncode(ctx); err != nil {
		return nil, fmt.Errorf("a .wav file must be encoded, but %w", err)
	}
	cmd, complaint := ffmpeg(ctx, []string{"-f", "wav", "-i", "pipe:0", "-t", fmt.Sprint(longest + 1)}, asFrames, promptOut)
	cmd.Stdin = bytes.NewReader(wav)
	awb, err := cmd.Output()
	if err != nil {
		return nil, complaint.explain(err)
	}
	if clip, _ := ParseFile(awb); time.Duration(len(clip))*FrameTime > longest*time.Second { // the caller reports a flaw
		return nil, fmt.Errorf("it is longer than the limit of %d s", longest)
	}
	return awb, nil
}

// A filter is an ffmpeg that converts as it is fed.
type filter struct {
	input chan []byte
	stop  context.CancelFunc
	ended chan struct{}
	err   error // set before ended is closed
}

// backlog is how many pieces may wait for ffmpeg: of frames, two seconds.
const backlog = 100

// startFilter has a goroutine call read until that fails.
func startFilter(ctx context.Context, from, to []string, read func(*bufio.Reader) error) (*filter, error) {
	f := &filter{input: make(chan []byte, backlog), ended: make(chan struct{})}
	ctx, f.stop = context.WithCancel(ctx)
	cmd, complaint := ffmpeg(ctx, promptIn, from, []string{"-i", "pipe:0"}, to, promptOut)
	in, inErr := cmd.StdinPipe()
	out, outErr := cmd.StdoutPipe()
	err := errors.Join(inErr, outErr)
	if err == nil {
		err = cmd.Start()
	}
	if err != nil {
		f.stop()
		return nil, complaint.explain(err)
	}
	go func() {
		for {
			select {
			case piece := <-f.input:
				_, _ = in.Write(piece) // Wait tells why it has ended
			case <-f.ended:
				return
			}
		}
	}()
	go func() {
		defer close(f.ended)
		for r := bufio.NewReader(out); read(r) == nil; {
			continue
		}
		f.stop()
		f.err = complaint.explain(cmd.Wait())
	}()
	return f, nil
}

// feed never blocks: speech that ffmpeg has no time for is lost.
func (f *filter) feed(piece []byte) {
	select {
	case f.input <- piece:
	default:
	}
}

// Err says why ffmpeg has ended, or returns nil while it runs.
func (f *filter) Err() error {
	select {
	case <-f.ended:
		return f.err
	default:
		return nil
	}
}

// Close ends ffmpeg, and waits for that.
func (f *filter) Close() {
	f.stop()
	<-f.ended
}

// A Decoder turns frames into samples as they come.
type Decoder struct{ *filter }

// NewDecoder starts a decoder, whose goroutine calls play with the samples of each frame.
func NewDecoder(ctx context.Context, play func(samples []byte)) (*Decoder, error) {
	f, err := startFilter(ctx, []string{"-f", "amr"}, asSamples, func(r *bufio.Reader) error {
		samples := make([]byte, FrameSize)
		_, err := io.ReadFull(r, samples)
		if err == nil {
			play(samples)
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	f.feed([]byte(magic))
	return &Decoder{f}, nil
}

// Decode takes frames, and does not block. It leaves out comfort noise, which ffmpeg cannot decode.
func (d *Decoder) Decode(frames ...Frame) {
	const lastMode = 8
	for _, f := range frames {
		if f.Type <= lastMode {
			d.feed(appendStored(nil, f))
		}
	}
}

// An Encoder turns samples into frames as they come, at 12.65 kbit/s.
type Encoder struct{ *filter }

// NewEncoder starts an encoder, whose goroutine calls got with each frame.
func NewEncoder(ctx context.Context, got func(Frame)) (*Encoder, error) {
	if err := CanEncode(ctx); err != nil {
		return nil, err
	}
	header := len(magic)
	f, err := startFilter(ctx, asSamples, asFrames, func(r *bufio.Reader) error {
		if _, err := r.Discard(header); err != nil {
			return err
		}
		header = 0
		entry, err := r.ReadByte()
		if err != nil {
			return err
		}
		frame := frameOf(entry)
		frame.Bits = make([]byte, (max(0, frameBits[frame.Type])+7)/8)
		if _, err = io.ReadFull(r, frame.Bits); err == nil {
			got(frame)
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	return &Encoder{f}, nil
}

// Encode takes whole samples, which it keeps, and does not block.
func (e *Encoder) Encode(samples []byte) { e.feed(samples[:len(samples)&^1]) }
