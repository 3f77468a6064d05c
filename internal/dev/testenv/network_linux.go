package testenv

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"
	"testing"

	"golang.org/x/sys/unix"
)

const insideKey = "OFFNET_TEST_NAMESPACE"

// OnLoopback runs body in a new process, in a network namespace that has only
// lo. Where namespaces are not allowed it runs body here, on the host's lo, one
// such test at a time. It must be all that the test or subtest does.
func OnLoopback(t *testing.T, body func(*testing.T)) {
	t.Helper()
	t.Parallel()
	if isolate(t, body) {
		return
	}
	lock, err := os.OpenFile(filepath.Join(os.TempDir(), "offnet-test-loopback.lock"), os.O_CREATE|os.O_RDONLY, 0o666)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = lock.Close() }) // which unlocks
	if err := unix.Flock(int(lock.Fd()), unix.LOCK_EX); err != nil {
		t.Fatal(err)
	}
	body(t)
}

// InNamespace is OnLoopback for a test that makes interfaces of its own, and so
// cannot run on the host's network.
func InNamespace(t *testing.T, body func(*testing.T)) {
	t.Helper()
	t.Parallel()
	AloneInNamespace(t, body)
}

// AloneInNamespace is InNamespace with no other test beside it, for a peer that
// needs the processor to keep up with real time.
func AloneInNamespace(t *testing.T, body func(*testing.T)) {
	t.Helper()
	if !isolate(t, body) {
		Skip(t, "network namespaces are not allowed here")
	}
}

// isolate reports whether it could run body in a namespace.
func isolate(t *testing.T, body func(*testing.T)) bool {
	t.Helper()
	if os.Getenv(insideKey) != "" {
		if err := raiseLoopback(); err != nil {
			t.Fatal(cannotRaise, err)
		}
		body(t)
		return true
	}
	levels := strings.Split(t.Name(), "/")
	for i, name := range levels {
		levels[i] = "^" + regexp.QuoteMeta(name) + "$"
	}
	cmd := exec.CommandContext(t.Context(), os.Args[0], "-test.v", "-test.timeout=5m", "-test.run="+strings.Join(levels, "/"))
	cmd.Env = append(os.Environ(), insideKey+"=1", "GORACE=atexit_sleep_ms=0")
	cmd.SysProcAttr = &syscall.SysProcAttr{
		Cloneflags:  syscall.CLONE_NEWUSER | syscall.CLONE_NEWNET | syscall.CLONE_NEWIPC,
		UidMappings: []syscall.SysProcIDMap{{HostID: os.Getuid(), Size: 1}},
		GidMappings: []syscall.SysProcIDMap{{HostID: os.Getgid(), Size: 1}},
	}
	output, err := cmd.CombinedOutput()
	// Marked, so that no tool takes the inner run's lines for the outer's.
	inner := strings.ReplaceAll("\n"+string(output), "\n", "\n| ")
	switch _, ran := errors.AsType[*exec.ExitError](err); {
	case err != nil && !ran, strings.Contains(inner, cannotRaise):
		return false
	case err != nil:
		t.Errorf("%v%s", err, inner)
	case strings.Contains(inner, "--- SKIP: "+t.Name()+" "):
		t.Skip(inner)
	case !strings.Contains(inner, "--- PASS: "+t.Name()+" "):
		t.Errorf("the test did not run%s", inner)
	}
	return true
}

// Some systems allow the namespace but give no rights in it.
const cannotRaise = "cannot bring up lo:"

func raiseLoopback() error {
	fd, err := unix.Socket(unix.AF_INET, unix.SOCK_DGRAM|unix.SOCK_CLOEXEC, 0)
	if err != nil {
		return err
	}
	request, err := unix.NewIfreq("lo")
	if err == nil {
		request.SetUint16(unix.IFF_UP)
		err = unix.IoctlIfreq(fd, unix.SIOCSIFFLAGS, request)
	}
	return errors.Join(err, unix.Close(fd))
}
