package gnss

import (
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"golang.org/x/sys/unix"
)

var baudCodes = map[int]uint32{
	4800: unix.B4800, 9600: unix.B9600, 19200: unix.B19200, 38400: unix.B38400,
	57600: unix.B57600, 115200: unix.B115200, 230400: unix.B230400,
}

const ttyFlags = os.O_RDWR | unix.O_NOCTTY | unix.O_NONBLOCK

// control runs an ioctl. File.Fd could make the file blocking.
func control(f *os.File, do func(fd int) error) error {
	raw, err := f.SyscallConn()
	if err != nil {
		return err
	}
	failed := raw.Control(func(fd uintptr) { err = do(int(fd)) })
	return errors.Join(failed, err)
}

// openTTY opens a line raw, as 8N1 with no flow control.
func openTTY(path string, baud int) (*os.File, error) {
	f, err := os.OpenFile(path, ttyFlags, 0)
	if err != nil {
		return nil, err
	}
	mode := unix.Termios{Cflag: unix.CS8 | unix.CREAD | unix.CLOCAL | baudCodes[baud]}
	mode.Cc[unix.VMIN] = 1
	if err := control(f, func(fd int) error { return unix.IoctlSetTermios(fd, unix.TCSETS, &mode) }); err != nil {
		hangUp(f)
		return nil, fmt.Errorf("%s is no serial port: %w", path, err)
	}
	return f, nil
}

func flushInput(f *os.File) error {
	return control(f, func(fd int) error { return unix.IoctlSetInt(fd, unix.TCFLSH, unix.TCIFLUSH) })
}

func openSerial(path string, baud int) (io.WriteCloser, error) { return openTTY(path, baud) }

// A pty looks like a receiver's serial port. It holds the client's side open
// too, so that clients may come and go.
type pty struct {
	ours, theirs *os.File
	link         string
}

func openPTY(link string) (io.WriteCloser, string, error) {
	ours, err := os.OpenFile("/dev/ptmx", ttyFlags, 0)
	if err != nil {
		return nil, "", err
	}
	p := &pty{ours: ours}
	var number uint32
	err = control(ours, func(fd int) (err error) {
		number, err = unix.IoctlGetUint32(fd, unix.TIOCGPTN)
		return errors.Join(err, unix.IoctlSetPointerInt(fd, unix.TIOCSPTLCK, 0))
	})
	name := fmt.Sprint("/dev/pts/", number)
	if err == nil {
		p.theirs, err = openTTY(name, baudRates[0])
	}
	if err == nil && link != "" {
		err = p.linkAs(link)
		name = link + " (" + name + ")"
	}
	if err != nil {
		hangUp(p)
		return nil, "", err
	}
	return p, name, nil
}

// linkAs replaces nothing but a link that a killed run has left.
func (p *pty) linkAs(link string) error {
	if old, err := os.Readlink(link); err == nil && strings.HasPrefix(old, "/dev/pts/") {
		if _, err := os.Stat(old); err != nil || old == p.theirs.Name() {
			_ = os.Remove(link) // else Symlink tells
		}
	}
	err := os.Symlink(p.theirs.Name(), link)
	if err == nil {
		p.link = link
	}
	return err
}

// Write first drops a client's probes, and what nobody has read: a client
// that comes later must not get old times.
func (p *pty) Write(burst []byte) (int, error) {
	if err := errors.Join(flushInput(p.ours), flushInput(p.theirs)); err != nil {
		return 0, err
	}
	return p.ours.Write(burst)
}

func (p *pty) Close() (err error) {
	if p.link != "" {
		if err = os.Remove(p.link); errors.Is(err, os.ErrNotExist) {
			err = nil
		}
	}
	hangUp(p.theirs)
	return errors.Join(err, p.ours.Close())
}
