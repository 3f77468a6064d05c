package adapter

import (
	"bufio"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"time"

	"example.com/mcptt/internal/core/loop"
	"example.com/mcptt/internal/core/text"
	"example.com/mcptt/internal/core/trace"
)

// exitGrace is how long an adapter gets to end after each, ever firmer, request.
const exitGrace = time.Second

// Listener takes what a device says unasked. The loop calls its functions.
type Listener struct {
	Notice func(trace.Notice)
	Stray  func(line string) // no part of the protocol
	Lost   func(error)       // no reply will come any more
}

// A Process is a Device behind an adapter program.
type Process struct {
	listener Listener
	cmd      *exec.Cmd
	pipes    []*os.File // our ends: input, output, errors
	exited   chan struct{}
	copied   chan struct{} // the adapter's standard error has ended
	lastID   int
	done     func(Reply)
}

// Start runs an adapter through the shell. What it writes to its standard
// error goes to stderr, from another goroutine.
func Start(l *loop.Loop, command string, stderr io.Writer, listener Listener) (*Process, error) {
	p := &Process{listener: listener, cmd: Shell(command), exited: make(chan struct{}), copied: make(chan struct{})}
	// Our own pipes, since those of exec.Cmd close at exit, with replies unread.
	var theirs []*os.File
	defer func() { closeAll(theirs) }()
	for i := range 3 {
		ours, other, err := os.Pipe()
		if err != nil {
			closeAll(p.pipes)
			return nil, err
		}
		if i == 0 {
			ours, other = other, ours
		}
		p.pipes, theirs = append(p.pipes, ours), append(theirs, other)
	}
	p.cmd.Stdin, p.cmd.Stdout, p.cmd.Stderr = theirs[0], theirs[1], theirs[2]
	if err := p.cmd.Start(); err != nil {
		closeAll(p.pipes)
		return nil, fmt.Errorf("starting the adapter: %w", err)
	}
	go p.copyErrors(stderr)
	go func() {
		_ = p.cmd.Wait() // the state is read from ProcessState
		close(p.exited)
		// A child of the adapter may keep the pipe open, so its end proves nothing.
		l.Post(func() {
			l.After(exitGrace/5, func() { listener.Lost(ended(p.cmd.ProcessState)) })
		})
	}()
	NewLines(p.pipes[1]).Each(l, p.take, func(err error) {
		if errors.Is(err, io.EOF) {
			l.After(exitGrace, func() { listener.Lost(errors.New("the adapter closed its standard output")) })
		} else {
			listener.Lost(fmt.Errorf("reading the adapter: %w", err))
		}
	})
	return p, nil
}

// ended explains the exit statuses by which a shell says that it could not run a command.
func ended(state *os.ProcessState) error {
	advice := map[int]string{
		126: ". The shell could not execute it: try chmod +x, or name the interpreter",
		127: ". The shell did not find it or its interpreter: check the path, and that a script has no Windows line ends",
	}
	return fmt.Errorf("the adapter ended (%s)%s", state, advice[state.ExitCode()])
}

// Do implements Device.
func (p *Process) Do(r Request, done func(Reply)) {
	p.lastID++
	p.done = done
	// A failed write means that the adapter is gone or deaf, which shows as its
	// exit or as a missing reply.
	_ = p.pipes[0].SetWriteDeadline(time.Now().Add(exitGrace))
	_ = json.NewEncoder(p.pipes[0]).Encode(struct {
		ID int `json:"id"`
		Command
	}{p.lastID, r.Command})
}

func (p *Process) take(line string) {
	var head struct {
		ID    json.Number     `json:"id"`
		OK    json.RawMessage `json:"ok"`
		Event string          `json:"event"`
	}
	// A key of the wrong type is left out and the others are still read.
	if _, syntax := errors.AsType[*json.SyntaxError](json.Unmarshal([]byte(line), &head)); syntax {
		p.listener.Stray(line)
		return
	}
	isReply := p.done != nil && head.ID.String() == fmt.Sprint(p.lastID)
	switch {
	case isReply && (string(head.OK) == "true" || string(head.OK) == "false"):
		var reply Reply
		_ = json.Unmarshal([]byte(line), &reply)
		done := p.done
		p.done = nil
		done(reply)
	case head.Event != "":
		var notice trace.Notice
		_ = json.Unmarshal([]byte(line), &notice)
		p.listener.Notice(notice)
	case isReply:
		p.listener.Lost(fmt.Errorf(`the adapter's reply has no "ok": true or false: %.200s`, text.Printable(line)))
	default:
		p.listener.Stray(line)
	}
}

func (p *Process) copyErrors(to io.Writer) {
	defer close(p.copied)
	r := bufio.NewReader(p.pipes[2])
	for {
		line, _, err := r.ReadLine()
		if err != nil {
			return
		}
		fmt.Fprintf(to, "adapter: %s\n", text.Printable(string(line)))
	}
}

// Close ends the adapter and every process that it started: by the end of its
// input if that will do, and else by signals.
func (p *Process) Close() error {
	closeAll(p.pipes[:1])
	End(p.cmd.Process, p.exited)
	within(p.copied, exitGrace/5)
	closeAll(p.pipes[1:])
	return nil
}

// End ends a command of Shell whose pipe is closed, and its children, if they do not end by themselves.
func End(p *os.Process, exited <-chan struct{}) {
	if !within(exited, exitGrace) {
		terminate(p)
		within(exited, exitGrace)
	}
	kill(p)
	within(exited, exitGrace)
}

func within(event <-chan struct{}, d time.Duration) bool {
	select {
	case <-event:
		return true
	case <-time.After(d):
		return false
	}
}

func closeAll(pipes []*os.File) {
	for _, f := range pipes {
		_ = f.Close() // a pipe holds nothing back
	}
}
