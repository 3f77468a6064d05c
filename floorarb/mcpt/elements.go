package mcpt

import "example.com/mcptt/internal/core/field"

// An element is the one description of a field on the wire: its parts, then
// spare octets.
type element struct {
	id    uint8
	parts []*part
	spare int
}

// A part is one named value. The index counts the entries of the queue, and
// is 0 elsewhere.
type part struct {
	field.Desc
	get func(m *Message, index int) (field.Value, bool)
	set func(m *Message, index int, v field.Value)
}

const ssrcID, lastID = 14, 20

// The fields of TS 24.380 clause 8.2.3.
var (
	priority = &element{0, []*part{number("floor-priority", "Floor Priority", 1, func(m *Message) *Optional[uint8] { return &m.Priority })}, 1}
	duration = &element{1, []*part{number("duration", "Duration", 2, func(m *Message) *Optional[uint16] { return &m.Duration })}, 0}
	cause    = &element{2, []*part{
		number("reject-cause", "Reject Cause", 2, func(m *Message) *Optional[Cause] { return &m.Cause }),
		text("reject-phrase", "Reject Phrase", func(m *Message) *string { return &m.Phrase }),
	}, 0}
	grantedParty = &element{4, []*part{text("granted-party", "Granted Party's Identity", func(m *Message) *string { return &m.GrantedParty })}, 0}
	permission   = &element{5, []*part{number("permission-to-request", "Permission to Request the Floor", 2, func(m *Message) *Optional[uint16] { return &m.Permission })}, 0}
	userID       = &element{6, []*part{text("user-id", "User ID", func(m *Message) *string { return &m.UserID })}, 0}
	queueSize    = &element{7, []*part{number("queue-size", "Queue Size", 2, func(m *Message) *Optional[uint16] { return &m.QueueSize })}, 0}
	sequence     = &element{8, []*part{number("sequence-number", "Message Sequence Number", 2, func(m *Message) *Optional[uint16] { return &m.Sequence })}, 0}
	source       = &element{10, []*part{number("source", "Source", 2, func(m *Message) *Optional[uint16] { return &m.Source })}, 0}
	ackedType    = &element{12, []*part{number("message-type", "Message Type", 1, func(m *Message) *Optional[uint8] { return &m.AckedType })}, 1}
	indicator    = &element{13, []*part{bitMap(
		number("floor-indicator", "Floor Indicator", 2, func(m *Message) *Optional[Indicator] { return &m.Indicator }),
		"normal", "broadcast", "system", "emergency", "imminent-peril", "queueing", "dual-floor", "temporary-group", "multi-talker",
	)}, 0}
	grantedSSRC = &element{ssrcID, []*part{number("granted-ssrc", "SSRC of granted floor participant", 4, func(m *Message) *Optional[uint32] { return &m.GrantedSSRC })}, 2}
	location    = &element{19, []*part{octets(text("location", "Location", func(m *Message) *string { return &m.Location }))}, 0}
	locations   = &element{lastID, []*part{octets(text("list-of-locations", "List of Locations", func(m *Message) *string { return &m.Locations }))}, 0}

	queuedSSRC = &element{ssrcID, []*part{queuedNumber("queued-ssrc", "SSRC of queued floor participant", 4, func(q *Queued) *Optional[uint32] { return &q.SSRC })}, 2}
	queuedUser = &element{9, []*part{queuedUserID()}, 0}
	queueInfo  = &element{3, []*part{
		queuedNumber("queue-position", "Queue Position Info", 1, func(q *Queued) *Optional[uint8] { return &q.Position }),
		queuedNumber("queue-priority", "Queue Priority Level", 1, func(q *Queued) *Optional[uint8] { return &q.Priority }),
	}, 0}
)

// The header's values, which case files name like fields.
var (
	senderSSRC  = &field.Desc{Name: "ssrc", Title: "SSRC", Kind: field.Hex, Width: 32}
	ackRequired = &field.Desc{Name: "ack-required", Title: "Acknowledgement required", Kind: field.Flag}
)

// earlyIDs maps the field IDs of the first Release 13 versions to today's.
var earlyIDs = map[uint8]uint8{102: 0, 103: 1, 104: 2, 105: 3, 106: 4, 108: 5, 109: 6, 110: 7, 111: 8, 112: 9, 113: 10, 114: 11, 115: 12, 116: 13}

func (e *element) inQueue() bool { return e.parts[0].Many }

// fits reports whether a value of this size can be the element's.
func (e *element) fits(size int) bool {
	fixed := e.spare
	for _, p := range e.parts {
		fixed += p.Width / 8
	}
	if e.parts[len(e.parts)-1].IsText() {
		return size >= max(fixed, 1)
	}
	return size == fixed
}

func number[T ~uint8 | ~uint16 | ~uint32](name, title string, size int, at func(*Message) *Optional[T]) *part {
	p := &part{
		Desc: field.Desc{Name: name, Title: title, Width: 8 * size},
		get: func(m *Message, _ int) (field.Value, bool) {
			return field.Value{Num: uint64(at(m).Value)}, at(m).Present
		},
		set: func(m *Message, _ int, v field.Value) { *at(m) = Some(T(v.Num)) },
	}
	if size == 4 {
		p.Kind = field.Hex
	}
	return p
}

func bitMap(p *part, names ...string) *part {
	p.Kind = field.Bits
	for i, name := range names {
		p.Codes = append(p.Codes, field.Code{Num: 1 << (p.Width - 1 - i), Name: name})
	}
	return p
}

func text(name, title string, at func(*Message) *string) *part {
	return &part{
		Desc: field.Desc{Name: name, Title: title, Kind: field.Text},
		get:  func(m *Message, _ int) (field.Value, bool) { return field.Value{Text: *at(m)}, *at(m) != "" },
		set:  func(m *Message, _ int, v field.Value) { *at(m) = v.Text },
	}
}

func octets(p *part) *part {
	p.Kind = field.Octets
	return p
}

// entry returns an entry of the queue, which grows to have it.
func (m *Message) entry(index int) *Queued {
	for len(m.Queue) <= index {
		m.Queue = append(m.Queue, Queued{})
	}
	return &m.Queue[index]
}

// queuedNumber describes a number that each entry of the queue has.
func queuedNumber[T ~uint8 | ~uint32](name, title string, size int, at func(*Queued) *Optional[T]) *part {
	p := number[T](name, title, size, nil)
	p.Many = true
	p.get = func(m *Message, index int) (field.Value, bool) {
		n := at(&m.Queue[index])
		return field.Value{Num: uint64(n.Value)}, n.Present
	}
	p.set = func(m *Message, index int, v field.Value) { *at(m.entry(index)) = Some(T(v.Num)) }
	return p
}

func queuedUserID() *part {
	return &part{
		Desc: field.Desc{Name: "queued-user-id", Title: "Queued User ID", Kind: field.Text, Many: true},
		get: func(m *Message, index int) (field.Value, bool) {
			return field.Value{Text: m.Queue[index].UserID}, m.Queue[index].UserID != ""
		},
		set: func(m *Message, index int, v field.Value) { m.entry(index).UserID = v.Text },
	}
}
