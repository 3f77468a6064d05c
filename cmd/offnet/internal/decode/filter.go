package decode

import (
	"regexp"
	"slices"

	"example.com/mcptt/internal/core/field"
	"example.com/mcptt/internal/core/text"
	"example.com/mcptt/internal/wire/dissect"
	"example.com/mcptt/internal/wire/speech"
)

// A Filter lets a message pass if it matches an entry of each list that has any.
// A group or user is a whole URI, or without a colon any part of one.
type Filter struct {
	Groups, Users, Messages []string
}

var sipName = regexp.MustCompile(`^(REGISTER|(re-)?INVITE|ACK|BYE|CANCEL|OPTIONS|PRACK|UPDATE|INFO|MESSAGE|REFER|SUBSCRIBE|NOTIFY|PUBLISH|\d{3} .+)$`)

// resolve gives each message name its proper spelling.
func (f *Filter) resolve() error {
	f.Messages = slices.Clone(f.Messages)
	for i, name := range f.Messages {
		if sipName.MatchString(name) {
			continue
		}
		var err error
		if text.Fold(name) == text.Fold(burstName) {
			name = speech.Protocol
		}
		if f.Messages[i], err = text.Choose("message", name, dissect.Names()); err != nil {
			return err
		}
	}
	return nil
}

func matches(wanted []string, id string) bool {
	return len(wanted) == 0 || slices.ContainsFunc(wanted, func(w string) bool { return dissect.IsNamed(id, w) })
}

func (f *Filter) passesName(name string) bool {
	return len(f.Messages) == 0 || slices.Contains(f.Messages, name)
}

func (f *Filter) passesGroup(p *dissect.Packet, named string) bool {
	return matches(f.Groups, named) || p.Media != nil && matches(f.Groups, p.Media.Group)
}

func (f *Filter) passesTalker(p *dissect.Packet, talker string) bool {
	return f.passesGroup(p, "") && matches(f.Users, talker)
}

// passes takes a message as a user's if it names the user or has the user's SSRC.
func (f *Filter) passes(p *dissect.Packet, m *field.Message, demux *dissect.Demux) bool {
	if !f.passesName(m.Name) || len(f.Groups) > 0 && !f.passesGroup(p, dissect.Text(m, "group-id")) {
		return false
	}
	return len(f.Users) == 0 || slices.ContainsFunc(m.Fields, func(v field.Field) bool {
		return dissect.NamesUser(v.Desc) && matches(f.Users, v.Text) || v.Name == "ssrc" && matches(f.Users, demux.User(uint32(v.Num)))
	})
}

// IsFiltered reports whether the filter can keep a message back.
func (f *Filter) IsFiltered() bool { return len(f.Groups)+len(f.Users)+len(f.Messages) > 0 }
