package kms

import (
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"example.com/mcptt/internal/core/text"
	"example.com/mcptt/internal/wire/mikey"
)

const userA, userB, group = "sip:a@example.org", "sip:b&c@example.org", "sip:group@example.org"

var (
	now     = time.Date(2026, 12, 21, 0, 0, 0, 0, time.UTC)
	plan    = Plan{Users: []string{userA, userB}, Group: group, From: now, Periods: 2}
	labKeys = sync.OnceValue(func() *Provision { return must(Generate(seeded(1), plan)) })
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func seeded(seed byte) io.Reader { return rand.NewChaCha8([32]byte{seed}) }

func load(documents ...string) (*Store, error) {
	s := &Store{}
	for i, document := range documents {
		if err := s.Add(fmt.Sprintf("%d.xml", i), document); err != nil {
			return nil, err
		}
	}
	return s, nil
}

func wantError(t *testing.T, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) || regexp.MustCompile(`[0-9A-Fa-f]{16}`).MatchString(err.Error()) {
		t.Errorf("error %v, want %q and no key", err, want)
	}
}

func TestGeneratedDocumentsServeCalls(t *testing.T) {
	p := labKeys()
	a, b := must(load(p.Users[0].GKTP, p.Users[0].KeySets, p.Certificate)), must(load(p.Certificate, p.Users[1].KeySets, p.Users[1].GKTP))
	both := must(load(p.Certificate, p.Users[0].KeySets, p.Users[0].GKTP, p.Users[1].KeySets, p.Users[1].GKTP))
	for _, s := range []*Store{a, b, both} {
		if keys := must(s.GroupKeys()); !reflect.DeepEqual(keys, []GroupKey{{Key: p.GroupKey, Group: group, Activation: p.From}}) {
			t.Errorf("the group keys are %+v", keys)
		}
	}
	for _, at := range []time.Time{p.From, p.Until.Add(-1)} {
		to := must(b.Recipient(userA, at))
		key := must(mikey.DrawKey(seeded(2), mikey.PCK, to))
		m := must(mikey.Parse(must(mikey.Seal(seeded(3), at, key, must(b.Credentials(userB, at)), to, mikey.Options{}))))
		if o := must(m.Open(a, userB, userA)); o.Key != key {
			t.Errorf("at %v the PCK opens as %v", at, o.Key)
		}
		if _, err := m.Open(b, userB, userA); !errors.Is(err, mikey.ErrNoKeys) {
			t.Errorf("without the callee's keys: %v", err)
		}
	}
	_, err := a.Credentials(userA, p.Until)
	wantError(t, err, "key period 1547; the last one given is for period 1546")
	if got := fmt.Sprintf("%+v %#v", p.Users, a); got != `[documents of "sip:a@example.org" documents of "sip:b&c@example.org"] key store` {
		t.Errorf("they print as %s", got)
	}
}

func TestASeedRepeats(t *testing.T) {
	if !reflect.DeepEqual(must(Generate(seeded(1), plan)), labKeys()) {
		t.Error("the same seed gives other documents")
	}
}

func TestBadPlans(t *testing.T) {
	for want, change := range map[string]func(*Plan){
		"1 to 256 users": func(p *Plan) { p.Users = nil },
		"given twice":    func(p *Plan) { p.Users = []string{userA, userA} },
		"not a URI":      func(p *Plan) { p.KMS = "a b" },
		"key periods":    func(p *Plan) { p.Periods = MaxPeriods + 1 },
		"whole number":   func(p *Plan) { p.Period = time.Millisecond },
		"group ID":       func(p *Plan) { p.Group = "" },
		"time from":      func(p *Plan) { p.From = time.Time{} },
	} {
		bad := plan
		change(&bad)
		_, err := Generate(seeded(1), bad)
		wantError(t, err, want)
	}
}

// The sample has prefixes, signatures, other spellings and a second KMS. Streamwide's library sealed its GMK.
func TestDocumentsAsServersWriteThem(t *testing.T) {
	s := &Store{}
	for _, name := range []string{"testdata/gktp.xml", "testdata/keyprov.xml", "testdata/certcache.xml"} {
		source := must(text.ReadFile(name))
		if err := s.Add(name, source); err != nil || !IsDocument(source) {
			t.Fatalf("%s: %v", name, err)
		}
	}
	keys := must(s.GroupKeys())
	if key := must(Current(keys, "sip:group@mcptt-op.gov", now.AddDate(0, 0, 1))); len(keys) != 1 ||
		fmt.Sprintf("%v %x %x", key, key.Secret(), key.RAND()) != "GMK 0x01234567 000102030405060708090a0b0c0d0e0f 101112131415161718191a1b1c1d1e1f" {
		t.Errorf("the group keys are %+v", keys)
	}
	for user, kms := range map[string]string{"sip:x@Partner.example": "kms.partner.example", "sip:y@elsewhere": "kms.mcptt-op.gov"} {
		if got := must(s.Recipient(user, now)).Certificate.KMS; got != kms {
			t.Errorf("%s is served by %s", user, got)
		}
	}
	if IsDocument(`<group><list-service uri="sip:g@x"/></group>`) || IsDocument("kms: 1") {
		t.Error("another document is taken for ours")
	}
}

func TestErrorsNameTheCause(t *testing.T) {
	p := labKeys()
	const certificate, keySets, gktp = 0, 1, 2
	for _, c := range []struct {
		document       int
		old, new, want string
	}{
		{certificate, `</KmsInit>`, ``, "0.xml: not well-formed XML"},
		{certificate, `\z`, strings.Repeat(" ", text.MaxFileSize), "larger than the limit"},
		{certificate, `(?s)<KmsMessage>.*</KmsMessage>`, `<KmsError><ErrorCode>7</ErrorCode><ErrorMsg>no</ErrorMsg></KmsError>`, `error "7": "no"`},
		{certificate, `(?s)<KmsInit.*</KmsInit>`, `<EncryptedData/>`, "transport key"},
		{certificate, `(?s)<KmsInit.*</KmsInit>`, ``, "no KmsCertificate"},
		{certificate, `>2592000<`, `>0<`, "UserKeyPeriod is 0"},
		{certificate, `>2592000<`, `>-1<`, "UserKeyPeriod is not a whole number"},
		{certificate, `<UserIdFormat>2`, `<UserIdFormat>1`, `UserIdFormat is "1"`},
		{certificate, `<PubEncKey>04....`, `<PubEncKey>040000`, "PubEncKey: the point is not on the curve"},
		{certificate, `<PubAuthKey>04`, `<PubAuthKey>`, "PubAuthKey: a point has 65 octets"},
		{certificate, `<Issuer>`, `<Revoked>true</Revoked><Issuer>`, "is revoked"},
		{certificate, `kms\.example`, `kms.other`, `no certificate of KMS "kms.example.org"`},
		{keySets, `<KeyPeriodNo>\d+`, `<KeyPeriodNo>`, "1.xml: KmsKeySet 1: KeyPeriodNo is missing"},
		{keySets, `\w+</UserDecryptKey>`, `<EncryptedKey/></UserDecryptKey>`, "UserDecryptKey is encrypted under a transport key"},
		{keySets, `</UserSigningKeySSK>`, `x</UserSigningKeySSK>`, "UserSigningKeySSK is not hexadecimal"},
		{keySets, `</UserSigningKeySSK>`, `0</UserSigningKeySSK>`, "were not issued for this identity"},
		{keySets, `<KeyPeriodNo>`, `<Revoked>1</Revoked><KeyPeriodNo>`, "key period 1545 is revoked"},
		{keySets, `sip:a@`, `sip:c@`, `no key set of "sip:a@example.org"`},
		{gktp, `>011A`, `>021A`, `2.xml: GKTP "1": malformed MIKEY message`},
		{gktp, `>011A05010`, `>011A05011`, "holds a PCK"},
		{gktp, `>011A0501`, `>011A0500`, "signature is not valid"},
		{gktp, `</mgktp:GKTPs>`, `<new must-understand="true"/></mgktp:GKTPs>`, "must be understood"},
	} {
		documents := []string{p.Certificate, p.Users[0].KeySets, p.Users[0].GKTP}
		documents[c.document] = regexp.MustCompile(c.old).ReplaceAllString(documents[c.document], c.new)
		s, err := load(documents...)
		if err == nil {
			_, err = s.GroupKeys()
		}
		wantError(t, err, c.want)
	}
}

func TestARefusedDocumentChangesNothing(t *testing.T) {
	p := labKeys()
	s := must(load(p.Certificate, p.Certificate))
	wantError(t, s.Add("other.xml", p.Users[0].KeySets+strings.Replace(p.Certificate, "2592000", "60", 1)), "other keys or key periods")
	if users := s.Users(); users != nil || must(s.Certificate("")).Period != 2592000 {
		t.Errorf("the store has changed; its users are %q", users)
	}
}

func TestKeyChange(t *testing.T) {
	p := labKeys()
	s := must(load(p.Certificate, p.Users[0].KeySets, p.Users[0].GKTP, p.Users[1].GKTP))
	a, random := must(s.Credentials(userA, now)), seeded(4)
	add := func(parameters mikey.Parameters) mikey.Key {
		key := must(mikey.DrawKey(random, mikey.GMK))
		message := must(mikey.Seal(random, now, key, a, a.Recipient, mikey.Options{Parameters: &parameters}))
		if err := s.Add("more.xml", fmt.Sprintf(gktpXML, group, message)); err != nil {
			t.Fatal(err)
		}
		return key
	}
	next := add(mikey.Parameters{Activation: now.Add(time.Hour), Expiry: now.Add(2 * time.Hour)})
	add(mikey.Parameters{Revoked: true})
	keys, err := s.GroupKeys()
	wantError(t, err, `3.xml: GKTP "1": no key material`)
	for hours, want := range []mikey.Key{p.GroupKey, next, p.GroupKey} {
		if got := must(Current(keys, group, now.Add(time.Duration(hours)*time.Hour))); got != want {
			t.Errorf("after %d hours the key is %v, want %v", hours, got, want)
		}
	}
	for i, want := range []string{"no GMK of group", "not active before", "is revoked"} {
		_, err := Current(keys[i:i+min(i, 1)], group, now)
		wantError(t, err, want)
	}
	_, err = Current(keys, "sip:other@example.org", now)
	wantError(t, err, "no GMK of group")
}

func FuzzAdd(f *testing.F) {
	for _, entry := range must(os.ReadDir("testdata")) {
		if !entry.IsDir() {
			f.Add(must(text.ReadFile("testdata/" + entry.Name())))
		}
	}
	p := labKeys()
	f.Add(p.Certificate + p.Users[0].KeySets + p.Users[0].GKTP)
	f.Fuzz(func(t *testing.T, source string) {
		s, err := load(source)
		if err != nil {
			if text.Printable(err.Error()) != err.Error() {
				t.Fatalf("the error is not safe to show: %q", err)
			}
			return
		}
		for _, user := range s.Users() {
			if c, err := s.Credentials(user, now); (c == nil) == (err == nil) {
				t.Fatalf("credentials %v with error %v", c, err)
			}
		}
		if keys, _ := s.GroupKeys(); slices.ContainsFunc(keys, func(k GroupKey) bool { return k.Key != p.GroupKey }) {
			t.Fatalf("keys that nobody sealed: %v", keys)
		}
	})
}

func BenchmarkGenerate(b *testing.B) {
	for b.Loop() {
		must(Generate(seeded(1), Plan{Users: plan.Users, Group: group, From: now}))
	}
}
