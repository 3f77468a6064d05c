package field

import (
	"encoding/json"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

func TestJSONStringReadsAsThatOfTheLibraryAndHasNoControlCharacter(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		s := rapid.String().Draw(t, "text") + string(rapid.SliceOf(rapid.Byte()).Draw(t, "octets")) + "\u202e\U000e0001"
		ours := AppendJSONString(nil, s)
		theirs, _ := json.Marshal(s)
		var got, want string
		if json.Unmarshal(ours, &got) != nil || json.Unmarshal(theirs, &want) != nil || got != want {
			t.Fatalf("%s does not read as %s", ours, theirs)
		}
		if strings.ContainsFunc(string(ours), func(r rune) bool { return !strconv.IsGraphic(r) }) {
			t.Fatalf("%q has a control character", ours)
		}
	})
}
