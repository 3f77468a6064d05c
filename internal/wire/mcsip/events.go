package mcsip

import (
	"bytes"
	"fmt"
)

// The media types of the documents that a client publishes.
const (
	PresenceType = "application/pidf+xml"
	SettingsType = "application/poc-settings+xml"
)

const xmlHead = `<?xml version="1.0" encoding="UTF-8"?>` + "\r\n"

// An Affiliation is a user's groups at one client (TS 24.379 9.3.1).
type Affiliation struct {
	Service        Service
	User, ClientID string
	Groups         []string
	PublishID      string // the p-id of the PUBLISH that asked for them
}

func (s Service) presenceNamespace() string { return "urn:3gpp:ns:" + string(s) + "PresInfo:1.0" }

// ParseAffiliation reads the presence document of a PUBLISH.
func ParseAffiliation(s Service, body []byte) (Affiliation, error) {
	root, err := parseXML(body)
	if err != nil {
		return Affiliation{}, fmt.Errorf("%s: %w", PresenceType, err)
	}
	is := func(n *node, name string) bool { return n.name.Space == s.presenceNamespace() && n.name.Local == name }
	a := Affiliation{Service: s, User: root.attr("entity")}
	for _, n := range root.children {
		if is(n, "p-id") {
			a.PublishID = string(bytes.TrimSpace(n.text))
		}
	}
	if tuple := root.child("tuple"); tuple != nil && tuple.child("status") != nil {
		a.ClientID = tuple.attr("id")
		for _, n := range tuple.child("status").children {
			if is(n, "affiliation") {
				a.Groups = append(a.Groups, n.attr("group"))
			}
		}
	}
	return a, nil
}

// Document returns the presence document which says that the user is affiliated.
func (a *Affiliation) Document() Part {
	prefix := a.Service + "PI10"
	b := fmt.Appendf(nil, xmlHead+`<presence xmlns="urn:ietf:params:xml:ns:pidf" xmlns:%s="%s" entity="%s">`, prefix, a.Service.presenceNamespace(), escape(a.User))
	if a.ClientID != "" {
		b = fmt.Appendf(b, `<tuple id="%s"><status>`, escape(a.ClientID))
		for _, group := range a.Groups {
			b = fmt.Appendf(b, `<%s:affiliation group="%s" status="affiliated"/>`, prefix, escape(group))
		}
		b = append(b, "</status></tuple>"...)
	}
	if a.PublishID != "" {
		b = fmt.Appendf(b, "<%s:p-id>%s</%[1]s:p-id>", prefix, escape(a.PublishID))
	}
	return Part{PresenceType, append(b, "</presence>\r\n"...)}
}

// RegistrationDocument returns the document which says that an identity is
// registered at a contact (RFC 3680).
func RegistrationDocument(version int, identity, contact string) Part {
	return Part{"application/reginfo+xml", fmt.Appendf(nil, xmlHead+`<reginfo xmlns="urn:ietf:params:xml:ns:reginfo" version="%d" state="full">`+
		`<registration aor="%s" id="1" state="active"><contact id="1" state="active" event="registered"><uri>%s</uri></contact></registration></reginfo>`+"\r\n",
		version, escape(identity), escape(contact))}
}
