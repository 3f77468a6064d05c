package adapter

import (
	"errors"
	"io"
	"os"
	"slices"
	"strings"

	"golang.org/x/term"

	"example.com/mcptt/internal/core/loop"
	"example.com/mcptt/internal/core/text"
)

// An editor reads lines at a terminal, behind a prompt that shows the UE's
// states. What is written to it appears above the line being typed.
type editor struct {
	*term.Terminal
	screen  io.Writer
	in, out int
	saved   *term.State
	prompt  string
}

func isTerminal(stream any) bool {
	f, ok := stream.(*os.File)
	return ok && term.IsTerminal(int(f.Fd()))
}

// newEditor returns nil unless both streams are a terminal that can do it.
func newEditor(in io.Reader, out io.Writer, verbs []Verb) *editor {
	if !isTerminal(in) || !isTerminal(out) || os.Getenv("TERM") == "dumb" {
		return nil
	}
	e := &editor{screen: out, in: int(in.(*os.File).Fd()), out: int(out.(*os.File).Fd())}
	var err error
	if e.saved, err = term.MakeRaw(e.in); err != nil {
		return nil
	}
	e.Terminal = term.NewTerminal(struct {
		io.Reader
		io.Writer
	}{in, out}, "")
	e.AutoCompleteCallback = func(line string, cursor int, key rune) (string, int, bool) {
		return complete(verbs, line, cursor, key)
	}
	return e
}

// each has the loop call got with every line, and then end. Ctrl-C and Ctrl-D end the input.
func (e *editor) each(l *loop.Loop, ue Handler, got func(string), end func(error)) {
	// The window may have changed.
	if width, height, err := term.GetSize(e.out); err == nil && width > 0 {
		_ = e.SetSize(width, height) // the next write fails too
	}
	if err := e.show(ue); err != nil {
		end(err)
		return
	}
	go func() {
		line, err := e.ReadLine()
		l.Post(func() {
			if err != nil {
				end(err)
				return
			}
			if line = strings.TrimSpace(line); line != "" {
				got(line)
			}
			// From an event of its own, which never comes after quit.
			l.After(0, func() { e.each(l, ue, got, end) })
		})
	}()
}

// show brings the prompt up to date.
func (e *editor) show(ue Handler) error {
	p := prompt(ue)
	if p == e.prompt {
		return nil
	}
	e.prompt = p
	e.SetPrompt(p)
	_, err := e.Write(nil) // which draws it
	return err
}

func (e *editor) close() error {
	_, err := io.WriteString(e.screen, "\r\x1b[K") // over the prompt
	return errors.Join(err, term.Restore(e.in, e.saved))
}

// atRest are the values that a prompt need not show.
var atRest = []string{"", "Start-stop", "B1", "P0", "E1", "none"}

func prompt(ue Handler) string {
	status, err := ue.Status("")
	if err != nil {
		return "[off] > "
	}
	var states []string
	for _, k := range StatusKeys {
		switch value := k.Get(status); {
		case value == "shown":
			states = append(states, k.Name)
		case !slices.Contains(atRest, value):
			states = append(states, text.Printable(value))
		}
	}
	return "[" + strings.Join(states, ", ") + "] > "
}

// complete lengthens, on Tab, the word before the cursor as far as it is certain.
func complete(verbs []Verb, line string, cursor int, key rune) (string, int, bool) {
	if key != '\t' {
		return "", 0, false
	}
	start := strings.LastIndexByte(line[:cursor], ' ') + 1
	matches := slices.DeleteFunc(candidates(verbs, strings.Fields(line[:start])), func(c string) bool {
		return !strings.HasPrefix(c, line[start:cursor])
	})
	if len(matches) == 0 {
		return line, cursor, true
	}
	common := matches[0] + " "
	for _, m := range matches[1:] {
		for !strings.HasPrefix(m, common) {
			common = common[:len(common)-1]
		}
	}
	return line[:start] + common + line[cursor:], start + len(common), true
}

// candidates returns the words that can follow the given ones.
func candidates(verbs []Verb, before []string) []string {
	if len(before) == 0 {
		names := []string{"help", "quit"}
		for _, v := range verbs {
			names = append(names, v.Name)
		}
		return names
	}
	v, err := FindVerb(expand(before[0]))
	if err != nil || len(before) > len(v.Args) {
		return nil
	}
	return slices.Clone(v.Args[len(before)-1].Values)
}
