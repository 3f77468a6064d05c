// Package pc5s reads the messages of the PC5 signalling protocol (TS 24.334 11.4),
// to show them. offnet sets up no one-to-one link.
package pc5s

import (
	"slices"
	"strings"

	"example.com/mcptt/internal/core/field"
)

// Protocol names the protocol in dissected messages.
const Protocol = "PC5-S"

// An element has a value of a fixed size, or a length before it.
type element struct {
	*field.Desc
	size, lengthSize int
	iei              byte // 0 if it is mandatory
}

var slug = strings.NewReplacer(" ", "-", "_", "-")

func fixed(title string, kind field.Kind, size int) element {
	return element{Desc: &field.Desc{Name: slug.Replace(strings.ToLower(title)), Title: title, Kind: kind, Width: 8 * size}, size: size}
}

func number(title string, size int) element { return fixed(title, field.Number, size) }
func bits(title string, size int) element   { return fixed(title, field.Hex, size) }
func octets(title string, size int) element { return fixed(title, field.Octets, size) }

func variable(title string, lengthSize int) element {
	e := octets(title, 0)
	e.lengthSize = lengthSize
	return e
}

func (e element) optional(iei byte) element {
	e.iei = iei
	return e
}

// The elements of 12.5.1 that stand in several messages.
var (
	sequenceNumber = number("Sequence Number", 2)
	userInfo       = variable("User Info", 1)
	addressConfig  = number("IP Address Config", 1)
	inactivity     = number("Maximum Inactivity Period", 4)
	nonce1         = octets("Nonce_1", 16)
	capabilities   = bits("UE Security Capabilities", 2)
	sessionMSB     = bits("MSB of KD-sess ID", 1)
	cause          = number("Cause Value", 1)
	keepalives     = number("Keepalive Counter", 4)
	signature      = octets("Signature", 129).optional(22)
	linkLocal      = octets("Link Local IPv6 Address", 16).optional(3)
)

// messages is by type (table 12.5.1.1.1). The elements follow the Sequence Number.
var messages = [...]struct {
	name     string
	elements []element
}{
	1: {"DIRECT_COMMUNICATION_REQUEST", []element{
		userInfo, addressConfig, inactivity, nonce1, capabilities, sessionMSB,
		bits("KD ID", 4).optional(17), bits("Relay Service Code", 3).optional(25), signature, linkLocal,
	}},
	2:  {"DIRECT_COMMUNICATION_ACCEPT", []element{addressConfig, linkLocal}},
	3:  {"DIRECT_COMMUNICATION_REJECT", []element{cause}},
	4:  {"DIRECT_COMMUNICATION_KEEPALIVE", []element{keepalives, inactivity.optional(7)}},
	5:  {"DIRECT_COMMUNICATION_KEEPALIVE_ACK", []element{keepalives}},
	6:  {"DIRECT_COMMUNICATION_RELEASE", []element{number("Release Reason", 1)}},
	7:  {"DIRECT_COMMUNICATION_RELEASE_ACCEPT", nil},
	8:  {"TMGI_MONITORING_REQUEST", []element{octets("TMGI", 6), variable("MBMS SAI list", 2), number("Requested PPPP", 1)}},
	9:  {"TMGI_MONITORING_RESPONSE", []element{bits("ProSe Layer2 Group ID", 3), number("T4104", 2), number("SAI indicator", 1)}},
	10: {"CELL_ID_ANNOUNCEMENT_REQUEST", nil},
	11: {"CELL_ID_ANNOUNCEMENT_RESPONSE", []element{number("T4106", 2)}},
	12: {"DIRECT_SECURITY_MODE_COMMAND", []element{
		capabilities, octets("Nonce_2", 16), bits("Chosen Algorithms", 1), bits("LSB of KD-sess ID", 1),
		bits("MSB of KD ID", 2).optional(16), octets("KD Freshness", 16).optional(18), variable("GPI", 1).optional(24),
		userInfo.optional(1), signature, variable("Encrypted Payload", 1).optional(23),
	}},
	13: {"DIRECT_SECURITY_MODE_COMPLETE", []element{bits("LSB of KD ID", 2).optional(15)}},
	14: {"DIRECT_SECURITY_MODE_REJECT", []element{cause, octets("RAND", 16).optional(10), octets("AUTS", 14).optional(9)}},
	15: {"DIRECT_REKEYING_REQUEST", []element{capabilities, nonce1, sessionMSB, number("Auth Flag", 1).optional(21), octets("PRUK ID", 8).optional(8)}},
	16: {"DIRECT_REKEYING_RESPONSE", nil},
	17: {"DIRECT_REKEYING_TRIGGER", nil},
	18: {"REMOTE_UE_INFO_REQUEST", []element{number("Remote UE Information Type", 1)}},
	19: {"REMOTE_UE_INFO_RESPONSE", []element{octets("IMEI", 9).optional(27)}},
}

// Names returns the names of the messages.
func Names() (names []string) {
	for _, m := range messages[1:] {
		names = append(names, m.name)
	}
	return names
}

// Dissect returns the fields of a message. An unknown element has no known length, so it takes the rest.
func Dissect(b []byte) field.Message {
	m := field.Message{Protocol: Protocol}
	if len(b) == 0 || b[0] == 0 || int(b[0]) >= len(messages) {
		m.Err = field.Errorf(0, "it has no known message type")
		return m
	}
	m.Name = messages[b[0]].name
	elements, at := append([]element{sequenceNumber}, messages[b[0]].elements...), 1
	for ; len(elements) > 0 && elements[0].iei == 0 && m.Err == nil; elements = elements[1:] {
		at = elements[0].read(&m, b, at)
	}
	for at < len(b) && m.Err == nil {
		i := slices.IndexFunc(elements, func(e element) bool { return e.iei == b[at] })
		if i < 0 {
			m.Fields = append(m.Fields, field.Field{Desc: field.Unknown, Value: field.Value{Text: string(b[at:])}, Offset: at, Size: len(b) - at})
			break
		}
		at = elements[i].read(&m, b, at+1)
		elements = slices.Delete(elements, i, i+1)
	}
	return m
}

// read adds the element at an offset to the message, and returns the offset after it.
func (e element) read(m *field.Message, b []byte, at int) int {
	start := at + e.lengthSize
	if e.lengthSize > 0 && start <= len(b) {
		e.size = int(field.Uint(b[at:start]))
	}
	if start+e.size > len(b) {
		m.Err = field.Errorf(at, "%s is cut short", e.Title)
		return len(b)
	}
	f := field.Field{Desc: e.Desc, Offset: start, Size: e.size}
	if value := b[start : start+e.size]; e.IsText() {
		f.Text = string(value)
	} else {
		f.Num = field.Uint(value)
	}
	m.Fields = append(m.Fields, f)
	return start + e.size
}
