package adapter

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"example.com/mcptt/internal/core/loop"
	"example.com/mcptt/internal/core/text"
	"example.com/mcptt/internal/core/trace"
)

// A Server lets a program or a person drive a UE through lines of text.
type Server struct {
	Out       io.Writer
	JSON      bool    // the adapter protocol, not typed commands
	OnNetwork bool    // the UE is the on-network client, which has other commands
	editor    *editor // set while a person types at a terminal
	over      bool
	err       error
}

// Serve runs the loop and answers commands until they end.
func (s *Server) Serve(ctx context.Context, l *loop.Loop, ue Handler, commands io.Reader) (err error) {
	answer := s.answerTyped
	if s.JSON {
		answer = s.answerJSON
	}
	got := func(line string) { answer(ue, line) }
	end := func(err error) {
		if s.over = true; !errors.Is(err, io.EOF) {
			s.err = err
		}
	}
	if !s.JSON {
		s.editor = newEditor(commands, s.Out, verbs(s.OnNetwork))
	}
	if s.editor == nil {
		NewLines(commands).Each(l, got, end)
	} else {
		defer func() { err, s.editor = errors.Join(err, s.editor.close()), nil }()
		s.editor.each(l, ue, got, end)
	}
	err = l.Run(ctx, func() bool {
		// A timer changes the state with no word to the user.
		if s.editor != nil && s.err == nil && !s.over {
			s.err = s.editor.show(ue)
		}
		return s.over || s.err != nil
	})
	if err != nil {
		return err
	}
	return s.err
}

// Beside returns a writer for whole lines to w that, at a terminal, do not
// garble the line being typed. It belongs to the loop.
func (s *Server) Beside(w io.Writer) io.Writer { return promptWriter{s, w, isTerminal(w)} }

type promptWriter struct {
	server   *Server
	out      io.Writer
	terminal bool
}

func (b promptWriter) Write(lines []byte) (int, error) {
	if e := b.server.editor; e != nil && b.terminal {
		return e.Write(lines)
	}
	return b.out.Write(lines)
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
	case "help", "h", "?":
		s.println(help(s.OnNetwork))
		return
	case "quit", "q", "exit":
		s.over = true
		return
	}
	if c, err := ParseTyped(expand(line)); err != nil {
		s.println(err.Error() + " (type help for the commands)")
	} else {
		s.println(Answer(ue, c).String())
	}
}

// shortNames are what a person may type in place of a verb.
var shortNames = map[string]string{
	PowerOn: "on", PowerOff: "off", Query: "s", Configure: "set",
	StartCall: "call", StartPrivateCall: "private", AcceptCall: "accept", RejectCall: "reject", ReleaseCall: "leave",
	UpgradeCall: "up", DowngradeCall: "down", RaiseAlert: "alert", CancelAlert: "cancel",
	PTTPress: "p", PTTRelease: "r", QueuePosition: "queue", Withdraw: "withdraw",
}

func expand(line string) string {
	word := strings.Fields(line)[0]
	for verb, short := range shortNames {
		if text.Fold(word) == short {
			return verb + strings.TrimPrefix(line, word)
		}
	}
	return line
}

// verbs returns the commands that apply to a client, or else to an off-network UE.
func verbs(onNetwork bool) []Verb {
	others := []string{Register, JoinChat, StartVideoCall}
	if onNetwork {
		others = []string{StartPrivateCall, UpgradeCall, DowngradeCall, RaiseAlert, CancelAlert, GNSS, Send}
	}
	return slices.DeleteFunc(append(slices.Clone(Verbs), sendVerb), func(v Verb) bool { return slices.Contains(others, v.Name) })
}

// help has three columns within 80 characters. The arguments and a long description go on below.
func help(onNetwork bool) string {
	const width = 50
	var b strings.Builder
	row := func(short, name, about string) { fmt.Fprintf(&b, "%-9s %-19s %s\n", short, name, about) }
	row("Short", "Command", "Meaning, and arguments")
	for _, v := range verbs(onNetwork) {
		short, name := shortNames[v.Name], v.Name
		for _, part := range []string{v.Command().Prompt(), strings.TrimPrefix(v.Usage(), v.Name)} {
			for words := strings.Fields(part); len(words) > 0; short, name = "", "" {
				n := 1
				for n < len(words) && len(strings.Join(words[:n+1], " ")) <= width {
					n++
				}
				row(short, name, strings.Join(words[:n], " "))
				words = words[n:]
			}
		}
	}
	row("q", "quit", "End this UE")
	return b.String() + "The first of a list of values is the default. At a terminal, Tab completes."
}

func (s *Server) encode(v any) {
	if s.err == nil {
		s.err = json.NewEncoder(s.Out).Encode(v)
	}
}

func (s *Server) println(line string) {
	if s.err == nil {
		_, s.err = fmt.Fprintln(s.Beside(s.Out), line)
	}
}
