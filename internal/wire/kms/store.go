// Package kms reads the documents that provision a UE with keys: the answers of
// a key management server (TS 33.180 annex D), and the group key transport
// payloads (GKTP) of TS 24.481 7.7. [Generate] writes such documents for a lab.
package kms

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"
	"time"

	"example.com/mcptt/internal/core/bounded"
	"example.com/mcptt/internal/wire/mikey"
)

const maxRecipients = 256

// A Store holds the documents of any number of users, and is a mikey.Keyring.
// The zero value is empty. It is safe for concurrent use, and printing it shows no key.
type Store struct {
	mu sync.Mutex
	contents
	recipients *bounded.Map[recipientID, *mikey.Recipient]
}

type contents struct {
	certificates []*certificate
	keySets      []*keySet
	payloads     []payload
}

type certificate struct {
	mikey.Certificate
	external, revoked bool
	domains           []string
}

type keySet struct {
	file, kms, user string
	period          uint64
	revoked         bool
	rsk, ssk, pvt   []byte

	// The result of checking the keys, once that is done.
	credentials *mikey.Credentials
	err         error
}

type recipientID struct {
	kms, user string
	period    uint64
}

// Format hides the keys.
func (*Store) Format(f fmt.State, _ rune) { fmt.Fprint(f, "key store") }

func (s *Store) merge(d contents) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	certificates := slices.Clone(s.certificates)
	for _, c := range d.certificates {
		switch i := slices.IndexFunc(certificates, func(old *certificate) bool { return old.KMS == c.KMS }); {
		case i < 0:
			certificates = append(certificates, c)
		case !certificates[i].sameKeys(c):
			return fmt.Errorf("KMS %.200q already has a certificate with other keys or key periods", c.KMS)
		case c.revoked:
			certificates[i] = c
		}
	}
	s.contents = contents{certificates, append(s.keySets, d.keySets...), append(s.payloads, d.payloads...)}
	return nil
}

// Users returns the users who have a key set, in the order of the documents.
func (s *Store) Users() (users []string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, k := range s.keySets {
		if !slices.Contains(users, k.user) {
			users = append(users, k.user)
		}
	}
	return users
}

// Certificate returns the certificate of a KMS. An empty URI means our own KMS.
func (s *Store) Certificate(kms string) (*mikey.Certificate, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.certificate(kms)
}

func (s *Store) certificate(kms string) (*mikey.Certificate, error) {
	i := slices.IndexFunc(s.certificates, func(c *certificate) bool { return c.KMS == kms || kms == "" && !c.external })
	switch {
	case i < 0 && kms == "":
		return nil, errors.New("no root certificate of a KMS was given")
	case i < 0:
		return nil, fmt.Errorf("no certificate of KMS %.200q was given", kms)
	case s.certificates[i].revoked:
		return nil, fmt.Errorf("the certificate of KMS %.200q is revoked", s.certificates[i].KMS)
	}
	return &s.certificates[i].Certificate, nil
}

// Credentials returns a user's keys for a time. The first call for a user and
// key period checks them and makes tables, so make it before a call is set up.
func (s *Store) Credentials(user string, at time.Time) (*mikey.Credentials, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	var found *keySet
	var issuer *mikey.Certificate
	err := fmt.Errorf("no key set of %.200q was given", user)
	for _, k := range s.keySets {
		if k.user != user {
			continue
		}
		switch c, lacking := s.certificate(k.kms); {
		case lacking != nil:
			err = fmt.Errorf("%s: %w", k.file, lacking)
		case k.period != c.PeriodAt(at):
			err = fmt.Errorf("%.200q has no key set for %s, which is in key period %d; the last one given is for period %d, from %s",
				user, at.UTC().Format(time.RFC3339), c.PeriodAt(at), k.period, c.PeriodStart(k.period).Format(time.RFC3339))
		case k.revoked:
			return nil, fmt.Errorf("%s: the key set of %.200q for key period %d is revoked", k.file, user, k.period)
		default:
			found, issuer = k, c
		}
	}
	if found == nil {
		return nil, err
	}
	if found.credentials == nil && found.err == nil {
		if found.credentials, err = mikey.NewCredentials(s.recipient(issuer, user, found.period), found.rsk, found.ssk, found.pvt); err != nil {
			found.err = fmt.Errorf("%s: the key set of %.200q for key period %d: %w", found.file, user, found.period, err)
		}
	}
	return found.credentials, found.err
}

// Recipient returns what is needed to seal a key to any user at a time. The
// user's KMS is that of the user's key set, or else the one whose certificate
// lists the user's domain, or else our own. The first call makes a table, as for Credentials.
func (s *Store) Recipient(user string, at time.Time) (*mikey.Recipient, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	var kms string
	_, domain, _ := strings.Cut(user, "@")
	serves := func(c *certificate) bool {
		return slices.ContainsFunc(c.domains, func(d string) bool { return strings.EqualFold(d, domain) })
	}
	if i := slices.IndexFunc(s.keySets, func(k *keySet) bool { return k.user == user }); i >= 0 {
		kms = s.keySets[i].kms
	} else if i := slices.IndexFunc(s.certificates, serves); i >= 0 {
		kms = s.certificates[i].KMS
	}
	c, err := s.certificate(kms)
	if err != nil {
		return nil, err
	}
	return s.recipient(c, user, c.PeriodAt(at)), nil
}

func (s *Store) recipient(c *mikey.Certificate, user string, period uint64) *mikey.Recipient {
	if s.recipients == nil {
		s.recipients = bounded.New[recipientID, *mikey.Recipient](maxRecipients)
	}
	id := recipientID{c.KMS, user, period}
	r, ok := s.recipients.Get(id)
	if !ok {
		r = mikey.NewRecipient(c, user, period)
	}
	s.recipients.Put(id, r)
	return r
}

// Begins returns the first time at which every user has a key set, or zero if there is none.
func (s *Store) Begins() (start time.Time) {
	s.mu.Lock()
	defer s.mu.Unlock()
	first := map[string]time.Time{}
	for _, k := range s.keySets {
		if c, err := s.certificate(k.kms); err == nil && (first[k.user].IsZero() || c.PeriodStart(k.period).Before(first[k.user])) {
			first[k.user] = c.PeriodStart(k.period)
		}
	}
	for _, t := range first {
		if t.After(start) {
			start = t
		}
	}
	return start
}
