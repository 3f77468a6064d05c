package capture

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
)

// Stdin is the path that stands for standard input.
const Stdin = "-"

// A File is an open capture.
type File struct {
	*Reader
	in *source
}

// Open opens the capture at a path, or on stdin. Reading ends when ctx does.
func Open(ctx context.Context, path string, stdin io.Reader, warn func(string)) (*File, error) {
	in, err := openSource(ctx, path, stdin)
	if err != nil {
		return nil, err
	}
	r, err := NewReader(in, warn)
	if err != nil {
		in.close()
		return nil, fmt.Errorf("%s: %w", Name(path), err)
	}
	return &File{r, in}, nil
}

// Name returns a path as messages give it.
func Name(path string) string {
	if path == Stdin {
		return "standard input"
	}
	return path
}

// BeforeWaiting has flush called whenever the file is about to wait for a pipe.
func (f *File) BeforeWaiting(flush func()) {
	if f.in.piped {
		f.in.beforeRead = flush
	}
}

// Close closes the file.
func (f *File) Close() { f.in.close() }

// Rereadable returns the path of a file that can be read several times. For a
// pipe that is a temporary copy, which remove removes.
func Rereadable(ctx context.Context, path string, stdin io.Reader) (file string, remove func(), err error) {
	in, err := openSource(ctx, path, stdin)
	if err != nil {
		return "", nil, err
	}
	defer in.close()
	if !in.piped {
		return path, func() {}, nil
	}
	spool, err := os.CreateTemp("", "offnet-capture-")
	if err != nil {
		return "", nil, err
	}
	remove = func() { _ = os.Remove(spool.Name()) } // at worst it stays among the temporary files
	// Read as a capture while it is copied, so that an endless stream of something else is refused.
	r, err := NewReader(io.TeeReader(in, spool), func(string) {})
	if err == nil {
		err = r.Each(func(*Datagram) error { return nil })
	}
	if closeErr := spool.Close(); err == nil {
		err = closeErr
	}
	if err != nil {
		remove()
		return "", nil, fmt.Errorf("%s: %w", Name(path), err)
	}
	return spool.Name(), remove, nil
}

// A source is a file or a pipe whose reading a context can end.
type source struct {
	ctx        context.Context
	in         io.Reader
	piped      bool
	beforeRead func()
	close      func()
}

func openSource(ctx context.Context, path string, stdin io.Reader) (*source, error) {
	s := &source{ctx: ctx, in: stdin, piped: true, close: func() {}}
	if path != Stdin {
		f, err := os.Open(path)
		if err != nil {
			return nil, err
		}
		info, err := f.Stat()
		if err == nil && info.IsDir() {
			return nil, errors.Join(fmt.Errorf("%s is a folder; name a capture in it", path), f.Close())
		}
		s.in, s.piped = f, err != nil || !info.Mode().IsRegular()
		s.close = func() { _ = f.Close() } // it was only read
	}
	if s.piped {
		// Nothing interrupts a read of a pipe, so another goroutine does it.
		in, closeFile := s.in, s.close
		r, w := io.Pipe()
		go func() {
			_, err := io.Copy(w, in)
			w.CloseWithError(err)
		}()
		stop := context.AfterFunc(ctx, func() { w.CloseWithError(context.Cause(ctx)) })
		s.in, s.close = r, func() {
			stop()
			r.CloseWithError(nil)
			closeFile()
		}
	}
	return s, nil
}

func (s *source) Read(p []byte) (int, error) {
	if err := context.Cause(s.ctx); err != nil {
		return 0, err
	}
	if s.beforeRead != nil {
		s.beforeRead()
	}
	return s.in.Read(p)
}
