package report

import (
	"errors"
	"io"
	"os"

	"example.com/mcptt/internal/core/trace"
	"example.com/mcptt/internal/wire/capture"
)

// deciphered writes a run's capture once more, with plain packets in the place of protected ones.
type deciphered struct {
	file    *os.File
	packets *capture.Writer
}

const decipheredExt = ".deciphered.pcapng"

// record begins the file at the first opened packet, with a copy of what the capture has so far.
func (d *deciphered) record(e trace.Event, r *recording) (err error) {
	if e.Packet == nil || d.file == nil && e.Packet.Plain == nil {
		return nil
	}
	if d.file == nil {
		if d.file, err = os.Create(r.temporary + decipheredExt); err != nil {
			return err
		}
		if err = r.packets.Flush(); err != nil {
			return err
		}
		size, _ := r.captureFile.Seek(0, io.SeekCurrent) // a regular file
		if _, err = io.Copy(d.file, io.NewSectionReader(r.captureFile, 0, size)); err != nil {
			return err
		}
		if d.packets, err = capture.NewWriter(d.file, capture.DecipheredInterface); err != nil {
			return err
		}
		d.packets.Follow(r.packets)
	}
	if d.packets == nil {
		return nil // the error has been reported
	}
	plain := *e.Packet
	plain.Bytes, e.Packet = plain.Octets(), &plain
	return d.packets.Record(e)
}

func (d *deciphered) close() error {
	if d.packets != nil {
		return errors.Join(d.packets.Flush(), d.file.Close())
	} else if d.file != nil {
		return d.file.Close()
	}
	return nil
}
