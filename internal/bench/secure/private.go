package secure

import (
	"crypto/rand"
	"errors"
	"fmt"
	"net/netip"
	"slices"
	"sync"
	"time"

	"example.com/mcptt/internal/wire/kms"
	"example.com/mcptt/internal/wire/mikey"
	"example.com/mcptt/internal/wire/protection"
	"example.com/mcptt/internal/wire/sdp"
)

// A CallKey is a party's key in a private call. The zero value stands for a clear call.
type CallKey struct {
	ID        mikey.KeyID // also of a key that did not open
	Attribute string      // the a=key-mgmt of the party's own offer

	key  mikey.Key
	csID uint8
}

type call struct {
	CallKey
	speech, floor netip.AddrPort // the party's own
	peer          netip.Addr
}

func (s *Stage) now() time.Time { return s.clock.TimeAt(s.clock.Elapsed()) }

// Seal draws the key of a call to a user, if the party's calls have one (TS 24.379 11.2.2.4.2.1).
func (s *Stage) Seal(callee string) (CallKey, error) {
	if !s.Offers(s.user) {
		return CallKey{}, nil
	}
	return seal(s.Store, s.user, callee, s.now())
}

// seal does not go by the seed, or every run would use the same key and nonces.
func seal(store *kms.Store, caller, callee string, now time.Time) (k CallKey, err error) {
	from, err := store.Credentials(caller, now)
	if err != nil {
		return k, err
	}
	to, err := store.Recipient(callee, now)
	if err != nil {
		return k, err
	}
	key, err := mikey.DrawKey(rand.Reader, mikey.PCK, to)
	if err != nil {
		return k, err
	}
	message, err := mikey.Seal(rand.Reader, now, key, from, to, mikey.Options{})
	return CallKey{key.ID(), mikey.Attribute(message), key, protection.CallerCSID}, err
}

// stranger is a KMS that nobody trusts. It is kept, since making one takes long.
var stranger struct {
	sync.Mutex
	store *kms.Store
}

// SealAsStranger returns the a=key-mgmt of a well-formed offer that no callee can verify.
func (s *Stage) SealAsStranger(callee string) (string, error) {
	stranger.Lock()
	defer stranger.Unlock()
	if stranger.store != nil {
		if k, err := seal(stranger.store, s.user, callee, s.now()); err == nil {
			return k.Attribute, nil
		}
	}
	plan := kms.Plan{Users: []string{s.user}, Group: s.groups[0].ID, From: s.now(), Periods: 2}
	if s.Store != nil { // with the name of the callee's own KMS, only the signature tells
		if c, err := s.Store.Certificate(""); err == nil {
			plan.KMS = c.KMS
		}
	}
	p, err := kms.Generate(rand.Reader, plan)
	if err != nil {
		return "", err
	}
	stranger.store = &kms.Store{}
	if err := errors.Join(stranger.store.Add("certificate", p.Certificate), stranger.store.Add("key sets", p.Users[0].KeySets)); err != nil {
		return "", err
	}
	k, err := seal(stranger.store, s.user, callee, s.now())
	return k.Attribute, err
}

// Verify opens the a=key-mgmt of a caller's offer, if that has one (TS 24.379
// 11.2.2.4.3.2, TS 33.180 5.2.4). With mikey.ErrNoKeys the lack is ours.
func (s *Stage) Verify(attribute, caller string) (CallKey, error) {
	if attribute == "" {
		return CallKey{}, nil
	}
	id, o, err := s.OpenOffer(s.receiver, attribute, caller, s.user)
	switch {
	case err != nil:
	case o.Key.IsGroup():
		err = fmt.Errorf("the MIKEY message holds %v, and no PCK", o.Key)
	case o.ParametersErr != nil:
		err = o.ParametersErr
	case o.Parameters != nil && o.Parameters.Revoked:
		err = fmt.Errorf("%v is revoked", o.Key)
	default:
		return CallKey{ID: id, key: o.Key, csID: protection.CalleeCSID}, nil
	}
	return CallKey{ID: id}, err
}

// SetCall says which key the private call on the party's own ports has, and with whom it is.
func (s *Stage) SetCall(local sdp.Session, peer netip.Addr, k CallKey) {
	s.calls = slices.DeleteFunc(s.calls, func(c call) bool { return c.speech == local.Speech })
	s.calls = slices.Insert(s.calls, 0, call{k, local.Speech, local.Floor, peer.WithZone("")})
	s.receiver.AddKey(k.key)
}

func (s *Stage) callAt(dst netip.AddrPort) call {
	for _, c := range s.calls {
		if dst.Port() == c.speech.Port() || dst.Port() == c.floor.Port() {
			return c
		}
	}
	return call{}
}
