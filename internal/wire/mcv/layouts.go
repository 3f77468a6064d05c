package mcv

import "example.com/mcptt/internal/core/field"

// The messages of TS 24.581 clause 9.2.2. MCV0 is the participant's, MCV1 the
// server's, and MCV2 is for both.
const (
	Request              Type = 0x00
	Release              Type = 0x02
	QueuePositionRequest Type = 0x03

	Granted             Type = 0x10
	Rejected            Type = 0x11
	ArbitrationTaken    Type = 0x12
	Revoked             Type = 0x14
	QueuePositionInfo   Type = 0x15
	CancelRequestNotify Type = 0x1A
	Idle                Type = 0x1F

	EndRequest  Type = 0x20
	EndResponse Type = 0x21
	Ack         Type = 0x24
)

var names = map[Type]string{
	Request:              "Transmission Request",
	Release:              "Transmission Release",
	QueuePositionRequest: "Queue Position Request",
	0x04:                 "Receive Media Request",
	0x05:                 "Transmission Cancel Request",
	0x07:                 "Remote Transmission Request",
	0x08:                 "Remote Transmission Cancel Request",

	Granted:             "Transmission Granted",
	Rejected:            "Transmission Rejected",
	ArbitrationTaken:    "Transmission Arbitration Taken",
	0x13:                "Transmission Arbitration Release",
	Revoked:             "Transmission Revoked",
	QueuePositionInfo:   "Queue Position Info",
	0x16:                "Media Transmission Notification",
	0x17:                "Receive Media Response",
	0x18:                "Media Reception Notification",
	0x19:                "Transmission Cancel Response",
	CancelRequestNotify: "Transmission Cancel Request Notify",
	0x1B:                "Remote Transmission Response",
	0x1C:                "Remote Transmission Cancel Response",
	0x1D:                "Media Reception Override Notification",
	0x1E:                "Transmission End Notify",
	Idle:                "Transmission Idle",

	EndRequest:  "Transmission End Request",
	EndResponse: "Transmission End Response",
	0x22:        "Media Reception End Request",
	0x23:        "Media Reception End Response",
	Ack:         "Transmission Control Ack",
}

// The names of the fields that programs use.
const (
	SSRC          = "ssrc"
	AckRequired   = "ack-required"
	Duration      = "duration"
	Cause         = "reject-cause"
	QueuePosition = "queue-position"
	Sequence      = "sequence-number"
	Source        = "source"
	MessageName   = "message-name"
	MessageType   = "message-type"
	Indicator     = "transmission-indicator"
	AudioSSRC     = "audio-ssrc"
	VideoSSRC     = "video-ssrc"
)

// An element is one field on the wire: its parts, then spare octets. A text
// without a width takes what is left.
type element struct {
	id    uint8
	parts []*field.Desc
	spare int
}

// elements is in sending order. Any message may hold any of them. Message Name
// stands before Message Type, as a dissector needs the one to read the other.
var elements = []element{
	{1, []*field.Desc{number(Duration, "Duration", 16)}, 0},
	{0, []*field.Desc{number("transmission-priority", "Transmission Priority", 8)}, 1},
	{2, []*field.Desc{number(Cause, "Reject Cause", 16), text("reject-phrase", "Reject Phrase")}, 0},
	{3, []*field.Desc{number(QueuePosition, "Queue Position Info", 8), number("queue-priority", "Queue Priority Level", 8)}, 0},
	{4, []*field.Desc{text("transmitting-user-id", "Transmitting User ID")}, 0},
	{5, []*field.Desc{number("permission-to-request", "Permission to Request the Transmission", 16)}, 0},
	{6, []*field.Desc{text("user-id", "User ID")}, 0},
	{7, []*field.Desc{number("queue-size", "Queue Size", 16)}, 0},
	{8, []*field.Desc{number(Sequence, "Message Sequence Number", 16)}, 0},
	{9, []*field.Desc{text("queued-user-id", "Queued User ID")}, 0},
	{10, []*field.Desc{number(Source, "Source", 16)}, 0},
	{16, []*field.Desc{{Name: MessageName, Title: "Message Name", Kind: field.Text, Width: 32}}, 2},
	{12, []*field.Desc{number(MessageType, "Message Type", 8)}, 1},
	{13, []*field.Desc{{Name: Indicator, Title: "Transmission Indicator", Kind: field.Bits, Width: 16, Codes: []field.Code{
		{Num: 0x8000, Name: "normal"}, {Num: 0x4000, Name: "broadcast"}, {Num: 0x2000, Name: "system"},
		{Num: 0x1000, Name: "emergency"}, {Num: 0x0800, Name: "imminent-peril"},
	}}}, 0},
	{14, []*field.Desc{{Name: AudioSSRC, Title: "Audio SSRC", Kind: field.Hex, Width: 32}}, 2},
	{17, []*field.Desc{text("overriding-id", "Overriding ID")}, 0},
	{18, []*field.Desc{text("overridden-id", "Overridden ID")}, 0},
	{19, []*field.Desc{number("reception-priority", "Reception Priority", 8)}, 1},
	{20, []*field.Desc{text("group-id", "Group Identity")}, 0},
	{21, []*field.Desc{text("functional-alias", "Functional Alias")}, 0},
	{videoSSRCID, []*field.Desc{{Name: VideoSSRC, Title: "Video SSRC", Kind: field.Hex, Width: 32}}, 2},
}

// Table 9.2.3.1-1 gives the ID of Video SSRC as 23 in binary and 24 in decimal. Both are read.
const videoSSRCID, otherVideoSSRCID = 23, 24

var (
	senderSSRC  = &field.Desc{Name: SSRC, Title: "SSRC", Kind: field.Hex, Width: 32}
	ackRequired = &field.Desc{Name: AckRequired, Title: "Acknowledgement required", Kind: field.Flag}
)

func number(name, title string, width int) *field.Desc {
	return &field.Desc{Name: name, Title: title, Width: width}
}

func text(name, title string) *field.Desc {
	return &field.Desc{Name: name, Title: title, Kind: field.Text}
}

// fits reports whether a value of this size can be the element's.
func (e *element) fits(size int) bool {
	fixed := e.spare
	for _, p := range e.parts {
		fixed += p.Width / 8
	}
	if e.parts[len(e.parts)-1].Width == 0 {
		return size >= max(fixed, 1)
	}
	return size == fixed
}
