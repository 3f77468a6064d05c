package discovery

import (
	"slices"
	"time"

	"example.com/mcptt/internal/core/field"
)

const (
	// interval lies between two announcements or solicitations. The standard leaves it open.
	interval = time.Second
	// memberLife is how long a member stays listed in silence: three of the longest discovery periods.
	memberLife = 31 * time.Second
	maxMembers = 256
)

// Roles says what a party is configured with, and which of the four roles it plays.
type Roles struct {
	GroupID    uint32 // the Discovery Group ID, of 24 bits
	UserInfoID uint64 // of 48 bits

	Announce bool    // announcing UE, of model A
	Monitor  bool    // monitoring UE, of model A
	Solicit  *Target // discoverer, of model B; nil for none
	Respond  bool    // discoveree, of model B
	// TargetGroups are the groups for which a discoveree answers, such as its layer-2 group IDs.
	TargetGroups []uint32
}

// A Target is whom a discoverer asks for: a user by the User Info ID, or a group.
type Target struct {
	ID      uint64
	IsGroup bool
}

// A Member is a user who was discovered.
type Member struct {
	UserInfoID uint64
	UEID       uint32 // the ProSe UE ID
}

// machine plays the roles. It has no I/O and no clock.
type machine struct {
	Roles
	ueID    uint32
	members []heardMember // the longest silent first
}

type heardMember struct {
	Member
	at time.Duration
}

// output is what an event leads to.
type output struct {
	send        [][]byte
	found, lost []Member
}

func (m *machine) values(user *field.Desc, utc time.Time) field.Values {
	return field.Values{
		groupID.Name: field.OneNum(m.GroupID), user.Name: field.OneNum(m.UserInfoID),
		ueID.Name: field.OneNum(m.ueID), counter.Name: field.OneNum(Counter(utc)),
	}
}

func (m *machine) solicitationValues(utc time.Time) field.Values {
	v, target := m.values(discoverer, utc), targetUser
	if m.Solicit.IsGroup {
		target = targetGroup
	}
	v[target.Name] = field.OneNum(m.Solicit.ID)
	return v
}

// tick is the start of an interval.
func (m *machine) tick(now time.Duration, utc time.Time) (out output) {
	if m.Announce {
		out.send = append(out.send, announcement.build(m.values(announcer, utc)))
	}
	if m.Solicit != nil {
		out.send = append(out.send, solicitation.build(m.solicitationValues(utc)))
	}
	for len(m.members) > 0 && now-m.members[0].at > memberLife {
		out.lost = append(out.lost, m.forgetOldest())
	}
	return out
}

func (m *machine) receive(b []byte, now time.Duration, utc time.Time) (out output) {
	message := Dissect(b)
	switch v := message.Values(); {
	case message.Err != nil || v.Num(groupID.Name) != uint64(m.GroupID):
	case message.Name == announcement.Name && m.Monitor:
		return m.discover(Member{v.Num(announcer.Name), uint32(v.Num(ueID.Name))}, now)
	case message.Name == response.Name && m.Solicit != nil:
		return m.discover(Member{v.Num(discoveree.Name), uint32(v.Num(ueID.Name))}, now)
	case message.Name == solicitation.Name && m.Respond && m.isTarget(v):
		out.send = [][]byte{response.build(m.values(discoveree, utc))}
	}
	return out
}

// isTarget follows 10A.2.9.2, by which a target that is left out matches.
func (m *machine) isTarget(v field.Values) bool {
	return (!v.Has(targetUser.Name) || v.Num(targetUser.Name) == m.UserInfoID) &&
		(!v.Has(targetGroup.Name) || slices.Contains(m.TargetGroups, uint32(v.Num(targetGroup.Name))))
}

func (m *machine) discover(member Member, now time.Duration) (out output) {
	if i := slices.IndexFunc(m.members, func(h heardMember) bool { return h.Member == member }); i >= 0 {
		m.members = slices.Delete(m.members, i, i+1)
	} else if out.found = []Member{member}; len(m.members) == maxMembers {
		out.lost = []Member{m.forgetOldest()}
	}
	m.members = append(m.members, heardMember{member, now})
	return out
}

func (m *machine) forgetOldest() Member {
	oldest := m.members[0].Member
	m.members = slices.Delete(m.members, 0, 1)
	return oldest
}
