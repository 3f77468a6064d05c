package runner

import (
	"fmt"
	"slices"
	"strings"

	"example.com/mcptt/internal/bench/peer"
	"example.com/mcptt/scenarios/internal/script"
)

// describe returns the columns of a step's row, for a step without a text.
func describe(s *script.Step) (procedure, direction, message string) {
	switch a := s.Action.(type) {
	case *script.User:
		c := a.Verb.Command()
		for _, arg := range a.With {
			_ = a.Verb.Set(&c, arg.Name, string(arg.Value)) // a $name shows as the default
		}
		if procedure = c.Prompt(); s.By != peer.UE {
			procedure = s.By + ": " + procedure
		}
	case *script.Send:
		return "SS sends", "<--", a.Layout.Name
	case *script.Raw:
		return "SS sends raw octets", "<--", fmt.Sprintf("%d octets to the %s port", len(a.Payload), a.Channel)
	case *script.Act:
		procedure = a.Procedure
	case *script.Expect:
		return checking(s) + s.By + " sends", "-->", a.Layout.Name
	case *script.Absent:
		switch procedure = checking(s) + s.By; {
		case !a.Others:
			procedure += " sends no " + names(a.Messages)
		case a.Except == nil:
			procedure += " sends nothing else"
		default:
			procedure += " sends nothing else but " + names(a.Except)
		}
	case *script.Check:
		if procedure = checking(s) + s.By + " shows " + describeStatus(a.Wants); a.IsOptional() {
			procedure = "If shown: " + describeStatus(a.Wants)
		}
	case *script.GNSS:
		procedure = gnssProcedures[a.Event] + string(a.Step)
	case *script.Assume:
		all := make([]string, len(a.Comparisons))
		for i, c := range a.Comparisons {
			all[i] = string(c)
		}
		procedure = "The settings have " + strings.Join(all, ", ")
	case *script.Wait:
		if procedure = "Wait " + strings.ReplaceAll(string(a.For), "$", ""); string(a.For) == "$"+settleKey.Name() {
			procedure = "Give the UE time to take that in"
		} else if a.For == "" {
			procedure = s.By + " should show " + describeStatus(a.Show)
		}
	}
	return procedure, "", ""
}

func checking(s *script.Step) string {
	if s.TP == 0 {
		return ""
	}
	return "Check: "
}

func names(messages []script.Message) string {
	all := make([]string, len(messages))
	for i, m := range messages {
		all[i] = m.Layout.Name
	}
	return strings.Join(all, ", ")
}

// describeStatus says what a person at the handset should see.
func describeStatus(wants []script.StateWant) string {
	var all []string
	for _, w := range wants {
		if w.IfShown && !wants[0].IfShown {
			continue
		}
		var choices []string
		for _, shown := range w.OneOf {
			if !slices.Contains(choices, shown.Looks) {
				choices = append(choices, shown.Looks)
			}
		}
		all = append(all, strings.Join(choices, " or "))
	}
	return strings.Join(all, ", and ")
}

// called returns a party's name as it stands in a sentence.
func called(party string) string {
	if party == peer.UE {
		return "the UE"
	}
	return party
}
