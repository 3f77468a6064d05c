package offnet

import (
	"net/netip"

	"example.com/mcptt/floorarb"
	"example.com/mcptt/internal/bench/profile"
	"example.com/mcptt/offnet/internal/groupcall"
	"example.com/mcptt/offnet/monp"
)

// A group is all that goes on in one group: its call, broadcasts and alerts.
type group struct {
	call
	machine    *groupcall.Call
	broadcasts []*broadcastCall
	alerts     *alerts // nil until there is one
}

func newGroup(u *UE, config *profile.Group) *group {
	g := &group{}
	g.machine = groupcall.New(groupcall.Config{
		Profile: u.profile, Group: config, Address: u.address(), InEmergency: g.inEmergency, Calls: u.groupCalls,
		Now: u.config.GNSS.Now, Random: u.random, Edits: u.config.Edits,
	})
	g.call = call{ue: u, control: g.machine, owner: g, kind: floorarb.GroupCall, group: config}
	g.start(config.ID)
	return g
}

func (u *UE) groupCalls() (n int) {
	for _, g := range u.groups {
		if g.phase != absent {
			n++
		}
	}
	return n
}

func (g *group) destination() netip.AddrPort { return g.group.MONP() }

func (g *group) path() (mediaPath, error) { return groupPath(g.group, g.machine.SDP()) }

func (g *group) stepped() {}

func groupPath(g *profile.Group, description string) (mediaPath, error) {
	s, err := g.ParseMedia(description)
	return mediaPath{local: s, remote: s}, err
}

func (g *group) startCall(typeName string) error {
	t, err := callTypeOf(typeName, monp.Basic, monp.Emergency, monp.ImminentPeril, monp.Broadcast)
	if err != nil {
		return err
	}
	if t == monp.Broadcast {
		return g.startBroadcast()
	}
	return g.user(g.machine.Start(t))
}

func (g *group) receive(m *monp.Message) error {
	switch m.Type {
	case monp.GroupCallBroadcast, monp.GroupCallBroadcastEnd:
		return g.receiveBroadcast(m)
	case monp.GroupEmergencyAlert, monp.GroupEmergencyAlertCancel:
		g.needAlerts().receive(m)
	default:
		g.run(g.machine.Receive(m))
	}
	return nil
}

func (g *group) close() {
	g.call.close()
	for _, b := range g.broadcasts {
		b.close()
	}
	if g.alerts != nil {
		g.alerts.close()
	}
}
