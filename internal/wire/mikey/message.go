package mikey

import (
	"bytes"
	"encoding/base64"
	"errors"
	"fmt"
	"strings"
	"time"

	"example.com/mcptt/internal/core/field"
	"example.com/mcptt/internal/wire/mikey/eccsi"
)

// Every error of Parse, ParseAttribute and Open wraps one of these. ErrNoKeys
// is a lack on our side. The others are the message's fault, if our keys are right.
var (
	ErrMalformed  = errors.New("malformed MIKEY message")
	ErrNoKeys     = errors.New("no key material for the MIKEY message")
	ErrIdentity   = errors.New("the MIKEY message is between other users")
	ErrSignature  = errors.New("the MIKEY signature is not valid")
	ErrDecryption = errors.New("the key in the MIKEY message does not decrypt")
)

// MaxSize is the size of the longest message that is read, in octets.
const MaxSize = 1 << 16

// The numbers of RFC 3830, RFC 6043, RFC 6509 and TS 33.180 annex E.
const (
	version       = 1
	dataTypeSAKKE = 26
	prfSHA256     = 1

	mapSRTP, mapEmpty, mapGeneric = 0, 1, 2

	payloadSign      = 4
	payloadTime      = 5
	payloadID        = 6
	payloadPolicy    = 10
	payloadRAND      = 11
	payloadIDR       = 14
	payloadExtension = 21
	payloadSAKKE     = 26

	roleSender, roleReceiver       = 1, 2
	roleSenderKMS, roleReceiverKMS = 6, 7
	roleSenderUID, roleReceiverUID = 8, 9

	idURI, idOctets = 1, 2

	extensionToSelf, extensionParameters = 6, 7

	parameterSet         = 1
	schemeURI, schemeUID = 1, 2
	signatureECCSI       = 2
)

// A Party is the sender or the receiver that a message names. The texts are a peer's.
type Party struct {
	User string // empty if the identity is hidden (TS 33.180 E.7)
	UID  []byte // set if it is hidden
	KMS  string
}

// A Message is an I_MESSAGE that has been read, but not yet verified.
type Message struct {
	CSBID    KeyID // the PCK-ID, or the receiver's GUK-ID
	Time     time.Time
	From, To Party
	Remarks  []string // what is unusual about it, but does not keep it from opening

	rand, sakke, toSelf, parameters []byte
	signed, signature               []byte
}

// A reader gives zeros past the end of its octets, and remembers that.
type reader struct {
	rest  []byte
	short bool
}

func (r *reader) take(n int) []byte {
	if n > len(r.rest) {
		r.rest, r.short = nil, true
		return make([]byte, n)
	}
	b := r.rest[:n:n]
	r.rest = r.rest[n:]
	return b
}

func (r *reader) number(size int) int { return int(field.Uint(r.take(size))) }

// value reads a length of the given size, and as many octets.
func (r *reader) value(size int) []byte { return r.take(r.number(size)) }

// Parse reads an I_MESSAGE, with its payloads in any order. It needs no keys.
func Parse(message []byte) (*Message, error) {
	if len(message) > MaxSize {
		return nil, fmt.Errorf("%w: %d octets are more than the limit of %d", ErrMalformed, len(message), MaxSize)
	}
	m := &Message{}
	if err := m.read(bytes.Clone(message)); err != nil {
		return nil, fmt.Errorf("%w: %w", ErrMalformed, err)
	}
	return m, nil
}

func (m *Message) remark(format string, args ...any) {
	const most = 16
	if len(m.Remarks) < most {
		m.Remarks = append(m.Remarks, fmt.Sprintf(format, args...))
	}
}

func (m *Message) read(message []byte) error {
	r := &reader{rest: message}
	next, err := m.readHeader(r)
	if r.short {
		return errors.New("the header is cut short")
	} else if err != nil {
		return err
	}
	for next != payloadSign {
		if next == 0 {
			return errors.New("it has no signature")
		}
		kind, offset := next, len(message)-len(r.rest)
		next = r.number(1)
		if err = m.readPayload(kind, r); r.short {
			err = errors.New("it is cut short")
		}
		if err != nil {
			return fmt.Errorf("payload of type %d at octet %d: %w", kind, offset, err)
		}
	}
	head := r.number(2)
	m.signed, m.signature = message[:len(message)-len(r.rest)], r.rest
	// TS 33.180 E.1.2 asks for 32 in the length field, although the signature is longer.
	switch kind, size := head>>12, head&0xfff; {
	case len(m.signature) != eccsi.SignatureSize:
		return fmt.Errorf("the signature has %d octets, not %d", len(m.signature), eccsi.SignatureSize)
	case kind != signatureECCSI:
		return fmt.Errorf("the signature has type %d, not ECCSI", kind)
	case size != eccsi.SignatureSize && size != 32:
		return fmt.Errorf("the signature's length field is %d, not %d or 32", size, eccsi.SignatureSize)
	case m.Time.IsZero():
		return errors.New("it has no timestamp")
	case len(m.rand) == 0:
		return errors.New("it has no RAND")
	case m.sakke == nil:
		return errors.New("it has no SAKKE payload")
	case m.From.User == "" && m.From.UID == nil:
		return errors.New("it names no sender")
	case m.To.User == "" && m.To.UID == nil:
		return errors.New("it names no receiver")
	case m.From.KMS == "" || m.To.KMS == "":
		m.remark("it does not name the KMS of both users")
	}
	return nil
}

func (m *Message) readHeader(r *reader) (next int, err error) {
	if v, kind := r.number(1), r.number(1); v != version || kind != dataTypeSAKKE {
		return 0, fmt.Errorf("it has version %d and data type %d; MIKEY-SAKKE has %d and %d", v, kind, version, dataTypeSAKKE)
	}
	next = r.number(1)
	if prf := r.number(1) & 0x7f; prf != prfSHA256 {
		m.remark("it names PRF %d, but keys are derived with HMAC-SHA-256", prf)
	}
	m.CSBID = KeyID(field.Uint(r.take(4)))
	switch sessions, kind := r.number(1), r.number(1); kind {
	case mapSRTP:
		r.take(9 * sessions)
	case mapEmpty:
	case mapGeneric:
		for range sessions {
			r.take(2)                  // CS ID and protocol
			r.take(r.number(1) & 0x7f) // policies
			r.value(2)                 // session data
			r.value(1)                 // MKI
		}
	default:
		return 0, fmt.Errorf("CS ID map type %d is not known", kind)
	}
	return next, nil
}

func (m *Message) readPayload(kind int, r *reader) (err error) {
	if kind == payloadTime && !m.Time.IsZero() || kind == payloadRAND && m.rand != nil || kind == payloadSAKKE && m.sakke != nil {
		return errors.New("it comes a second time")
	}
	switch kind {
	case payloadTime:
		if kind := r.number(1); kind > 1 {
			return fmt.Errorf("timestamp type %d is not an NTP time of 64 bits", kind)
		}
		seconds, fraction := int64(field.Uint(r.take(4))), int64(field.Uint(r.take(4)))
		if seconds < 1<<31 { // NTP's seconds wrap in 2036
			seconds += 1 << 32
		}
		m.Time = time.Unix(seconds-ntpEpoch, (fraction*1e9+1<<31)>>32).UTC()
	case payloadRAND:
		m.rand = r.value(1)
	case payloadID:
		r.take(1)
		r.value(2)
	case payloadIDR:
		return m.readIdentity(r)
	case payloadPolicy:
		r.take(2)
		m.readPolicy(&reader{rest: r.value(2)})
	case payloadSAKKE:
		m.sakke, err = readSAKKE(r)
	case payloadExtension:
		switch kind, data := r.number(1), r.value(2); kind {
		case extensionToSelf:
			m.toSelf = data
		case extensionParameters:
			m.parameters = data
		}
	default:
		return errors.New("this type is not known in an I_MESSAGE of MIKEY-SAKKE")
	}
	return err
}

func (m *Message) readIdentity(r *reader) error {
	role, _, value := r.number(1), r.number(1), r.value(2)
	party := &m.From
	if role == roleReceiver || role == roleReceiverKMS || role == roleReceiverUID {
		party = &m.To
	}
	var again bool
	switch role {
	case roleSender, roleReceiver:
		again, party.User = party.User != "", string(value)
	case roleSenderKMS, roleReceiverKMS:
		again, party.KMS = party.KMS != "", string(value)
	case roleSenderUID, roleReceiverUID:
		// TS 33.180 F.2.1.1 can be read to ask for base64 here.
		if decoded, err := base64.StdEncoding.DecodeString(string(value)); len(value) != 32 && err == nil {
			value = decoded
		}
		if again, party.UID = party.UID != nil, value; len(value) != 32 {
			return fmt.Errorf("the UID has %d octets, not 32", len(value))
		}
	}
	if again {
		return fmt.Errorf("role %d comes a second time", role)
	}
	return nil
}

// defaultPolicy is what tables E.2.2-1 and E.3.2-1 of TS 33.180 have in common.
var defaultPolicy = map[int]uint64{0: 6, 1: 16, 4: 12, 5: 0, 6: 0, 20: 16}

func (m *Message) readPolicy(r *reader) {
	for len(r.rest) > 0 {
		kind, value := r.number(1), field.Uint(r.value(1))
		if usual, ok := defaultPolicy[kind]; ok && !r.short && value != usual {
			m.remark("it sets SRTP parameter %d to %d, but the default %d is used", kind, value, usual)
		}
	}
}

func readSAKKE(r *reader) ([]byte, error) {
	// TS 33.180 has the hashed UID as the scheme in E.1.2, and the URI in E.3.1, for the same thing.
	if set, scheme := r.number(1), r.number(1); set != parameterSet || scheme != schemeUID && scheme != schemeURI {
		return nil, fmt.Errorf("SAKKE parameter set %d with ID scheme %d is not supported", set, scheme)
	}
	return r.value(2), nil
}

// Attribute returns the value of SDP's a=key-mgmt for a message (RFC 4567).
func Attribute(message []byte) string { return "mikey " + base64.StdEncoding.EncodeToString(message) }

// ParseAttribute returns the message in what follows "a=key-mgmt:".
func ParseAttribute(value string) ([]byte, error) {
	if len(value) > 2*MaxSize {
		return nil, fmt.Errorf("%w: a=key-mgmt is longer than the limit of %d characters", ErrMalformed, 2*MaxSize)
	}
	words := strings.Fields(value)
	if len(words) < 2 || !strings.EqualFold(words[0], "mikey") {
		return nil, fmt.Errorf(`%w: a=key-mgmt has %.20q, not "mikey" and a message`, ErrMalformed, value)
	}
	message, err := base64.RawStdEncoding.DecodeString(strings.TrimRight(strings.Join(words[1:], ""), "="))
	if err != nil {
		return nil, fmt.Errorf("%w: a=key-mgmt: %w", ErrMalformed, err)
	}
	return message, nil
}
