package doctor

import (
	"context"
	"errors"
	"fmt"
	"io"
	"time"

	"example.com/mcptt/internal/bench/adapter"
	"example.com/mcptt/internal/core/loop"
	"example.com/mcptt/internal/core/text"
	"example.com/mcptt/internal/core/trace"
)

// ExamineAdapter starts an adapter and asks for the status, which changes nothing on the device.
func ExamineAdapter(ctx context.Context, command string, patience time.Duration, stderr io.Writer) (findings []Finding, err error) {
	l, err := loop.Real()
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, l.Close()) }()
	var lost error
	var stray string
	process, err := adapter.Start(l, command, stderr, adapter.Listener{
		Notice: func(trace.Notice) {}, Stray: func(line string) { stray = line }, Lost: func(err error) { lost = err },
	})
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, process.Close()) }()
	var reply *adapter.Reply
	l.After(patience, func() { lost = fmt.Errorf("no reply to status within %s", text.Duration(patience)) })
	process.Do(adapter.Request{Command: adapter.Command{Do: adapter.Query}}, func(r adapter.Reply) { reply = &r })
	if err := l.Run(ctx, func() bool { return reply != nil || lost != nil }); err != nil {
		return nil, err
	}
	if reply == nil {
		return []Finding{bad("adapter", lost.Error(), "answer each request with one line of JSON that has its id and ok, and flush it")}, nil
	}
	findings = []Finding{good("adapter", "it starts and answers")}
	if stray != "" {
		findings = append(findings, bad("adapter", fmt.Sprintf("it wrote a line that is no reply or event: %.200s", stray), "write such lines to standard error"))
	}
	return append(findings, examineStatus(*reply)...), nil
}

func examineStatus(reply adapter.Reply) (findings []Finding) {
	const check = "status"
	if !reply.OK || reply.Status == (adapter.Status{}) {
		return []Finding{bad(check, fmt.Sprintf("it shows no state (%.200s), so a case that checks the display is inconclusive", reply), "switch the device on, and give at least the key call")}
	}
	for _, k := range adapter.StatusKeys {
		if _, err := k.Parse(k.Get(reply.Status)); err != nil && k.Get(reply.Status) != "" {
			findings = append(findings, bad(check, err.Error(), "give a valid value, or leave the key out"))
		}
	}
	return append(findings, good(check, fmt.Sprintf("it shows %.400s", reply.Status)))
}
