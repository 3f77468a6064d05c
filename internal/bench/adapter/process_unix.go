//go:build unix

package adapter

import (
	"os"
	"os/exec"
	"syscall"
)

// Shell returns a shell command with a process group of its own, so that its children end with it.
func Shell(command string) *exec.Cmd {
	cmd := exec.Command("sh", "-c", command)
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	return cmd
}

// Signals fail only when the group is gone, which is what they are for.

func terminate(p *os.Process) { _ = syscall.Kill(-p.Pid, syscall.SIGTERM) }

func kill(p *os.Process) { _ = syscall.Kill(-p.Pid, syscall.SIGKILL) }
