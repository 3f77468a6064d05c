package live

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"

	"example.com/mcptt/internal/bench/adapter"
	"example.com/mcptt/internal/core/trace"
	"example.com/mcptt/internal/wire/speech"
)

// StartSpeaker runs a shell command, and returns a sink that gives it the samples of all speech but one party's.
func StartSpeaker(ctx context.Context, command, except string, stderr io.Writer, warn func(string)) (sink func(trace.Event), stop func(), err error) {
	theirs, ours, err := os.Pipe()
	if err != nil {
		return nil, nil, err
	}
	cmd := adapter.Shell(command)
	cmd.Stdin, cmd.Stdout, cmd.Stderr = theirs, stderr, stderr
	end, err := startSound(cmd, "the speaker", ours, theirs, warn)
	if err != nil {
		return nil, nil, err
	}
	decoder, err := speech.NewDecoder(ctx, func(samples []byte) { _, _ = ours.Write(samples) }) // the command's end is told
	if err != nil {
		end()
		return nil, nil, err
	}
	var listener speech.Listener
	sink = func(e trace.Event) {
		if frames := listener.Frames(e); e.Party != except {
			decoder.Decode(frames...)
		}
	}
	return sink, func() { end(); decoder.Close() }, nil
}

// StartMicrophone runs a shell command that writes samples in real time.
func StartMicrophone(ctx context.Context, command string, stderr io.Writer, warn func(string)) (m *speech.Microphone, stop func(), err error) {
	m = &speech.Microphone{}
	m.Switch(true)
	encoder, err := speech.NewEncoder(ctx, m.Put)
	if err != nil {
		return nil, nil, err
	}
	var end func()
	ours, theirs, err := os.Pipe()
	if err == nil {
		cmd := adapter.Shell(command)
		cmd.Stdout, cmd.Stderr = theirs, stderr
		end, err = startSound(cmd, "the microphone", ours, theirs, warn)
	}
	if err != nil {
		encoder.Close()
		return nil, nil, err
	}
	go func() {
		for {
			samples := make([]byte, speech.FrameSize)
			if _, err := io.ReadFull(ours, samples); err != nil {
				return
			}
			encoder.Encode(samples)
		}
	}()
	return m, func() { end(); encoder.Close() }, nil
}

// startSound starts a command on the two ends of a pipe, and warns if it ends before it is told to.
func startSound(cmd *exec.Cmd, name string, ours, theirs *os.File, warn func(string)) (end func(), err error) {
	if err = errors.Join(cmd.Start(), theirs.Close()); err != nil {
		return nil, errors.Join(err, ours.Close())
	}
	told, ended := make(chan struct{}), make(chan struct{})
	go func() {
		defer close(ended)
		_ = cmd.Wait() // the state is read from ProcessState
		select {
		case <-told:
		default:
			warn(fmt.Sprintf("the command of %s has ended (%s)", name, cmd.ProcessState))
		}
	}()
	return func() {
		close(told)
		_ = ours.Close() // nothing waits in it that could still be used
		adapter.End(cmd.Process, ended)
	}, nil
}
