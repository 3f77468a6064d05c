//go:build !unix

package adapter

import (
	"os"
	"os/exec"
)

// Shell returns a shell command.
func Shell(command string) *exec.Cmd { return exec.Command("cmd", "/C", command) }

func terminate(p *os.Process) { kill(p) }

// kill fails only when the process is gone, which is what it is for.
func kill(p *os.Process) { _ = p.Kill() }
