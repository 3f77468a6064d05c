package report

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
)

// The marks in the names of files that are not a case's latest attempt.
const (
	earlierMark    = "~attempt-"
	unfinishedMark = "~unfinished-"
)

// WriteFile makes a file with what write writes. The file is replaced whole or not at all.
func WriteFile(path string, write func(io.Writer) error) error {
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		return writeInPlace(path, write) // such as /dev/stdout, which a rename would do away with
	}
	temporary := fmt.Sprintf("%s.%08x.tmp", path, rand.Uint32())
	err := writeInPlace(temporary, write)
	if err == nil {
		err = os.Rename(temporary, path)
	}
	if err != nil {
		_ = os.Remove(temporary) // it may never have been made
		if cause, ok := errors.AsType[*fs.PathError](err); ok && cause.Path == temporary {
			cause.Path = path
		}
	}
	return err
}

func writeInPlace(path string, write func(io.Writer) error) error {
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	return errors.Join(write(file), file.Close())
}

// SetAside renames the files STEM.EXT that exist to STEM~attempt-N.EXT, with the
// next N. It returns the new stem, or "" if there was no file.
func SetAside(stem string, extensions ...string) (aside string, err error) {
	extensions = slices.DeleteFunc(slices.Clone(extensions), func(ext string) bool {
		info, err := os.Lstat(stem + ext)
		return err != nil || !info.Mode().IsRegular()
	})
	if len(extensions) == 0 {
		return "", nil
	}
	files, err := os.ReadDir(filepath.Dir(stem))
	if err != nil {
		return "", err
	}
	last := 0
	for _, file := range files {
		if rest, ok := strings.CutPrefix(file.Name(), filepath.Base(stem)+earlierMark); ok {
			n, _ := strconv.Atoi(strings.TrimSuffix(rest, filepath.Ext(rest))) // 0 for a name that is not ours
			last = max(last, n)
		}
	}
	aside = fmt.Sprint(stem, earlierMark, last+1)
	for _, ext := range extensions {
		if err := os.Rename(stem+ext, aside+ext); err != nil {
			return "", err
		}
	}
	return aside, nil
}

func isFile(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.Mode().IsRegular()
}
