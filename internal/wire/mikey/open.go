package mikey

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"
	"time"
)

// Opened is what a verified message holds.
type Opened struct {
	Key        Key
	Parameters *Parameters // nil if the message has none, or if they do not open
	// ParametersErr says why they do not open. A UE then rejects the key (TS
	// 33.180 5.2.4). The key is right all the same, and reads a capture.
	ParametersErr error
	Remarks       []string // those of the Message, and more
}

// Open verifies the message and decrypts its key with the receiver's credentials.
//
// from and to are the users whom the call's signalling names. One that is empty
// is taken from the message, but a hidden receiver must be given. Keys are those
// of the message's own time, and whether that is fresh is for the caller to judge.
func (m *Message) Open(keys Keyring, from, to string) (*Opened, error) {
	return m.open(keys, from, to, false)
}

// OpenAsSender is Open with the sender's credentials, for a message that has a
// SAKKE-to-self payload (TS 33.180 E.5).
func (m *Message) OpenAsSender(keys Keyring, from, to string) (*Opened, error) {
	return m.open(keys, from, to, true)
}

func (m *Message) open(keys Keyring, from, to string, asSender bool) (*Opened, error) {
	if purpose := m.CSBID.Purpose(); purpose > PCK {
		return nil, fmt.Errorf("%w: its CSB ID %v names a %v, not a GMK or PCK", ErrMalformed, m.CSBID, purpose)
	}
	from, to = cmp.Or(from, m.From.User), cmp.Or(to, m.To.User)
	sender, err := m.From.identify(keys, "sender", from, m.To.KMS, m.Time)
	if err != nil {
		return nil, err
	}
	receiver, err := m.To.identify(keys, "receiver", to, m.From.KMS, m.Time)
	if err != nil {
		return nil, err
	}
	o := &Opened{Remarks: slices.Clone(m.Remarks)}
	if err := sender.Signing.Verify(sender.uid, m.signed, m.signature); err != nil {
		if sender.Signing.Verify(sender.uid, m.signed[:len(m.signed)-2], m.signature) != nil {
			return nil, fmt.Errorf("%w: %w", ErrSignature, err)
		}
		o.Remarks = append(o.Remarks, "the signature does not cover its own type and length")
	}
	owner, uid, data := to, receiver.uid, m.sakke
	if asSender {
		if len(m.toSelf) == 0 {
			return nil, fmt.Errorf("%w: it has no SAKKE-to-self payload, so only its receiver can open it", ErrNoKeys)
		}
		owner, uid = from, sender.uid
		if data, err = readSAKKE(&reader{rest: m.toSelf[1:]}); err != nil {
			return nil, fmt.Errorf("%w: SAKKE-to-self: %w", ErrMalformed, err)
		}
	}
	if owner == "" || to == "" && m.CSBID.Purpose() == GMK {
		return nil, fmt.Errorf("%w: it hides its users, and they were not given", ErrNoKeys)
	}
	own, err := keys.Credentials(owner, m.Time)
	if err != nil {
		return nil, fmt.Errorf("%w: %w", ErrNoKeys, err)
	} else if !bytes.Equal(own.uid(), uid) {
		return nil, fmt.Errorf("%w: the keys of %.200q are from KMS %.200q, and it names another", ErrNoKeys, owner, own.Certificate.KMS)
	}
	secret, short, err := own.decryption.Decapsulate(data)
	if err != nil {
		return nil, fmt.Errorf("%w: %w", ErrDecryption, err)
	} else if short {
		o.Remarks = append(o.Remarks, "the sender drops leading zeros in SAKKE")
	}
	if o.Key, err = NewKey(m.CSBID, secret[:], m.rand); err != nil {
		return nil, fmt.Errorf("%w: %w", ErrMalformed, err)
	}
	// The salt that led from the GMK-ID to the GUK-ID also leads back.
	o.Key.id = o.Key.CSBID(to)
	if m.parameters != nil {
		o.Parameters, o.ParametersErr = openParameters(m.parameters, o.Key)
	}
	return o, nil
}

type identity struct {
	*Certificate
	uid []byte
}

// identify checks that the party is the user, if one is given.
func (p Party) identify(keys Keyring, role, user, otherKMS string, at time.Time) (identity, error) {
	if p.User != "" && p.User != user {
		return identity{}, fmt.Errorf("%w: its %s is %.200q, not %.200q", ErrIdentity, role, p.User, user)
	}
	c, err := keys.Certificate(cmp.Or(p.KMS, otherKMS))
	if err != nil {
		return identity{}, fmt.Errorf("%w: %w", ErrNoKeys, err)
	}
	if user == "" {
		return identity{c, p.UID}, nil
	}
	uid := c.UID(user, c.PeriodAt(at))
	if p.UID != nil && !bytes.Equal(p.UID, uid) {
		return identity{}, fmt.Errorf("%w: the UID of its %s is not that of %.200q", ErrIdentity, role, user)
	}
	return identity{c, uid}, nil
}
