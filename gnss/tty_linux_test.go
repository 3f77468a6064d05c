package gnss

import (
	"bufio"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"golang.org/x/sys/unix"
)

func TestPTYHoldsNoOldTimes(t *testing.T) {
	link := filepath.Join(t.TempDir(), "gps0")
	must(t, os.Symlink("/dev/pts/99999", link)) // left by a killed run
	w, _, err := openPTY(link)
	must(t, err)
	if _, _, err := openPTY(link); err == nil {
		t.Error("took the link of a running feed")
	}
	for _, burst := range []string{"old\r\n", "new\r\n"} {
		_, err := w.Write([]byte(burst))
		must(t, err)
	}
	client, err := os.OpenFile(link, ttyFlags, 0)
	must(t, err)
	defer hangUp(client)
	if line := awaitLine(t, bufio.NewReader(client), ""); line != "new\r\n" {
		t.Errorf("read %q", line)
	}
	must(t, w.Close())
	if _, err := os.Lstat(link); err == nil {
		t.Error("the link is left")
	}
}

func TestSerialPort(t *testing.T) {
	t.Parallel()
	w, device, err := openPTY("")
	must(t, err)
	defer hangUp(w)
	cable := w.(*pty)
	openBench(t, "nmea=serial:"+device+"?baud=9600")
	must(t, cable.ours.SetDeadline(time.Now().Add(time.Minute)))
	if line := awaitLine(t, bufio.NewReader(cable.ours), "$GPGSA"); !strings.HasSuffix(line, "*3D\r\n") {
		t.Errorf("read %q", line)
	}
	must(t, control(cable.theirs, func(fd int) error {
		mode, err := unix.IoctlGetTermios(fd, unix.TCGETS)
		if err == nil && mode.Cflag&unix.CBAUD != unix.B9600 {
			t.Errorf("mode %o", mode.Cflag)
		}
		return err
	}))
}

func TestFailedWriteSpoilsEveryRun(t *testing.T) {
	t.Parallel()
	b := openBench(t, "nmea=file:/dev/full")
	for range 2 {
		var spoiled error
		r := b.attach()
		r.Watch(func(string) {}, func(err error) { spoiled = err })
		runUntil(t, r.loop, func() bool { return spoiled != nil })
	}
	if err := b.Close(); err == nil || !strings.Contains(err.Error(), "no space left") {
		t.Errorf("closed with %v", err)
	}
}
