// Package discovery is ProSe group member discovery (3GPP TS 24.334 10A.2.6 to
// 10A.2.9), in models A and B. It has none of the security of TS 33.303: it sends
// a MIC of zero, takes any, and neither scrambles nor encrypts.
package discovery

import (
	"fmt"
	"slices"
	"time"

	"example.com/mcptt/internal/core/feature"
	"example.com/mcptt/internal/core/field"
)

const (
	protocol = "PC5_DISCOVERY"
	size     = 29 // of every message, in octets
	trailer  = 24 // where the MIC begins; spare octets fill the room before it
)

// The bits of GMDS Composition (12.2.2.55).
const (
	hasTargetUser  = 0x80
	hasTargetGroup = 0x40
)

func hexField(name, title string, width int) *field.Desc {
	return &field.Desc{Name: name, Title: title, Kind: field.Hex, Width: width}
}

var (
	groupID     = hexField("discovery-group-id", "Discovery Group ID", 24)
	announcer   = hexField("announcer-info", "Announcer Info", 48)
	discoverer  = hexField("discoverer-info", "Discoverer Info", 48)
	discoveree  = hexField("discoveree-info", "Discoveree Info", 48)
	ueID        = hexField("prose-ue-id", "ProSe UE ID", 24)
	composition = hexField("gmds-composition", "GMDS Composition", 8)
	targetUser  = hexField("target-user-info", "Target User Info", 48)
	targetGroup = hexField("target-group-info", "Target Group Info", 24)
	mic         = hexField("mic", "MIC", 32)
	counter     = &field.Desc{Name: "utc-based-counter-lsb", Title: "UTC-based Counter LSB", Width: 8}

	// announcedBy holds the fields that are there only with a bit of GMDS Composition.
	announcedBy = map[*field.Desc]uint64{targetUser: hasTargetUser, targetGroup: hasTargetGroup}
)

// A kind is a type of message. Its first octet (12.2.2.10) is restricted
// discovery (2 bits), the content type (4) and the model (2).
type kind struct {
	octet byte
	field.Layout
}

func newKind(octet byte, name, clause string, fields ...*field.Desc) *kind {
	return &kind{octet, field.Layout{
		Protocol: protocol, Name: "Group Member Discovery " + name, Clause: "TS 24.334 " + clause,
		Features: []feature.Name{feature.Discovery}, Fields: fields,
	}}
}

// The messages of tables 11.2.5.1.7 to 11.2.5.1.9.
var (
	announcement = newKind(0b10_0110_01, "Announcement", "10A.2.6.2", groupID, announcer, ueID, mic, counter)
	solicitation = newKind(0b10_0111_10, "Solicitation", "10A.2.8.2", groupID, discoverer, composition, targetUser, targetGroup, mic, counter)
	response     = newKind(0b10_0110_10, "Response", "10A.2.9.2", groupID, discoveree, ueID, mic, counter)

	kinds = []*kind{announcement, solicitation, response}
)

// Layouts describes the announcement, the solicitation and the response, in that order.
func Layouts() []*field.Layout {
	return []*field.Layout{&announcement.Layout, &solicitation.Layout, &response.Layout}
}

// Counter returns the low octet of the UTC-based counter (12.2.2.18), which
// counts seconds from 1900 as TS 36.331 does.
func Counter(utc time.Time) uint8 {
	const from1900 = 2208988800
	return uint8(utc.Unix() + from1900)
}

// Dissect returns the fields of a message. Spare bits may have any value.
func Dissect(b []byte) field.Message {
	m := field.Message{Protocol: protocol}
	i := slices.IndexFunc(kinds, func(k *kind) bool { return len(b) > 0 && k.octet == b[0] })
	if i >= 0 {
		m.Name = kinds[i].Name
	}
	if len(b) != size {
		m.Err = field.Errorf(min(len(b), size), "it has %d octets, and must have %d", len(b), size)
		return m
	} else if i < 0 {
		m.Err = field.Errorf(0, "message type 0x%02X is none of group member discovery", b[0])
		return m
	}
	at, present := 1, uint64(0)
	for _, d := range kinds[i].Fields {
		if bit, optional := announcedBy[d]; optional && present&bit == 0 {
			continue
		} else if d == mic {
			at = trailer
		}
		f := field.Field{Desc: d, Offset: at, Size: d.Width / 8}
		if f.Num = field.Uint(b[at : at+f.Size]); d == composition {
			present = f.Num
		}
		m.Fields, at = append(m.Fields, f), at+f.Size
	}
	return m
}

// Build returns the message of a name. A field that is not given is 0, but GMDS
// Composition follows the targets, which are then left out.
func Build(name string, values field.Values) ([]byte, error) {
	i := slices.IndexFunc(kinds, func(k *kind) bool { return k.Name == name })
	if i < 0 {
		return nil, fmt.Errorf("%q is no message of group member discovery", name)
	}
	for _, d := range kinds[i].Fields {
		if values.Num(d.Name) > d.Max() {
			return nil, fmt.Errorf("%s has %d bits, too few for 0x%X", d.Title, d.Width, values.Num(d.Name))
		}
	}
	return kinds[i].build(values), nil
}

func (k *kind) build(values field.Values) []byte {
	b := append(make([]byte, 0, size), k.octet)
	for _, d := range k.Fields {
		n, given := values.Num(d.Name), values.Has(d.Name)
		switch _, optional := announcedBy[d]; {
		case optional && !given:
			continue
		case d == mic:
			b = b[:trailer]
		case d == composition && !given:
			for target, bit := range announcedBy {
				if values.Has(target.Name) {
					n |= bit
				}
			}
		}
		b = field.AppendUint(b, n, d.Width/8)
	}
	return b
}
