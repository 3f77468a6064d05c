// Package testkeys makes the keys with which the cases run protected. It stands
// apart from testenv, which the tests of the packages that it needs import.
package testkeys

import (
	"crypto/rand"
	"errors"
	"time"

	"example.com/mcptt/internal/bench/profile"
	"example.com/mcptt/internal/bench/secure"
	"example.com/mcptt/internal/core/setting"
	"example.com/mcptt/internal/wire/kms"
)

// Provision gives the settings the documents of a new KMS, for the group and for
// private calls between the UE and SS-UE1. The keys do not hold on the usual virtual day.
func Provision(s *setting.Set) error {
	p, err := kms.Generate(rand.Reader, kms.Plan{
		Users: []string{profile.UEID.Get(s), profile.SSID.Get(s)}, Group: profile.GroupID.Get(s), From: time.Date(2027, 1, 1, 0, 0, 0, 0, time.UTC), Periods: 1,
	})
	if err != nil {
		return err
	}
	store := &kms.Store{}
	err = store.Add("init", p.Certificate)
	for _, u := range p.Users {
		err = errors.Join(err, store.Add("keys", u.KeySets), store.Add("gktp", u.GKTP))
	}
	_, failure := secure.UseDocuments(s, store)
	return errors.Join(err, failure)
}
