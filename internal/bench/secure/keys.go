package secure

import (
	"encoding/hex"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"example.com/mcptt/internal/bench/profile"
	"example.com/mcptt/internal/core/setting"
	"example.com/mcptt/internal/wire/dissect"
	"example.com/mcptt/internal/wire/kms"
	"example.com/mcptt/internal/wire/mikey"
)

const noID = -1

var keyID = setting.Type[int]{Parse: setting.Number(0, 1<<28-1).Parse, Format: func(id int) string { return mikey.KeyID(id).String() }}

// The settings of protection.
var (
	gmk       = setting.DefineSecret("group.gmk", octets(mikey.KeySize, mikey.KeySize), "group master key, 16 octets in hexadecimal; it turns protection on")
	gmkID     = setting.Define("group.gmk-id", "none", setting.Or(keyID, "none", noID), "GMK-ID of that key")
	gmkRAND   = setting.DefineSecret("group.gmk-rand", octets(1, 255), "RAND of the MIKEY message that brought that key, in hexadecimal")
	otherGMKs = setting.DefineSecret("group.other-gmks", setting.Type[[]mikey.Key]{Parse: parseKeys, Format: formatKeys}, "further group keys, which are taken on receipt, as ID:GMK:RAND,...")

	groupMedia   = setting.Define("group.protect-media", "true", setting.Bool, "with a group key, speech is SRTP")
	groupFloor   = setting.Define("group.protect-floor", "true", setting.Bool, "with a group key, floor control is SRTCP")
	privateMedia = setting.Define("ue.protect-private-media", "true", setting.Bool, "in a private call with a key, speech is SRTP")
	privateFloor = setting.Define("ue.protect-private-floor", "true", setting.Bool, "in a private call with a key, floor control is SRTCP")
)

func octets(least, most int) setting.Type[[]byte] {
	return setting.Type[[]byte]{Format: hex.EncodeToString, Parse: func(s string) ([]byte, error) {
		b, err := hex.DecodeString(strings.NewReplacer(" ", "", ":", "").Replace(strings.TrimPrefix(strings.ToLower(s), "0x")))
		switch {
		case err != nil:
			return nil, errors.New("the value is not pairs of hexadecimal digits")
		case s != "" && len(b) < least:
			return nil, fmt.Errorf("the value has %d octets, and needs %d", len(b), least)
		case len(b) > most:
			return nil, fmt.Errorf("the value has %d octets, more than %d", len(b), most)
		}
		return b, nil
	}}
}

func parseKeys(s string) (keys []mikey.Key, err error) {
	for entry := range strings.FieldsFuncSeq(s, func(r rune) bool { return r == ',' }) {
		parts := append(strings.SplitN(strings.TrimSpace(entry), ":", 3), "", "")
		id, idErr := keyID.Parse(parts[0])
		secret, secretErr := hex.DecodeString(parts[1])
		rand, randErr := hex.DecodeString(parts[2])
		key, err := mikey.NewKey(mikey.KeyID(id), secret, rand)
		if errors.Join(idErr, secretErr, randErr, err) != nil {
			return nil, fmt.Errorf("entry %d is not ID:GMK:RAND, with an ID of 28 bits, and a GMK of 16 octets and a RAND in hexadecimal", len(keys)+1)
		}
		keys = append(keys, key)
	}
	return keys, nil
}

func formatKeys(keys []mikey.Key) string {
	var entries []string
	for _, k := range keys {
		entries = append(entries, fmt.Sprintf("%v:%x:%x", k.ID(), k.Secret(), k.RAND()))
	}
	return strings.Join(entries, ",")
}

// UseDocuments opens the group keys of a store, and keeps both with the settings.
// The error names those that did not open.
func UseDocuments(s *setting.Set, store *kms.Store) ([]kms.GroupKey, error) {
	groups, err := store.GroupKeys()
	setting.Attach(s, dissect.Keys{Groups: groups, Users: store.Users(), Store: store})
	return groups, err
}

// Keys are the keys that the settings give, and what they are to protect.
type Keys struct {
	dissect.Keys
	declared       mikey.Key // of group.gmk; all groups send under it
	group, private scope
}

type scope struct{ media, floor bool }

func (s scope) covers(rtcp bool) bool { return rtcp && s.floor || !rtcp && s.media }

// Load reads the keys from the settings.
func Load(s *setting.Set) (k Keys, err error) {
	k = Keys{Keys: setting.Attached[dissect.Keys](s), group: scope{groupMedia.Get(s), groupFloor.Get(s)}, private: scope{privateMedia.Get(s), privateFloor.Get(s)}}
	k.Groups, k.Users = slices.Clone(k.Groups), append([]string{profile.UEID.Get(s), profile.SSID.Get(s)}, k.Users...)
	secret, id, rand := gmk.Get(s), gmkID.Get(s), gmkRAND.Get(s)
	if len(secret) > 0 || id != noID || len(rand) > 0 {
		if len(secret) == 0 || id == noID || len(rand) == 0 {
			return k, fmt.Errorf("a group key needs all of %s, %s and %s", gmk.Name(), gmkID.Name(), gmkRAND.Name())
		}
		if k.declared, err = mikey.NewKey(mikey.KeyID(id), secret, rand); err != nil {
			return k, err
		}
		k.Groups = append(k.Groups, kms.GroupKey{Key: k.declared})
	}
	others := otherGMKs.Get(s)
	if others != nil && k.Groups == nil {
		return k, fmt.Errorf("%s needs a key to send with: give %s too", otherGMKs.Name(), gmk.Name())
	}
	for _, key := range others {
		k.Groups = append(k.Groups, kms.GroupKey{Key: key, Activation: never})
	}
	return k, nil
}

// never is the activation of a key that is only for receiving.
var never = time.Date(9999, 1, 1, 0, 0, 0, 0, time.UTC)

func serves(k kms.GroupKey, group string) bool { return k.Group == "" || k.Group == group }

// ProtectsGroup reports whether a group's floor control, or else its speech, is to be protected.
func (k *Keys) ProtectsGroup(group string, floor bool) bool {
	return k.group.covers(floor) && slices.ContainsFunc(k.Groups, func(g kms.GroupKey) bool { return serves(g, group) })
}

// ProtectsPrivate is ProtectsGroup for a private call that has a key.
func (k *Keys) ProtectsPrivate(floor bool) bool { return k.private.covers(floor) }

// Offers reports whether a user's private calls are to have a key.
func (k *Keys) Offers(user string) bool {
	return k.Store != nil && k.private != scope{} && slices.Contains(k.Store.Users(), user)
}

// Remedy says what to give for a key that is lacking.
func Remedy(id mikey.KeyID) string {
	if id.Purpose() == mikey.GMK {
		return fmt.Sprintf("give %s, %s=%v and %s, or the key documents with --config", gmk.Name(), gmkID.Name(), id, gmkRAND.Name())
	}
	return "give the KMS's certificate and the callee's key set with --config"
}

// Overrides reports whether a setting would put another group key in the place of the documents'.
func Overrides(s *setting.Set, key string) bool {
	return strings.HasPrefix(key, gmk.Name()) && setting.Attached[dissect.Keys](s).Groups != nil
}

// SuitVirtualClock starts virtual time when the documents' keys begin to hold, unless gnss.start is given.
func SuitVirtualClock(s *setting.Set) error {
	k := setting.Attached[dissect.Keys](s)
	e, err := s.Get("gnss.start")
	if k.Store == nil || err != nil || e.Origin != setting.OriginDefault {
		return err
	}
	start := k.Store.Begins()
	if k.Groups != nil {
		first := slices.MinFunc(k.Groups, func(a, b kms.GroupKey) int { return a.Activation.Compare(b.Activation) })
		if first.Activation.After(start) {
			start = first.Activation
		}
	}
	if start.IsZero() {
		return nil
	}
	// A minute later, so that a clock that is a little behind is within the period too.
	return s.Set(e.Key, start.Add(time.Minute).UTC().Format(time.RFC3339), "the key documents")
}

// LacksGroupKey reports whether there is no group key, and no word that floor control needs none.
func (k *Keys) LacksGroupKey() bool { return len(k.Groups) == 0 && k.group.floor }
