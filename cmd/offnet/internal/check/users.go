package check

import (
	"time"

	"example.com/mcptt/internal/bench/profile"
	"example.com/mcptt/offnet/monp"
)

// What the declared settings say of the users.

// minReactionTime is less than any person takes to accept a call.
const minReactionTime = 100 * time.Millisecond

func (c *Checker) isDevice(user string) bool {
	return user == c.device.UserID && c.declared(profile.UEID.Name())
}

// judgeUser takes the first message in which a socket gives a user as its sender.
func (c *Checker) judgeUser(user string) {
	if c.isDevice(user) && !c.device.OffNetwork {
		c.violation(identity.by("TS 24.379 4.11"), "%s works off-network, but %s is false", user, profile.OffNetwork.Name())
	}
	if !c.declared(profile.UEID.Name()) || user == c.device.UserID {
		return
	}
	_, member := c.group.UserPriorities[user]
	peer := profile.SSID.Get(c.settings)
	// With the UE alone declared, nothing is known of who else is there.
	othersKnown := c.declared(profile.SSID.Name()) || len(c.group.UserPriorities) > 0
	switch {
	case member || user == peer:
	case c.packet.Src.Addr() == profile.UEAddress.Get(c.settings):
		// Other programs may run on the UE's host.
		c.remark(identity, "%s, the address of the UE, sends as %s, but ue.id is %s", c.packet.Src.Addr(), user, c.device.UserID)
	case othersKnown:
		c.remark(identity, "%s sends as %s, who is none of the declared users", c.packet.Src, user)
	}
}

// judgeAsked is no violation, as a program may stand in for the user.
func (c *Checker) judgeAsked(k *call, m *monp.Message) {
	if c.device.Acknowledge && c.isDevice(m.SendingUser) && k.accepted != nil && c.now-k.invitedAt < minReactionTime {
		c.remark(procedure, "%s accepts call %d too soon to have asked its user, but ue.acknowledge is true", m.SendingUser, k.id)
	}
}
