package motion

import (
	"strings"
	"testing"
	"time"
)

func TestCommandWarnsOfAPathThatIsTooLong(t *testing.T) {
	t.Chdir(t.TempDir())
	for length, warns := range map[int]bool{longestPath: false, longestPath + 1: true} {
		f, err := Create(strings.Repeat("a", length))
		if err != nil {
			t.Fatal(err)
		}
		if line := f.Command(time.Unix(0, 0), 0); strings.Contains(line, "at most 99 octets") != warns || f.Close() != nil {
			t.Error(line)
		}
	}
}
