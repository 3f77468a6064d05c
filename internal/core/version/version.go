// Package version names the build.
package version

import (
	"cmp"
	"runtime/debug"
)

// Release is the number of the release that this source is, or leads to.
const Release = "0.1.0"

// commit is set by the Makefile, with -ldflags -X.
var commit string

// Commit returns the commit that was built, or "" if the build did not record it.
func Commit() string {
	var recorded, modified string
	if info, ok := debug.ReadBuildInfo(); ok {
		for _, s := range info.Settings {
			if s.Key == "vcs.revision" {
				recorded = s.Value[:min(len(s.Value), 12)]
			} else if s.Key == "vcs.modified" && s.Value == "true" {
				modified = "-dirty"
			}
		}
	}
	return cmp.Or(commit, recorded+modified)
}

// String returns the release with the commit, as in "0.1.0+1a2b3c4d5e6f".
func String() string {
	if c := Commit(); c != "" {
		return Release + "+" + c
	}
	return Release
}
