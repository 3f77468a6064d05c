package discovery

import (
	"bytes"
	"reflect"
	"slices"
	"testing"
	"time"

	"example.com/mcptt/internal/core/field"
	"example.com/mcptt/internal/dev/testenv"
)

var hex = testenv.Hex

// The vectors are worked out from tables 11.2.5.1.7 to 11.2.5.1.9. The time is
// 3,809,374,800 s after 1900, which is 0xE30E7250.
const (
	announced   = "99 0a0b0c 112233445566 778899 0000000000000000000000 00000000 50"
	responded   = "9a 0a0b0c 112233445566 778899 0000000000000000000000 00000000 50"
	askedUser   = "9e 0a0b0c 112233445566 80 a1a2a3a4a5a6 00000000000000 00000000 50"
	askedGroup  = "9e 0a0b0c 112233445566 40 123456 00000000000000000000 00000000 50"
	solicitedBy = "9e 0a0b0c ffffffffffff"
)

var (
	utc = time.Date(2020, 9, 17, 23, 40, 0, 0, time.UTC)
	us  = Member{0x112233445566, 0x778899}
)

func playing(r Roles) *machine {
	r.GroupID, r.UserInfoID, r.TargetGroups = 0x0a0b0c, us.UserInfoID, []uint32{0x123456}
	return &machine{Roles: r, ueID: us.UEID}
}

func TestWhatEachIntervalSends(t *testing.T) {
	for want, roles := range map[string]Roles{
		announced: {Announce: true}, askedUser: {Solicit: &Target{ID: 0xa1a2a3a4a5a6}},
		askedGroup: {Solicit: &Target{0x123456, true}}, "": {Monitor: true, Respond: true},
	} {
		if got := slices.Concat(playing(roles).tick(0, utc).send...); !bytes.Equal(got, hex(want)) {
			t.Errorf("%+v sent %x", roles, got)
		}
	}
}

func TestWhomADiscovereeAnswers(t *testing.T) {
	for message, answers := range map[string]bool{
		solicitedBy + "80 112233445566 00000000000000 00000000 00":          true,
		solicitedBy + "7f 123456 ffffffffffffffffffff deadbeef 77":          true, // any spare bits, MIC and counter
		solicitedBy + "00 00000000000000000000000000 00000000 00":           true,
		solicitedBy + "c0 112233445566 123457 00000000 00000000 00":         false,
		solicitedBy + "40 123457 00000000000000000000 00000000 00":          false,
		solicitedBy + "40 123456 00000000000000000000 00000000":             false,
		"9e 0a0b0d ffffffffffff 40 123456 00000000000000000000 00000000 00": false,
		askedUser: false,
		announced: false,
	} {
		got := playing(Roles{Respond: true}).receive(hex(message), 0, utc).send
		if answers != (got != nil) || answers && !bytes.Equal(got[0], hex(responded)) {
			t.Errorf("%s is answered with %x", message, got)
		}
	}
	if got := playing(Roles{Monitor: true}).receive(hex(askedGroup), 0, utc); got.send != nil {
		t.Error("a monitor answers")
	}
}

func TestMembersAreFoundOnceAndLost(t *testing.T) {
	for _, c := range []struct {
		roles         Roles
		finds, misses string
	}{{Roles{Monitor: true}, announced, responded}, {Roles{Solicit: &Target{}}, responded, announced}} {
		m := playing(c.roles)
		got := [][]Member{
			m.receive(hex(c.misses), 0, utc).found, m.receive(hex(c.finds), 0, utc).found, m.receive(hex(c.finds), time.Second, utc).found,
			m.tick(32*time.Second, utc).lost, m.tick(33*time.Second, utc).lost,
		}
		if !reflect.DeepEqual(got, [][]Member{nil, {us}, nil, nil, {us}}) {
			t.Errorf("%+v: %x", c.roles, got)
		}
	}
}

func TestTheListOfMembersIsBounded(t *testing.T) {
	m := playing(Roles{Monitor: true})
	var last output
	for i := range maxMembers + 1 {
		last = m.discover(Member{UserInfoID: uint64(i)}, 0)
	}
	if len(m.members) != maxMembers || !slices.Equal(last.lost, []Member{{}}) {
		t.Errorf("%d members, and %v lost", len(m.members), last.lost)
	}
}

func TestAnIDThatIsTooLargeIsRefused(t *testing.T) {
	if b, err := Build(solicitation.Name, field.Values{targetGroup.Name: field.OneNum(1 << 24)}); err == nil {
		t.Errorf("built %x", b)
	}
}

func FuzzDissect(f *testing.F) {
	for _, vector := range []string{announced, responded, askedUser, askedGroup, ""} {
		f.Add(hex(vector))
	}
	f.Fuzz(func(t *testing.T, b []byte) {
		playing(Roles{Monitor: true, Respond: true, Solicit: &Target{}}).receive(b, 0, utc)
		m := Dissect(b)
		if m.Err != nil {
			return
		}
		if again, err := Build(m.Name, m.Values()); err != nil || !reflect.DeepEqual(Dissect(again), m) {
			t.Fatalf("%x came back as %x: %v", b, again, err)
		}
	})
}
