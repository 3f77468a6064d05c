package adapter

import (
	"reflect"
	"strings"
	"testing"
)

func TestHelpIsAlignedAndHasOnlyWhatApplies(t *testing.T) {
	for onNetwork, verbs := range map[bool]struct{ has, lacks string }{false: {Send, JoinChat}, true: {JoinChat, RaiseAlert}} {
		text := help(onNetwork)
		if !strings.Contains(text, " "+verbs.has+" ") || strings.Contains(text, verbs.lacks) {
			t.Errorf("want %s and no %s in\n%s", verbs.has, verbs.lacks, text)
		}
		rows := strings.Split(text, "\n")
		for _, row := range rows[:len(rows)-1] {
			if len(row) > 80 || row[9] != ' ' || row[29] != ' ' || row[30] == ' ' {
				t.Errorf("out of line: %q", row)
			}
		}
	}
}

func TestTypedSend(t *testing.T) {
	want := Command{Do: Send, Message: "Floor  Deny", Fields: map[string]string{"user-id": "sip:a@x;b=c", "reject-phrase": "a \"b\"=c\r\n", "ssrc": ""}}
	for _, line := range []string{`SEND Floor  Deny user-id=sip:a@x;b=c  reject-phrase="a \"b\"=c\r\n" ssrc=`, want.String()} {
		if got, err := ParseTyped(line); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%s gives %+v, %v", line, got, err)
		}
	}
	for line, why := range map[string]string{
		"send Floor Deny reject-phrase=Queue full": `"full" is not FIELD=VALUE`, `send Floor Deny a="b`: "is not FIELD=VALUE", `send Floor Deny a="\q"`: "backslash",
	} {
		if _, err := ParseTyped(line); err == nil || !strings.Contains(err.Error(), why) {
			t.Errorf("%s: %v", line, err)
		}
	}
}
