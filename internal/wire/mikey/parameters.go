package mikey

import (
	"crypto/aes"
	"crypto/cipher"
	"errors"
	"fmt"
	"io"
	"time"

	"example.com/mcptt/internal/core/field"
)

// Parameters say how a key is to be used (TS 33.180 E.6). The texts are a peer's.
type Parameters struct {
	Revoked    bool
	Activation time.Time // zero for the time of the message
	Expiry     time.Time // zero for never
	Text       string
	Groups     []string // of a GMK
}

// They travel in a protected payload (TS 33.180 8.5.4), whose head is authenticated:
//
//	type | time (5) | payload ID (4) | sequence number | algorithm | IV (16) | CSB ID (4)
const (
	protectedPayload = 0x43
	algorithmGCM128  = 1
	ivOffset, ivSize = 12, 16
	headSize         = ivOffset + ivSize + 4
	ieiGroup         = 0x7b
	notRevoked       = 1
)

func parametersCipher(key Key, csbID []byte) cipher.AEAD {
	// Neither call fails with these sizes.
	block, _ := aes.NewCipher(mac(key.Secret(), kdfInput(0x53, csbID))[16:])
	gcm, _ := cipher.NewGCMWithNonceSize(block, ivSize)
	return gcm
}

func appendTime(b []byte, t time.Time) []byte {
	return field.AppendUint(b, uint64(max(t.Unix(), 0)), 5)
}

func (r *reader) time() time.Time {
	if seconds := field.Uint(r.take(5)); seconds != 0 {
		return time.Unix(int64(seconds), 0).UTC()
	}
	return time.Time{}
}

func (p *Parameters) seal(random io.Reader, at time.Time, key Key, csbID KeyID) ([]byte, error) {
	plain := []byte{byte(key.id.Purpose()), 0, 0, 0, notRevoked}
	if p.Revoked {
		plain[4] = 0
	}
	plain = withLength([]byte(p.Text), appendTime(appendTime(plain, p.Activation), p.Expiry)...)
	if len(p.Groups) > 255 {
		return nil, fmt.Errorf("a key can name 255 groups, not %d", len(p.Groups))
	} else if key.IsGroup() {
		groups := []byte{byte(len(p.Groups))}
		for _, group := range p.Groups {
			groups = append(groups, withLength([]byte(group), ieiGroup)...)
		}
		plain = withLength(groups, plain...)
	}
	iv := make([]byte, ivSize)
	if _, err := io.ReadFull(random, iv); err != nil {
		return nil, fmt.Errorf("no random octets: %w", err)
	}
	head := append(appendTime([]byte{protectedPayload}, at), 0, 0, 0, 0, 0, algorithmGCM128)
	head = append(append(head, iv...), csbID.bytes()...)
	return withLength(parametersCipher(key, csbID.bytes()).Seal(nil, iv, plain, head), append(head, 0)...), nil
}

func openParameters(data []byte, key Key) (*Parameters, error) {
	r := &reader{rest: data}
	head, _, sealed := r.take(headSize), r.take(1), r.value(2)
	plain, err := parametersCipher(key, head[ivOffset+ivSize:]).Open(nil, head[ivOffset:][:ivSize], sealed, head)
	if r.short || err != nil {
		// Older senders leave them in the clear, under the signature alone.
		if p := readParameters(data, key); p != nil {
			return p, nil
		}
		return nil, errors.New("the key's parameters do not decrypt")
	}
	// E.6.1 can be read to put an IEI and a length inside the encryption as well.
	if len(plain) > 3 && int(field.Uint(plain[1:3])) == len(plain)-3 {
		plain = plain[3:]
	}
	if p := readParameters(plain, key); p != nil {
		return p, nil
	}
	return nil, errors.New("the key's parameters are cut short, or are for another type of key")
}

func readParameters(plain []byte, key Key) *Parameters {
	r := &reader{rest: plain}
	purpose, status := Purpose(r.number(1)), r.take(4)
	p := &Parameters{Revoked: status[3]&notRevoked == 0, Activation: r.time(), Expiry: r.time(), Text: string(r.value(2))}
	if key.IsGroup() && len(r.rest) > 0 {
		groups := &reader{rest: r.value(2)}
		for n := groups.number(1); n > 0 && !r.short; n-- {
			groups.take(1)
			p.Groups = append(p.Groups, string(groups.value(2)))
			r.short = groups.short
		}
	}
	if r.short || purpose != key.id.Purpose() {
		return nil
	}
	return p
}
