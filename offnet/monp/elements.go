package monp

import "example.com/mcptt/internal/core/field"

// format is how an information element is framed (TS 24.379 annex I).
type format uint8

const (
	formatV    format = iota // a number of fixed size
	formatLVE                // two octets of length, the value
	formatT                  // the IEI alone
	formatTLVE               // the IEI, two octets of length, the value
	formatRest               // to the end of the datagram
)

// An element is the one description of an information element.
type element struct {
	field.Desc
	framing format
	iei     byte
	decimal byte // the IEI's other spelling, or 0
	get     func(*Message) (field.Value, bool)
	set     func(*Message, field.Value)
}

func (e *element) optional() bool { return e.iei != 0 }

func (e *element) format(n uint64) string { return e.Format(field.Value{Num: n}) }

// The information elements of TS 24.379 clause 15.2.
var (
	callID          = number("call-identifier", "Call identifier", field.Number, 2, func(m *Message) *uint16 { return &m.CallID })
	refreshInterval = number("refresh-interval", "Refresh interval", field.Number, 2, func(m *Message) *uint16 { return &m.RefreshInterval })
	startTime       = number("call-start-time", "Call start time", field.Time, 5, func(m *Message) *int64 { return &m.StartTime })
	lastChangeTime  = number("last-call-type-change-time", "Last call type change time", field.Time, 5, func(m *Message) *int64 { return &m.LastChangeTime })

	callType = enum("call-type", "Call type", func(m *Message) *CallType { return &m.CallType },
		Basic, "basic", "broadcast", "emergency", "imminent-peril", "private", "emergency-private")
	commencementMode = enum("commencement-mode", "Commencement mode", func(m *Message) *CommencementMode { return &m.CommencementMode },
		Automatic, "automatic", "manual")
	reason = enum("reason", "Reason", func(m *Message) *Reason { return &m.Reason },
		Reject, "reject", "media-failure", "busy", "e2e-security-context-failure", "failed")

	groupID         = text("group-id", "MCPTT group ID", func(m *Message) *string { return &m.GroupID })
	sdp             = text("sdp", "SDP", func(m *Message) *string { return &m.SDP })
	originatingUser = text("originating-user-id", "Originating MCPTT user ID", func(m *Message) *string { return &m.OriginatingUser })
	lastChangeUser  = text("last-user-to-change-call-type", "Last user to change call type", func(m *Message) *string { return &m.LastChangeUser })
	sendingUser     = text("sending-user-id", "Sending MCPTT user ID", func(m *Message) *string { return &m.SendingUser })
	caller          = text("caller-id", "MCPTT user ID of the caller", func(m *Message) *string { return &m.Caller })
	callee          = text("callee-id", "MCPTT user ID of the callee", func(m *Message) *string { return &m.Callee })
	organization    = text("organization-name", "Organization name", func(m *Message) *string { return &m.Organization })

	location = octets("user-location", "User location", formatTLVE, 0x78, func(m *Message) *string { return &m.Location })
	carried  = octets("carried-message", "Carried message", formatRest, 0, func(m *Message) *string { return &m.Carried })

	confirmMode   = flag("confirm-mode-indication", "Confirm mode indication", 0x80, 80, func(m *Message) *bool { return &m.ConfirmMode })
	probeResponse = flag("probe-response", "Probe response", 0x81, 81, func(m *Message) *bool { return &m.ProbeResponse })
)

func number[T ~uint8 | ~uint16 | ~int64](name, title string, kind field.Kind, size int, at func(*Message) *T) *element {
	return &element{
		Desc: field.Desc{Name: name, Title: title, Kind: kind, Width: 8 * size},
		get:  func(m *Message) (field.Value, bool) { return field.Value{Num: uint64(*at(m))}, true },
		set:  func(m *Message, v field.Value) { *at(m) = T(v.Num) },
	}
}

func enum[T ~uint8](name, title string, at func(*Message) *T, first T, names ...string) *element {
	e := number(name, title, field.Enum, 1, at)
	for i, name := range names {
		e.Codes = append(e.Codes, field.Code{Num: uint64(first) + uint64(i), Name: name})
	}
	return e
}

func text(name, title string, at func(*Message) *string) *element {
	return &element{
		Desc:    field.Desc{Name: name, Title: title, Kind: field.Text},
		framing: formatLVE,
		get:     func(m *Message) (field.Value, bool) { return field.Value{Text: *at(m)}, *at(m) != "" },
		set:     func(m *Message, v field.Value) { *at(m) = v.Text },
	}
}

func octets(name, title string, framing format, iei byte, at func(*Message) *string) *element {
	e := text(name, title, at)
	e.Kind, e.framing, e.iei = field.Octets, framing, iei
	return e
}

func flag(name, title string, iei, decimal byte, at func(*Message) *bool) *element {
	return &element{
		Desc:    field.Desc{Name: name, Title: title, Kind: field.Flag},
		framing: formatT, iei: iei, decimal: decimal,
		get: func(m *Message) (field.Value, bool) { return field.Value{Num: 1}, *at(m) },
		set: func(m *Message, _ field.Value) { *at(m) = true },
	}
}
