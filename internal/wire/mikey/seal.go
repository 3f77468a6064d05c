package mikey

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"time"

	"example.com/mcptt/internal/wire/mikey/eccsi"
)

// Options add the optional parts of a message. The zero value gives the shortest one.
type Options struct {
	HideUsers  bool        // UIDs stand in place of the URIs (TS 33.180 E.7)
	ToSelf     bool        // the sender can open it too (E.5)
	Parameters *Parameters // E.6
}

// A writer chains payloads: each begins with the type of the next.
type writer struct {
	b    []byte
	next int // where the type of the next payload goes
}

func (w *writer) payload(kind byte, content ...byte) {
	w.b[w.next], w.next = kind, len(w.b)
	w.b = append(append(w.b, 0), content...)
}

// withLength returns head, a length of two octets, and value.
func withLength(value []byte, head ...byte) []byte {
	return append(binary.BigEndian.AppendUint16(head, uint16(len(value))), value...)
}

func sakkePayload(key Key, to *Recipient) []byte {
	return withLength(to.sakke.Encapsulate([KeySize]byte(key.Secret())), parameterSet, schemeUID)
}

// Seal returns an I_MESSAGE with the timestamp at, which holds the key
// encrypted to one user and signed by another (TS 33.180 E.2, E.3).
// Both must be of the key period that holds at.
func Seal(random io.Reader, at time.Time, key Key, from *Credentials, to *Recipient, options Options) ([]byte, error) {
	seconds := at.Unix() + ntpEpoch
	if key.IsZero() {
		return nil, errors.New("there is no key to seal")
	} else if seconds < 1<<31 || seconds >= 3<<31 {
		return nil, fmt.Errorf("a MIKEY timestamp cannot hold the year %d", at.Year())
	}
	w := writer{b: []byte{version, dataTypeSAKKE, 0, prfSHA256}, next: 2}
	csbID := key.CSBID(to.User)
	w.b = append(append(w.b, csbID.bytes()...), 0, mapEmpty)
	w.payload(payloadTime, binary.BigEndian.AppendUint64([]byte{0}, uint64(seconds)<<32|uint64(at.Nanosecond())<<32/1e9)...)
	w.payload(payloadRAND, append([]byte{byte(len(key.RAND()))}, key.RAND()...)...)
	for i, party := range []*Recipient{from.Recipient, to} {
		if period := party.Certificate.PeriodAt(at); period != party.Period {
			return nil, fmt.Errorf("the keys of %q are for key period %d, but the time is in period %d", party.User, party.Period, period)
		}
		if options.HideUsers {
			w.payload(payloadIDR, withLength(party.uid(), roleSenderUID+byte(i), idOctets)...)
		} else {
			w.payload(payloadIDR, withLength([]byte(party.User), roleSender+byte(i), idURI)...)
		}
	}
	w.payload(payloadIDR, withLength([]byte(from.Certificate.KMS), roleSenderKMS, idURI)...)
	w.payload(payloadIDR, withLength([]byte(to.Certificate.KMS), roleReceiverKMS, idURI)...)
	w.payload(payloadSAKKE, sakkePayload(key, to)...)
	if options.ToSelf {
		w.payload(payloadExtension, withLength(append([]byte{0}, sakkePayload(key, from.Recipient)...), extensionToSelf)...)
	}
	if options.Parameters != nil {
		sealed, err := options.Parameters.seal(random, at, key, csbID)
		if err != nil {
			return nil, err
		}
		w.payload(payloadExtension, withLength(sealed, extensionParameters)...)
	}
	w.b[w.next] = payloadSign
	w.b = binary.BigEndian.AppendUint16(w.b, signatureECCSI<<12|eccsi.SignatureSize)
	// This also catches every value that is too long for its length field.
	if size := len(w.b) + eccsi.SignatureSize; size > MaxSize {
		return nil, fmt.Errorf("the MIKEY message would have %d octets, more than the limit of %d", size, MaxSize)
	}
	signature, err := from.signing.Sign(random, w.b)
	if err != nil {
		return nil, err
	}
	return append(w.b, signature...), nil
}
