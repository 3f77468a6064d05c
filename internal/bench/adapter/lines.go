package adapter

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"strings"

	"example.com/mcptt/internal/core/loop"
)

// maxLine is the size of the longest line, in bytes.
const maxLine = 1 << 20

// Lines reads lines without holding up a loop. It reads no more than it is
// asked for, so a flood waits in the pipe and not in memory.
type Lines struct {
	scanner *bufio.Scanner
	busy    chan struct{}
}

// NewLines returns the lines of r.
func NewLines(r io.Reader) *Lines {
	scanner := bufio.NewScanner(r)
	scanner.Buffer(nil, maxLine)
	return &Lines{scanner, make(chan struct{}, 1)}
}

// Next has the loop call got with the next line, trimmed, or with an error:
// io.EOF at the end.
func (s *Lines) Next(l *loop.Loop, got func(string, error)) {
	go func() {
		s.busy <- struct{}{}
		line, err := s.scan()
		<-s.busy
		l.Post(func() { got(line, err) })
	}()
}

// Each has the loop call got with every line, and then end.
func (s *Lines) Each(l *loop.Loop, got func(string), end func(error)) {
	s.Next(l, func(line string, err error) {
		if err != nil {
			end(err)
			return
		}
		if line != "" {
			got(line)
		}
		s.Each(l, got, end)
	})
}

func (s *Lines) scan() (string, error) {
	if s.scanner.Scan() {
		return strings.TrimSpace(strings.TrimPrefix(s.scanner.Text(), "\ufeff")), nil
	}
	switch err := s.scanner.Err(); {
	case errors.Is(err, bufio.ErrTooLong):
		return "", fmt.Errorf("a line is longer than the limit of %d bytes", maxLine)
	case err != nil:
		return "", err
	}
	return "", io.EOF
}
