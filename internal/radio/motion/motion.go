// Package motion writes the input of gps-sdr-sim -x: rows of seconds, latitude, longitude and height.
package motion

import (
	"bufio"
	"cmp"
	"fmt"
	"os"
	"strconv"
	"syscall"
	"time"

	"example.com/mcptt/internal/core/text"
)

const (
	// step is fixed in gps-sdr-sim, which ignores the times in the file.
	step = 100 * time.Millisecond
	// Usual is all that its default build reads.
	Usual = 3000 * step
	// longestPath is what fits the buffer that it copies a path into, unchecked.
	longestPath = 99
)

// A File is a motion file that is being written.
type File struct {
	file *os.File
	out  *bufio.Writer
	rows int
}

// Create replaces a file. It does not wait for a named pipe to get a reader.
func Create(path string) (*File, error) {
	f, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_TRUNC|syscall.O_NONBLOCK, 0o666)
	if err != nil {
		return nil, err
	}
	return &File{file: f, out: bufio.NewWriter(f)}, nil
}

// Next returns the time of the next row.
func (f *File) Next() time.Duration { return time.Duration(f.rows) * step }

// Add writes the next row.
func (f *File) Add(latitude, longitude, height float64) error {
	_, err := fmt.Fprintf(f.out, "%.1f,%.8f,%.8f,%.2f\n", f.Next().Seconds(), latitude, longitude, height)
	f.rows++
	return err
}

// Close writes what is held.
func (f *File) Close() error { return cmp.Or(f.out.Flush(), f.file.Close()) }

// Command returns the command line that plays the file from a UTC on. It names that in GPS time,
// and with -T, which moves the ephemerides there. With -t, a start after the day's last
// full set of them has one satellite, and so no fix.
func (f *File) Command(start time.Time, leapSeconds int) string {
	start = start.Add(time.Duration(leapSeconds) * time.Second)
	line := fmt.Sprintf("gps-sdr-sim -e EPHEMERIS -x %s -T %s -d %s", text.ShellWord(f.file.Name()),
		start.Format("2006/01/02,15:04:05"), strconv.FormatFloat(float64(f.Next())/float64(time.Second), 'f', -1, 64))
	if f.Next() > Usual {
		line += fmt.Sprintf(" # needs a build that reads %d rows; the default one reads %d", f.rows, int(Usual/step))
	}
	if len(f.file.Name()) > longestPath {
		line += fmt.Sprintf(" # first move the file: gps-sdr-sim takes a path of at most %d octets", longestPath)
	}
	return line
}
