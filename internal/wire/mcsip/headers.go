package mcsip

import (
	"cmp"
	"fmt"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"github.com/emiago/sipgo/sip"

	"example.com/mcptt/internal/wire/sdp"
)

// Content is what a message says beyond its transaction and dialog. What is
// empty or 0 is absent.
type Content struct {
	Contact string // its URI
	// Tags are the feature tags of the Contact, without their plus signs. An
	// ICSI stands for the icsi-ref tag that holds it.
	Tags []string
	// AcceptContact holds the tags that are asked for with require and explicit.
	AcceptContact []string

	Require, Supported, Unsupported, Allow []string
	Path                                   []string

	SessionExpires uint32 // seconds
	Refresher      string
	RSeq           uint32
	Warning        string // the text, which begins with the MC code

	Expires, AnswerMode, ResourcePriority, RAck, InfoPackage, ETag string

	Event, SubscriptionState, MinSE string

	PreferredService, AssertedService, AssertedIdentity, AssociatedURI string

	Info Info
	SDP  *sdp.Description
	// Document is a further body. It is written, not read.
	Document Part
}

// The option tags.
const (
	Timer        = "timer"
	Reliable     = "100rel"
	PathTag      = "path"
	TargetDialog = "tdialog"
	NoReferSub   = "norefersub"
)

// A textHeader is one whose value stands in Content as it is.
type textHeader struct {
	name string
	at   func(*Content) *string
}

var textHeaders = []textHeader{
	{"Expires", func(c *Content) *string { return &c.Expires }},
	{"P-Preferred-Service", func(c *Content) *string { return &c.PreferredService }},
	{"P-Asserted-Service", func(c *Content) *string { return &c.AssertedService }},
	{"P-Asserted-Identity", func(c *Content) *string { return &c.AssertedIdentity }},
	{"P-Associated-URI", func(c *Content) *string { return &c.AssociatedURI }},
	{"Answer-Mode", func(c *Content) *string { return &c.AnswerMode }},
	{"Resource-Priority", func(c *Content) *string { return &c.ResourcePriority }},
	{"RAck", func(c *Content) *string { return &c.RAck }},
	{"Info-Package", func(c *Content) *string { return &c.InfoPackage }},
	{"SIP-ETag", func(c *Content) *string { return &c.ETag }},
	{"Event", func(c *Content) *string { return &c.Event }},
	{"Subscription-State", func(c *Content) *string { return &c.SubscriptionState }},
	{"Min-SE", func(c *Content) *string { return &c.MinSE }},
}

var shortNames = map[string]string{"Accept-Contact": "a", "Supported": "k", "Session-Expires": "x", "Event": "o"}

const icsiRef = "g.3gpp.icsi-ref"

// AddTo appends the headers and the body to a message. The host signs a Warning.
func (c *Content) AddTo(m sip.Message, host string) {
	add := func(name, value string) {
		if value != "" {
			// A value that came from a peer or a case file must not start a line of its own.
			m.AppendHeader(sip.NewHeader(name, strings.NewReplacer("\r", " ", "\n", " ").Replace(value)))
		}
	}
	if c.Contact != "" {
		contact := "<" + c.Contact + ">" + writeTags(c.Tags)
		if c.Expires != "" {
			contact += ";expires=" + c.Expires
		}
		add("Contact", contact)
	}
	for _, tag := range c.AcceptContact {
		add("Accept-Contact", "*"+writeTags([]string{tag})+";require;explicit")
	}
	add("Require", strings.Join(c.Require, ", "))
	add("Supported", strings.Join(c.Supported, ", "))
	add("Unsupported", strings.Join(c.Unsupported, ", "))
	add("Path", strings.Join(c.Path, ", "))
	add("Allow", strings.Join(c.Allow, ", "))
	if c.SessionExpires != 0 {
		add("Session-Expires", strings.TrimSuffix(fmt.Sprintf("%d;refresher=%s", c.SessionExpires, c.Refresher), ";refresher="))
	}
	if c.RSeq != 0 {
		add("RSeq", fmt.Sprint(c.RSeq))
	}
	if c.Warning != "" {
		add("Warning", `399 `+host+` "`+strings.NewReplacer(`\`, `\\`, `"`, `\"`).Replace(c.Warning)+`"`)
	}
	for _, h := range textHeaders {
		add(h.name, *h.at(c))
	}
	body := c.marshalBody()
	add("Content-Type", body.Type)
	m.SetBody(body.Body)
}

func writeTags(tags []string) (params string) {
	var icsis []string
	for _, tag := range tags {
		switch {
		case strings.HasPrefix(tag, "urn:"):
			icsis = append(icsis, url.QueryEscape(tag))
		case strings.Contains(tag, "."):
			params += ";+" + tag
		default: // one of RFC 3840's own, such as isfocus
			params += ";" + tag
		}
	}
	if icsis != nil {
		params += ";+" + icsiRef + `="` + strings.Join(icsis, ",") + `"`
	}
	return params
}

// readTag returns the tags that one header parameter stands for.
func readTag(name, value string) (tags []string) {
	name, value = strings.ToLower(strings.TrimSpace(name)), strings.Trim(value, "\" \t")
	switch {
	case name == "+"+icsiRef:
		for _, escaped := range split(value, ',') {
			if icsi, err := url.PathUnescape(escaped); err == nil && strings.HasPrefix(icsi, "urn:") {
				tags = append(tags, icsi)
			}
		}
	case (name == "isfocus" || strings.HasPrefix(name, "+")) && (value == "" || strings.EqualFold(value, "true")):
		tags = []string{strings.TrimPrefix(name, "+")}
	}
	return tags
}

// split cuts at the separators outside quotes, and leaves out what is blank.
func split(s string, separator byte) (items []string) {
	start, quoted := 0, false
	for i := 0; i <= len(s); i++ {
		if i < len(s) && (quoted || s[i] != separator) {
			quoted = quoted != (s[i] == '"')
			continue
		}
		if item := strings.TrimSpace(s[start:i]); item != "" {
			items = append(items, item)
		}
		start = i + 1
	}
	return items
}

// header returns the values of every header of a name, joined as one.
func header(m sip.Message, name string) string {
	var values []string
	for _, h := range slices.Concat(m.GetHeaders(name), m.GetHeaders(cmp.Or(shortNames[name], ":"))) {
		values = append(values, h.Value())
	}
	return strings.Join(values, ", ")
}

func (c *Content) readHeaders(m sip.Message) error {
	for _, h := range textHeaders {
		*h.at(c) = header(m, h.name)
	}
	if contacts := m.GetHeaders("Contact"); contacts != nil {
		c.readContact(contacts[0])
	}
	for _, value := range split(header(m, "Accept-Contact"), ',') {
		params := split(value, ';')
		if Contains(params, "require") && Contains(params, "explicit") {
			for _, p := range params {
				name, value, _ := strings.Cut(p, "=")
				c.AcceptContact = append(c.AcceptContact, readTag(name, value)...)
			}
		}
	}
	c.Require, c.Supported, c.Allow = split(header(m, "Require"), ','), split(header(m, "Supported"), ','), split(header(m, "Allow"), ',')
	c.Path = split(header(m, "Path"), ',')
	if _, text, found := strings.Cut(header(m, "Warning"), `"`); found {
		c.Warning = strings.TrimSuffix(text, `"`)
	}
	interval, params, _ := strings.Cut(header(m, "Session-Expires"), ";")
	for _, p := range split(strings.ToLower(params), ';') {
		if name, value, _ := strings.Cut(p, "="); strings.TrimSpace(name) == "refresher" {
			c.Refresher = strings.TrimSpace(value)
		}
	}
	return cmp.Or(readNumber("Session-Expires", interval, &c.SessionExpires), readNumber("RSeq", header(m, "RSeq"), &c.RSeq))
}

func (c *Content) readContact(h sip.Header) {
	contact, ok := h.(*sip.ContactHeader)
	if !ok {
		return
	}
	c.Contact = contact.Address.String()
	if contact.Address.Wildcard {
		c.Contact = "*"
	}
	for _, p := range contact.Params {
		if c.Tags = append(c.Tags, readTag(p.K, p.V)...); strings.EqualFold(strings.TrimSpace(p.K), "expires") {
			c.Expires = strings.TrimSpace(p.V)
		}
	}
}

func readNumber(name, digits string, into *uint32) error {
	if digits = strings.TrimSpace(digits); digits == "" {
		return nil
	}
	n, err := strconv.ParseUint(digits, 10, 32)
	if err != nil || n == 0 {
		return fmt.Errorf("%s is %.20q, which is no positive number", name, digits)
	}
	*into = uint32(n)
	return nil
}

// Contains reports whether a list has a token, in any letter case.
func Contains(list []string, token string) bool {
	return slices.ContainsFunc(list, func(s string) bool { return strings.EqualFold(s, token) })
}

// SameURI reports whether two SIP URIs name the same user at the same host
// and port. Their parameters do not count.
func SameURI(a, b string) bool {
	var u, v sip.Uri
	if sip.ParseUri(a, &u) != nil || sip.ParseUri(b, &v) != nil {
		return a == b
	}
	return strings.EqualFold(u.Scheme, v.Scheme) && u.User == v.User && strings.EqualFold(u.Host, v.Host) && u.Port == v.Port
}
