package ss

import (
	"net/netip"
	"slices"
	"strings"

	"example.com/mcptt/internal/core/field"
	"example.com/mcptt/internal/wire/mcsip"
	"example.com/mcptt/internal/wire/sdp"
)

func is(text string) field.Pattern {
	return (&field.Desc{Kind: field.Text}).Equal(mcsip.Texts(text))
}

func sameURI(uri string) field.Pattern {
	return field.Pattern{Text: uri, Match: func(v []field.Value) bool { return len(v) == 1 && mcsip.SameURI(v[0].Text, uri) }}
}

// including wants these tokens, among any others.
func including(tokens ...string) field.Pattern {
	return field.Pattern{Text: strings.Join(tokens, " and "), Match: func(values []field.Value) bool {
		return !slices.ContainsFunc(tokens, func(token string) bool {
			return !slices.ContainsFunc(values, func(v field.Value) bool { return strings.EqualFold(v.Text, token) })
		})
	}}
}

// listing wants a token in a header whose values have commas between them.
func listing(token string) field.Pattern {
	return field.Pattern{Text: token, Match: func(v []field.Value) bool {
		return len(v) == 1 && mcsip.Contains(strings.Fields(strings.ReplaceAll(v[0].Text, ",", " ")), token)
	}}
}

var unicast = field.Pattern{Text: "a unicast address", Match: func(v []field.Value) bool {
	if len(v) != 1 {
		return false
	}
	a, err := netip.ParseAddrPort(v[0].Text) // what is no address is a host name
	return err != nil || !a.Addr().IsUnspecified() && !a.Addr().IsMulticast()
}}

func number[T ~uint8 | ~uint32 | int](n T) field.Pattern {
	return (&field.Desc{}).Equal(field.OneNum(n))
}

// withBits wants an indicator in which the bits of the mask are as given.
func withBits(text string, mask, bits uint64) field.Pattern {
	return field.Pattern{Text: text, Match: func(v []field.Value) bool { return len(v) == 1 && v[0].Num&mask == bits }}
}

var sdpFirst = field.Pattern{Text: "the SDP first", Match: func(v []field.Value) bool {
	return slices.Index(v, field.Value{Text: "application/sdp"}) <= 0
}}

// answering wants the fmtp parameters that answer an offer: its priority, and none
// that it lacks. TS 24.379 6.2.2 has the SSRC option in every answer, so that may come.
func answering(offer *sdp.Media, ssrcOption string) field.Pattern {
	priority, hasPriority := offer.Option(sdp.Priority)
	text := "only offered parameters"
	if hasPriority {
		text = sdp.Priority + "=" + priority + " and " + text
	}
	return field.Pattern{Text: text, Match: func(v []field.Value) bool {
		answer := &sdp.Media{}
		if len(v) == 1 {
			answer.Options = strings.Split(v[0].Text, ";")
		}
		returned, _ := answer.Option(sdp.Priority)
		return returned == priority && !slices.ContainsFunc(answer.Options, func(option string) bool {
			name, _, _ := strings.Cut(option, "=")
			return !offer.Has(name) && !strings.EqualFold(name, ssrcOption)
		})
	}}
}
