package gnss

import (
	"bufio"
	"cmp"
	"context"
	"fmt"
	"os"
	"time"

	"example.com/mcptt/internal/text"
)

const (
	// motionStep is fixed in gps-sdr-sim, which ignores the times in the file.
	motionStep = 100 * time.Millisecond
	// usualRows is as many as its default build reads.
	usualRows = 3000
)

// A motionFile is the input of gps-sdr-sim -x: seconds, latitude, longitude, height.
type motionFile struct {
	file *os.File
	out  *bufio.Writer
	rows int
}

func createMotion(path string) (*motionFile, error) {
	f, err := createFile(path)
	return &motionFile{file: f, out: bufio.NewWriter(f)}, err
}

// next returns the time of the next row.
func (m *motionFile) next() time.Duration { return time.Duration(m.rows) * motionStep }

func (m *motionFile) add(p Position) error {
	_, err := fmt.Fprintf(m.out, "%.1f,%.8f,%.8f,%.2f\n", m.next().Seconds(), p.Latitude, p.Longitude, p.Height)
	m.rows++
	return err
}

func (m *motionFile) close() error { return cmp.Or(m.out.Flush(), m.file.Close()) }

// command returns the command line that plays the file. Its start is in GPS time.
func (m *motionFile) command(start time.Time, leaps leapSeconds) string {
	start = start.Add(time.Duration(leaps.at(start)) * time.Second)
	line := fmt.Sprintf("gps-sdr-sim -e EPHEMERIS -x %s -t %s -d %s",
		text.ShellWord(m.file.Name()), start.Format("2006/01/02,15:04:05"), formatNumber(float64(m.next())/float64(time.Second)))
	if m.rows > usualRows {
		line += fmt.Sprintf(" # needs a build that reads %d rows; the default one reads %d", m.rows, usualRows)
	}
	return line
}

// WriteMotion runs the loop for d, and writes the track as a motion file for
// gps-sdr-sim. It returns the command line that makes the signal from it.
func (r *Reference) WriteMotion(ctx context.Context, path string, d time.Duration) (command string, err error) {
	m, err := createMotion(path)
	if err != nil {
		return "", err
	}
	start, utc := r.Elapsed(), r.Now()
	for err == nil && m.next() < d {
		if err = r.loop.RunFor(ctx, start+m.next()-r.Elapsed()); err == nil {
			err = m.add(r.Position())
		}
	}
	return m.command(utc, r.leaps), cmp.Or(err, m.close())
}

// recordMotion writes the track as it happens.
func (s *Station) recordMotion(path string, leaps leapSeconds) error {
	m, err := createMotion(path)
	if err != nil {
		return err
	}
	start := time.Now()
	utc := s.fixAt(start).utc
	s.workers.Go(func() {
		var err error
		for err == nil && s.sleep(m.next()-time.Since(start)) {
			err = m.add(s.fixAt(start.Add(m.next())).Position)
		}
		if err = cmp.Or(err, m.close()); err != nil {
			s.fail(path, err)
		} else {
			s.logf("to play the track: %s", m.command(utc, leaps))
		}
	})
	return nil
}
