package page

import (
	"html/template"
	"slices"
	"strings"

	"example.com/mcptt/internal/core/trace"
)

// The limits of a live ladder.
const (
	sectionRows  = 50
	sectionSize  = 128 << 10 // bytes of text and octets
	keptSections = 40
)

// A Live is the ladder of a trace without end. It is cut into sections, so that
// a change is small to send, and the oldest can be forgotten.
type Live struct {
	sections []*section
	next     int
}

type section struct {
	*ladder
	number  int
	changed bool
}

// A LiveSection is a stretch of a live ladder, as the script takes it. Its rows, lanes,
// bodies and checks are numbered within it, and a bar from the section before begins at -1.
type LiveSection struct {
	Number int `json:"number"`
	// Oldest is the number of the first section that is still kept.
	Oldest int `json:"oldest"`
	drawing
}

// Record is a sink for trace events. A new trace clears the ladder.
func (v *Live) Record(e trace.Event) {
	if e.Begin != nil {
		v.sections = nil
	}
	s := v.current()
	if f := e.Finding; f != nil {
		if i := slices.IndexFunc(v.sections, func(s *section) bool { return s.frames[f.Frame] != nil }); i >= 0 {
			s = v.sections[i]
		}
	}
	rows := len(s.rows)
	s.record(e)
	s.hidden, s.hiddenSize = nil, 0
	// A burst's count can be brought up to date once a second.
	const often = 50
	if p := e.Packet; p != nil && IsSpeech(p) && len(s.rows) == rows {
		s.changed = s.changed || s.bursts[flow{e.Party, p.Src, p.Dst}].packets%often == 0
	} else if e.Frame == nil {
		s.changed = true
	}
}

func (v *Live) current() *section {
	var last *section
	if n := len(v.sections); n > 0 {
		if last = v.sections[n-1]; len(last.rows) < sectionRows && last.size < sectionSize {
			return last
		}
	}
	s := &section{ladder: newLadder(), number: v.next}
	if v.next++; last != nil {
		last.changed = true
		s.continueTimers(last.ladder)
	}
	v.sections = append(slices.Delete(v.sections, 0, max(0, len(v.sections)+1-keptSections)), s)
	return s
}

func (l *ladder) continueTimers(before *ladder) {
	for key, b := range before.running {
		lane := l.lane(key.party)
		l.bars = append(l.bars, &bar{Name: b.Name, Lane: lane, Slot: b.Slot, from: &row{At: b.from.At, index: -1}, renewals: b.renewals})
		l.running[key], l.taken[lane][b.Slot], l.hearing[lane] = l.bars[len(l.bars)-1], true, before.hearing[b.Lane]
	}
}

// Changes returns the sections that have changed since the last call. They are valid until the next event.
func (v *Live) Changes() []LiveSection {
	return v.draw(func(s *section) bool {
		defer func() { s.changed = false }()
		return s.changed
	})
}

// All is Changes for a page that has no section yet.
func (v *Live) All() []LiveSection { return v.draw(func(*section) bool { return true }) }

func (v *Live) draw(wanted func(*section) bool) (drawn []LiveSection) {
	for _, s := range v.sections {
		if wanted(s) {
			drawn = append(drawn, LiveSection{s.number, v.sections[0].number, s.drawFor(false)})
		}
	}
	return drawn
}

// Parts are what another page needs to show a ladder as a report does.
type Parts struct {
	Style, Script string
	Diagram       template.HTML
	// Policy is the content security policy of the reports.
	Policy string
}

// Shared returns the parts.
func Shared() (Parts, error) {
	var diagram strings.Builder
	err := templates().ExecuteTemplate(&diagram, "diagram", nil)
	return Parts{style, script, template.HTML(diagram.String()), policy()}, err
}
