package adapter

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strings"
	"text/tabwriter"

	"example.com/mcptt/internal/loop"
	"example.com/mcptt/internal/text"
	"example.com/mcptt/internal/trace"
)

// A Server lets a program or a person drive a UE through lines of text.
type Server struct {
	Out  io.Writer
	JSON bool // the adapter protocol, not typed commands
	over bool
	err  error
}

// Serve runs the loop and answers commands until they end.
func (s *Server) Serve(ctx context.Context, l *loop.Loop, ue Handler, commands io.Reader) error {
	answer := s.answerTyped
	if s.JSON {
		answer = s.answerJSON
	}
	NewLines(commands).Each(l, func(line string) { answer(ue, line) }, func(err error) {
		if s.over = true; !errors.Is(err, io.EOF) {
			s.err = err
		}
	})
	if err := l.Run(ctx, func() bool { return s.over || s.err != nil }); err != nil {
		return err
	}
	return s.err
}

// Notify passes on what the UE tells its user.
func (s *Server) Notify(n trace.Notice) {
	if s.JSON {
		s.encode(n)
	} else {
		s.println("* " + Describe(n))
	}
}

// Describe returns a notice as a line that is safe to print.
func Describe(n trace.Notice) string {
	words := []string{n.Event}
	for _, detail := range []string{n.CallType, n.User, n.Detail} {
		if detail != "" {
			words = append(words, detail)
		}
	}
	if n.Group != "" {
		words = append(words, "("+n.Group+")")
	}
	return text.Printable(strings.Join(words, " "))
}

func (s *Server) answerJSON(ue Handler, line string) {
	var request struct {
		ID json.RawMessage `json:"id"`
		Command
	}
	var reply Reply
	if err := json.Unmarshal([]byte(line), &request); err != nil {
		reply.Error = "not a command: " + err.Error()
	} else {
		reply = Answer(ue, request.Command)
	}
	s.encode(struct {
		ID json.RawMessage `json:"id,omitempty"`
		Reply
	}{request.ID, reply})
}

func (s *Server) answerTyped(ue Handler, line string) {
	switch text.Fold(line) {
	case "help", "?":
		s.println(help())
		return
	case "quit", "exit":
		s.over = true
		return
	}
	if c, err := ParseTyped(line); err != nil {
		s.println(err.Error() + " (type help for the commands)")
	} else {
		s.println(Answer(ue, c).String())
	}
}

func help() string {
	var b strings.Builder
	w := tabwriter.NewWriter(&b, 0, 0, 2, ' ', 0)
	for _, v := range Verbs {
		fmt.Fprintf(w, "%s\t%s\n", v.Usage(), v.Command().Prompt())
	}
	fmt.Fprint(w, "quit\tEnd this UE")
	_ = w.Flush() // a Builder cannot fail
	return b.String()
}

func (s *Server) encode(v any) {
	if s.err == nil {
		s.err = json.NewEncoder(s.Out).Encode(v)
	}
}

func (s *Server) println(line string) {
	if s.err == nil {
		_, s.err = fmt.Fprintln(s.Out, line)
	}
}
