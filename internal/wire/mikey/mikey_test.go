package mikey

import (
	"bytes"
	"encoding/base64"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"pgregory.net/rapid"

	"example.com/mcptt/internal/dev/testenv"
	"example.com/mcptt/internal/wire/mikey/eccsi"
	"example.com/mcptt/internal/wire/mikey/sakke"
)

const (
	userA, userB = "sip:mcptt-client-A@mcptt-op.gov", "sip:mcptt-client-B@mcptt-op.gov"
	period       = 1545
)

var (
	now = time.Date(2026, 12, 21, 0, 0, 0, 0, time.UTC)
	gmk = must(NewKey(0x01234567, counting(0x00, 16), counting(0x10, 16)))
	pck = must(NewKey(0x1abcdef0, counting(0x20, 16), counting(0x30, 16)))

	// Streamwide's library and wolfSSL open both. The first is ours, and the former made the second.
	pckMessage, gmkMessage = sample("pck-message"), sample("gmk-message")
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func sample(name string) []byte {
	return testenv.Hex(string(must(os.ReadFile("testdata/" + name + ".hex"))))
}

func counting(first byte, n int) (b []byte) {
	for i := range byte(n) {
		b = append(b, first+i)
	}
	return b
}

// drawing returns a random source that gives one number of a size.
func drawing(size int, number ...byte) io.Reader {
	return bytes.NewReader(append(make([]byte, size-len(number)), number...))
}

func seeded() io.Reader { return rand.NewChaCha8([32]byte{}) }

// A lab is the KMS of the samples, and a Keyring.
type lab struct {
	certificate *Certificate
	users       map[string]*Credentials
	issued      map[string][3][]byte // RSK, SSK and PVT
}

var theLab = sync.OnceValue(func() lab {
	z, ksak := must(sakke.NewMasterKey(drawing(128, counting(0x40, 32)...))), must(eccsi.NewMasterKey(drawing(32, counting(0x60, 32)...)))
	l := lab{&Certificate{"kms.mcptt-op.gov", 2592000, 0, z.Public(), ksak.Public()}, map[string]*Credentials{}, map[string][3][]byte{}}
	for user, v := range map[string]byte{userA: 0xa0, userB: 0xb0} {
		uid := l.certificate.UID(user, period)
		rsk := must(z.Issue(uid))
		ssk, pvt, _ := ksak.Issue(drawing(32, v, v), uid)
		l.issued[user] = [3][]byte{rsk, ssk, pvt}
		l.users[user] = must(NewCredentials(NewRecipient(l.certificate, user, period), rsk, ssk, pvt))
	}
	return l
})

func (l lab) Certificate(kms string) (*Certificate, error) {
	if kms != l.certificate.KMS {
		return nil, errors.New("unknown KMS")
	}
	return l.certificate, nil
}

func (l lab) Credentials(user string, at time.Time) (*Credentials, error) {
	if l.users[user] == nil || l.certificate.PeriodAt(at) != period {
		return nil, errors.New("no key set")
	}
	return l.users[user], nil
}

func (l lab) seal(key Key, options Options) []byte {
	return must(Seal(seeded(), now, key, l.users[userB], l.users[userA].Recipient, options))
}

func (l lab) open(message []byte, from, to string) (*Opened, error) {
	m, err := Parse(message)
	if err != nil {
		return nil, err
	}
	return m.Open(l, from, to)
}

func TestUIDOfTheStandard(t *testing.T) {
	c := Certificate{KMS: "kms.example.org", Period: 2592000}
	n := c.PeriodAt(time.Date(2014, 1, 26, 10, 7, 14, 0, time.UTC))
	if uid := base64.StdEncoding.EncodeToString(c.UID("sip:user@example.org", n)); n != 1388 || uid != "OoH7FMOx0P5DycV3EE1VptgXiL/S8JdDxFV3RqWgNTs=" {
		t.Errorf("period %d, UID %s", n, uid)
	}
	c.Offset = 432000
	if start := c.PeriodStart(n); c.PeriodAt(start) != n || c.PeriodAt(start.Add(-1)) != n-1 || start.Unix()+ntpEpoch != 1388*2592000+432000 {
		t.Errorf("with an offset, period %d starts at %v", n, start)
	}
}

func TestKeysOfTheKMS(t *testing.T) {
	l := theLab()
	for name, c := range map[string][2][]byte{
		"Z":       {l.certificate.Encryption.Bytes(), sample("z")},
		"KPAK":    {l.certificate.Signing.Bytes(), testenv.Hex("04bf97d0ee1866aac6f80826ebadc42f3d81e1b6b8f298f5d3ebe7542b7cb483a7de8f14ddde9aa2e765b2e60ece60cfa1b095683a8f6f62af8bacee7f4dfa18ea")},
		"A's UID": {l.users[userA].uid(), testenv.Hex("576f4f0a29b0e98fa6d8ff81aff0fae7e013b68dc919c5a4284078208f7d1372")},
		"B's UID": {l.users[userB].uid(), testenv.Hex("be07fce60a9edc11c426d3540925d4c38ba3245d2733950d76fb77e4afd0b00e")},
		"A's RSK": {l.issued[userA][0], sample("rsk-a")},
		"A's SSK": {l.issued[userA][1], testenv.Hex("605dcf80849044ab81859acc5dc76e3d829bbab644f976ee8301be9ef57a3e0e")},
		"B's SSK": {l.issued[userB][1], testenv.Hex("06dfbc935646b01a3eff25fd7656fcf36705c328691009c0490d1266b339b659")},
	} {
		if !bytes.Equal(c[0], c[1]) {
			t.Errorf("%s is %x, want %x", name, c[0], c[1])
		}
	}
}

func TestSRTPKeys(t *testing.T) {
	etherstack := must(NewKey(0x09bf9d37, testenv.Hex("fcfe65cd967c58d260b603ccb9a887a9"), testenv.Hex("6819e679461120e10ac458cce67b8024")))
	for _, c := range []struct {
		key  Key
		user string
		csID uint8
		want string
	}{
		{gmk, userA, 4, "0x0a6a104a b616f232f54b6f9940ba1ede21d6ba66 0135790cf05a603eb52e245a"},
		{gmk, userB, 4, "0x098e321d da7a201fa1f87b7c4f8b50568cf054c8 3247a0eb86f8bc8da9318bbd"},
		{etherstack, "sip:p25user01@etherstack.com", 4, "0x01c8de7b 64837d2b4d69a266e4489d3807353ad9 8b2f081ce8e8bdab1f8d9eb8"},
		{pck, userB, 0, "0x1abcdef0 639dec74b22ce55fcc866b18b88f66db 894779c0611d751eba242bea"},
		{pck, userA, 1, "0x1abcdef0 39b07496380307c6c9a7e991dcca5222 0beb26d3818cfb8d85927b2a"},
	} {
		key, salt := c.key.SRTP(c.csID, c.key.CSBID(c.user))
		if got := fmt.Sprintf("%v %x %x", c.key.CSBID(c.user), key, salt); got != c.want {
			t.Errorf("%v of %s: %s, want %s", c.key, c.user, got, c.want)
		}
	}
	if gmk.CSBID("sip:\u00e9@x") != gmk.CSBID("sip:e\u0301@x") {
		t.Error("the MCPTT ID is not normalised")
	}
}

func TestPrintingShowsNoSecret(t *testing.T) {
	key := must(NewKey(0x01234567, []byte("SSSSSSSSSSSSSSSS"), []byte("SSSSSSSSSSSSSSSS")))
	type holder struct{ hidden, Shown Key }
	for _, v := range []any{key, &key, holder{key, key}, &holder{key, key}, []Key{key}, Opened{Key: key}} {
		out := string(must(json.Marshal(v)))
		for _, verb := range []string{"%v", "%+v", "%#v", "%s", "%q", "%x", "%d"} {
			out += fmt.Sprintf(verb, v)
		}
		for _, form := range []string{"SSS", "535353", "83 83", "0x53, 0x53", "U1NT"} {
			if strings.Contains(out, form) {
				t.Errorf("the secret is in %s", out)
			}
		}
	}
	if got := fmt.Sprint(key, Key{}); got != "GMK 0x01234567 no key" {
		t.Errorf("keys print as %q", got)
	}
}

func TestBadKeys(t *testing.T) {
	for want, c := range map[string]struct {
		id           KeyID
		secret, rand int
	}{"names a CSK": {0x20000000, 16, 16}, "this has 15": {1, 15, 16}, "RAND has": {1, 16, 0}} {
		if _, err := NewKey(c.id, make([]byte, c.secret), make([]byte, c.rand)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("error %v, want %q", err, want)
		}
	}
}

func TestDrawKeyPassesOverLeadingZeros(t *testing.T) {
	unportable := slices.Concat([]byte{1, 2, 3, 4, 0x20}, make([]byte, 14), []byte{0x40}, counting(0, 16))
	random := bytes.NewReader(slices.Concat(unportable, testenv.Hex("fabcdef0"), counting(0x20, 32)))
	if key := must(DrawKey(random, PCK, theLab().users[userA].Recipient)); key != pck {
		t.Errorf("drew %v", key)
	}
}

func TestSealGivesTheSample(t *testing.T) {
	l := theLab()
	got := must(Seal(drawing(32, 0x01, 0x23, 0x45, 0x67), now, pck, l.users[userB], l.users[userA].Recipient, Options{}))
	if !bytes.Equal(got, pckMessage) {
		t.Errorf("got %x", got)
	}
	if _, err := Seal(seeded(), now.AddDate(0, 2, 0), pck, l.users[userB], l.users[userA].Recipient, Options{}); err == nil {
		t.Error("it seals with the keys of another period")
	}
}

func TestSamplesOpen(t *testing.T) {
	if o := must(theLab().open(pckMessage, userB, userA)); !reflect.DeepEqual(o, &Opened{Key: pck}) {
		t.Errorf("the PCK opens as %+v", o)
	}
	if o := must(theLab().open(gmkMessage, "sip:gms@mcptt-op.gov", userA)); !reflect.DeepEqual(o, &Opened{Key: gmk, Parameters: &Parameters{}}) {
		t.Errorf("the GMK opens as %+v", o)
	}
}

func TestWhatIsSealedOpens(t *testing.T) {
	l, random := theLab(), seeded()
	for i := range 16 {
		key := must(DrawKey(random, Purpose(i&1)))
		options := Options{HideUsers: i&2 != 0, ToSelf: i&4 != 0}
		if i&8 != 0 {
			options.Parameters = &Parameters{Revoked: i&2 != 0, Activation: now, Expiry: now.Add(time.Hour), Text: "drill"}
			if key.IsGroup() {
				options.Parameters.Groups = []string{"sip:g@x", "sip:h@x"}
			}
		}
		at := now.Add(time.Duration(i) * 123456789)
		sealed := must(Seal(random, at, key, l.users[userB], l.users[userA].Recipient, options))
		m := must(Parse(must(ParseAttribute(Attribute(sealed)))))
		want := &Opened{Key: key, Parameters: options.Parameters}
		if o, err := m.Open(l, userB, userA); !reflect.DeepEqual(o, want) || !m.Time.Equal(at) || bytes.Contains(sealed, []byte(userA)) == options.HideUsers {
			t.Errorf("%+v opens as %+v at %v, %v", options, o, m.Time, err)
		}
		if o, err := m.OpenAsSender(l, userB, userA); options.ToSelf && !reflect.DeepEqual(o, want) || !options.ToSelf && !errors.Is(err, ErrNoKeys) {
			t.Errorf("%+v opens for its sender as %+v, %v", options, o, err)
		}
	}
}

// edited returns the PCK's sample with pairs of old and new hexadecimal replaced, and signed again.
func edited(pairs ...string) []byte {
	digits := hex.EncodeToString(pckMessage[:len(pckMessage)-eccsi.SignatureSize]) + "$"
	for pair := range slices.Chunk(pairs, 2) {
		if !strings.Contains(digits, pair[0]) {
			panic("the sample has no " + pair[0])
		}
		digits = strings.Replace(digits, pair[0], pair[1], 1)
	}
	return signed(testenv.Hex(strings.TrimSuffix(digits, "$")), 0)
}

func signed(body []byte, uncovered int) []byte {
	return slices.Concat(body, must(theLab().users[userB].signing.Sign(seeded(), body[:len(body)-uncovered])))
}

func TestVariantsOfDevices(t *testing.T) {
	uid := hex.EncodeToString([]byte(base64.StdEncoding.EncodeToString(theLab().users[userA].uid())))
	for name, c := range map[string]struct {
		message []byte
		remark  string
	}{
		"map type 0":               {edited("1abcdef00001", "1abcdef0 0100 00 0a0a0a0a 00000000"), ""},
		"map type 2":               {edited("1abcdef00001", "1abcdef0 0202 00000100 0000 041abcdef0 01008100 0004 0a0a0a0a 00"), ""},
		"signature length 32":      {edited("2081$", "2020"), ""},
		"ID scheme 1":              {edited("0401020111", "0401010111"), ""},
		"extension before SAKKE":   {edited("1a07010010", "1507010010", "0401020111", "1a630001ff 0401020111"), ""},
		"UID in base64":            {edited("0e0201001f"+hex.EncodeToString([]byte(userA)), "0e0902002c"+uid), ""},
		"signature without header": {signed(pckMessage[:len(pckMessage)-eccsi.SignatureSize], 2), "does not cover"},
		"PRF 0":                    {edited("011a0501", "011a0500"), "PRF 0"},
		"another cipher":           {edited("1a07010010", "0a07010010", "0401020111", "1a00000003000101 0401020111"), "parameter 0 to 1"},
		"one KMS":                  {edited("1a07010010", "1a63010010"), "KMS of both"},
	} {
		o, err := theLab().open(c.message, userB, userA)
		if err != nil {
			t.Errorf("%s: %v", name, err)
		} else if remarks := strings.Join(o.Remarks, ";"); o.Key != pck || !strings.Contains(remarks, c.remark) || (remarks == "") != (c.remark == "") {
			t.Errorf("%s opens as %+v", name, o)
		}
	}
}

func TestVariantsOfParameters(t *testing.T) {
	plain := testenv.Hex("00 00000001 0000000000 0000000000 0001 78 0001 00")
	head := slices.Concat(make([]byte, headSize-4), gmk.CSBID(userA).bytes())
	seal := func(plain []byte) []byte {
		return withLength(parametersCipher(gmk, head[headSize-4:]).Seal(nil, make([]byte, ivSize), plain, head), append(head, 0)...)
	}
	for _, data := range [][]byte{plain, seal(plain), seal(withLength(plain, 0x7a))} {
		if p, err := openParameters(data, gmk); !reflect.DeepEqual(p, &Parameters{Text: "x"}) {
			t.Errorf("%x gives %+v, %v", data, p, err)
		}
	}
	broken := edited("1a07010010", "1507010010", "0401020111", "1a070001ff 0401020111")
	if o := must(theLab().open(broken, "", "")); o.Key != pck || o.ParametersErr == nil {
		t.Errorf("broken parameters give %+v", o)
	}
}

func TestErrorsNameTheCause(t *testing.T) {
	hidden := theLab().seal(pck, Options{HideUsers: true})
	for _, c := range []struct {
		message  []byte
		from, to string
		kind     error
		cause    string
	}{
		{nil, "", "", ErrMalformed, "header is cut short"},
		{make([]byte, MaxSize+1), "", "", ErrMalformed, "limit"},
		{pckMessage[:200], "", "", ErrMalformed, "payload of type 26 at octet 152: it is cut short"},
		{append(bytes.Clone(pckMessage), 0), "", "", ErrMalformed, "130 octets"},
		{edited("011a05", "010005"), "", "", ErrMalformed, "data type 0"},
		{edited("1abcdef0", "2abcdef0"), "", "", ErrMalformed, "CSK"},
		{edited("0e0201001f", "0e0101001f"), "", "", ErrMalformed, "role 1 comes a second time"},
		{edited("0401020111", "0402020111"), "", "", ErrMalformed, "parameter set 2"},
		{edited("0401020111", "0001020111"), "", "", ErrMalformed, "no signature"},
		{pckMessage, userA, userA, ErrIdentity, "its sender is"},
		{pckMessage, userB, userB, ErrIdentity, "its receiver is"},
		{hidden, userA, userA, ErrIdentity, "UID of its sender"},
		{hidden, userB, userB, ErrIdentity, "UID of its receiver"},
		{hidden, "", "", ErrNoKeys, "hides its users"},
		{edited("6b6d732e", "6b6d782e"), "", "", ErrNoKeys, "unknown KMS"},
		{edited("742d4140", "742d4340"), "", "", ErrNoKeys, "no key set"},
		{edited("742d4240", "742d4340"), "", "", ErrSignature, "another identity"},
		{edited("742d4140", "742d4240"), "", "", ErrDecryption, "another identity"},
		{edited("0111048e", "0111048f"), "", "", ErrDecryption, "not on the curve"},
	} {
		if _, err := theLab().open(c.message, c.from, c.to); !errors.Is(err, c.kind) || !strings.Contains(err.Error(), c.cause) {
			t.Errorf("error %v, want %v: %s", err, c.kind, c.cause)
		}
	}
}

func TestNoChangedMessageOpens(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		message := bytes.Clone(rapid.SampledFrom([][]byte{pckMessage, gmkMessage}).Draw(t, "message"))
		message[rapid.IntRange(0, len(message)-1).Draw(t, "at")] ^= rapid.ByteMin(1).Draw(t, "change")
		if o, err := theLab().open(message, "", userA); err == nil {
			t.Fatalf("it opens as %+v", o)
		}
	})
}

func TestTimeAfterNTPWraps(t *testing.T) {
	if m := must(Parse(edited("eed2ea8000000000", "0000000180000000"))); m.Time != time.Date(2036, 2, 7, 6, 28, 17, 5e8, time.UTC) {
		t.Errorf("the time is %v", m.Time)
	}
}

func TestParseAttribute(t *testing.T) {
	for value, want := range map[string]string{"mikey YQ==": "a", " MIKEY  YQ\r\n": "a", "mikey": "", "sdes YQ==": "", "mikey Y!": ""} {
		if got, err := ParseAttribute(value); string(got) != want || errors.Is(err, ErrMalformed) != (want == "") {
			t.Errorf("%q gives %q, %v", value, got, err)
		}
	}
}

func TestSlowTsharkReadsAMessage(t *testing.T) {
	testenv.Need(t, "tshark", "text2pcap")
	dump, capture := filepath.Join(t.TempDir(), "dump"), filepath.Join(t.TempDir(), "capture")
	var lines []byte
	for _, options := range []Options{{}, {ToSelf: true, Parameters: &Parameters{}}} {
		lines = fmt.Appendf(lines, "000000 % x\n", theLab().seal(pck, options))
	}
	if err := os.WriteFile(dump, lines, 0o600); err != nil {
		t.Fatal(err)
	}
	testenv.Output(t, "text2pcap", "-q", "-u", "2269,2269", dump, capture)
	args := []string{"-r", capture, "-T", "fields", "-E", "separator=|"}
	for field := range strings.FieldsSeq("csb_id rand.data id.role id.data sakke.len sign.type sign.len ext.type") {
		args = append(args, "-e", "mikey."+field)
	}
	common := fmt.Sprintf("0x1abcdef0|%x|1,2,6,7|%s,%s,kms.mcptt-op.gov,kms.mcptt-op.gov|273|2|129|", pck.RAND(), userB, userA)
	if got, want := testenv.Output(t, "tshark", append(args, "-e", "_ws.malformed")...), common+"|\n"+common+"6,7|\n"; got != want {
		t.Errorf("tshark reads\n%swant\n%s", got, want)
	}
}

func FuzzOpen(f *testing.F) {
	l := theLab()
	for _, message := range [][]byte{pckMessage, gmkMessage, l.seal(gmk, Options{true, true, &Parameters{Groups: []string{"g"}}})} {
		f.Add(message)
	}
	kinds := []error{ErrMalformed, ErrNoKeys, ErrIdentity, ErrSignature, ErrDecryption}
	f.Fuzz(func(t *testing.T, message []byte) {
		_, _ = ParseAttribute(string(message))
		_, _ = openParameters(message, gmk)
		m, err := Parse(message)
		if err == nil {
			var o *Opened
			if o, err = m.Open(l, "", userA); err == nil && o.Key != pck && o.Key != gmk {
				t.Fatalf("it opens as %v", o.Key)
			}
		}
		if err != nil && !slices.ContainsFunc(kinds, func(kind error) bool { return errors.Is(err, kind) }) {
			t.Fatalf("an error of no kind: %v", err)
		}
	})
}

func BenchmarkOpen(b *testing.B) {
	l := theLab()
	for b.Loop() {
		must(l.open(pckMessage, userB, userA))
	}
}

func BenchmarkDrawAndSeal(b *testing.B) {
	l, random := theLab(), seeded()
	to := l.users[userA].Recipient
	for b.Loop() {
		must(Seal(random, now, must(DrawKey(random, PCK, to)), l.users[userB], to, Options{}))
	}
}

func BenchmarkNewRecipient(b *testing.B) {
	l := theLab()
	for b.Loop() {
		NewRecipient(l.certificate, userA, period)
	}
}

func BenchmarkNewCredentials(b *testing.B) {
	l := theLab()
	for keys := l.issued[userA]; b.Loop(); {
		must(NewCredentials(l.users[userA].Recipient, keys[0], keys[1], keys[2]))
	}
}
