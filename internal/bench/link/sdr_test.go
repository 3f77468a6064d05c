package link

import (
	"fmt"
	"strings"
	"testing"

	"example.com/mcptt/internal/core/setting"
)

func settingsOf(t *testing.T, assignments string) *setting.Set {
	s := &setting.Set{}
	for a := range strings.FieldsSeq(assignments) {
		key, value, _ := strings.Cut(a, "=")
		if err := s.Set(key, value, "test"); err != nil {
			t.Fatal(err)
		}
	}
	return s
}

func TestLayer2Groups(t *testing.T) {
	for assignments, want := range map[string]string{
		"ue.other-groups=sip:b=239.1.1.1,sip:c=same sdr.group-ids=sip:b=7": "map[239.1.1.1:7 239.255.0.1:1193046]",
		"ue.other-groups=sip:b=same sdr.group-ids=sip:b=7":                 "an address of its own",
		"sdr.group-ids=sip:b=7":                                            "none of ue.other-groups",
	} {
		ids, err := layer2Groups(settingsOf(t, assignments))
		if got := fmt.Sprintf("%v %v", ids, err); !strings.Contains(got, want) {
			t.Errorf("%s: %s", assignments, got)
		}
	}
}

func TestABadPGKIsNotQuoted(t *testing.T) {
	for _, key := range []string{"c0ffee", strings.Repeat("c0ffee", 10) + "xxxx"} {
		if err := new(setting.Set).Set("sdr.pgk", key, "test"); err == nil || strings.Contains(err.Error(), "c0ffee") {
			t.Errorf("%s: %v", key, err)
		}
	}
}
