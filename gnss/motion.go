package gnss

import (
	"cmp"
	"time"

	"example.com/mcptt/internal/radio/motion"
)

// recordMotion writes the track as it happens.
func (s *Station) recordMotion(path string, leaps leapSeconds) error {
	file, err := motion.Create(path)
	if err != nil {
		return err
	}
	start := time.Now()
	utc := s.fixAt(start).utc
	s.workers.Go(func() {
		var err error
		for err == nil && s.sleep(file.Next()-time.Since(start)) {
			f := s.fixAt(start.Add(file.Next()))
			err = file.Add(f.Latitude, f.Longitude, f.Height)
		}
		if err = cmp.Or(err, file.Close()); err != nil {
			s.fail(path, err)
		} else {
			s.logf("to play the track: %s", file.Command(utc, leaps.at(utc)))
		}
	})
	return nil
}
