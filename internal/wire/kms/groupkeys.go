package kms

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"example.com/mcptt/internal/wire/mikey"
)

// A payload is a GKTP that has not been opened.
type payload struct {
	place, group string
	message      *mikey.Message
}

// A GroupKey is a GMK from a GKTP document.
type GroupKey struct {
	Key        mikey.Key
	Group      string // empty if the document names none
	Activation time.Time
	Expiry     time.Time // zero for never
	Revoked    bool
	Remarks    []string // what is unusual about its message
}

// GroupKeys opens the GMKs of all groups with the key sets in the store, which
// takes milliseconds for each. A key that several users hold comes once.
// The error names every payload that did not open; the other keys come all the same.
func (s *Store) GroupKeys() (keys []GroupKey, err error) {
	s.mu.Lock()
	payloads := s.payloads
	s.mu.Unlock()
	for _, p := range payloads {
		o, failure := s.open(p.message)
		if failure != nil {
			err = errors.Join(err, fmt.Errorf("%s: %w", p.place, failure))
			continue
		}
		k := GroupKey{Key: o.Key, Group: p.group, Activation: p.message.Time, Remarks: o.Remarks}
		if o.ParametersErr != nil {
			k.Remarks = append(k.Remarks, o.ParametersErr.Error())
		} else if o.Parameters != nil {
			if k.Expiry, k.Revoked = o.Parameters.Expiry, o.Parameters.Revoked; !o.Parameters.Activation.IsZero() {
				k.Activation = o.Parameters.Activation
			}
		}
		if i := slices.IndexFunc(keys, func(old GroupKey) bool { return old.Key == k.Key && old.Group == k.Group }); i < 0 {
			keys = append(keys, k)
		} else if k.Revoked {
			keys[i].Revoked = true
		}
	}
	return keys, err
}

func (s *Store) open(m *mikey.Message) (*mikey.Opened, error) {
	if m.To.User == "" {
		for _, user := range s.Users() {
			if o, err := m.Open(s, "", user); !errors.Is(err, mikey.ErrIdentity) {
				return o, err
			}
		}
	}
	return m.Open(s, "", "")
}

// Current returns the key with which a group's member sends at a time: the one
// activated last, of those that are active and not revoked (TS 33.180 E.6).
func Current(keys []GroupKey, group string, at time.Time) (mikey.Key, error) {
	var current *GroupKey
	err := fmt.Errorf("no GMK of group %.200q was given", group)
	for _, k := range keys {
		switch {
		case k.Group != group && k.Group != "":
		case k.Revoked:
			err = fmt.Errorf("%v is revoked", k.Key)
		case at.Before(k.Activation):
			err = fmt.Errorf("%v is not active before %s", k.Key, k.Activation.Format(time.RFC3339))
		case !k.Expiry.IsZero() && !at.Before(k.Expiry):
			err = fmt.Errorf("%v expired at %s", k.Key, k.Expiry.Format(time.RFC3339))
		case current == nil || !k.Activation.Before(current.Activation):
			current = &k
		}
	}
	if current == nil {
		return mikey.Key{}, err
	}
	return current.Key, nil
}
