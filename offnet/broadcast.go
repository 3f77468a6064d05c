package offnet

import (
	"fmt"
	"net/netip"
	"slices"

	"example.com/mcptt/floorarb"
	"example.com/mcptt/offnet/internal/broadcast"
	"example.com/mcptt/offnet/monp"
)

// maxBroadcasts is how many of other users' broadcasts a UE knows in one group.
const maxBroadcasts = 8

var errTooManyBroadcasts = fmt.Errorf("%d broadcasts go on already", maxBroadcasts)

// A broadcastCall lives from its first message until its machine is back in B1.
type broadcastCall struct {
	call
	in      *group
	machine *broadcast.Call
}

func (g *group) newBroadcast(id uint16) *broadcastCall {
	u := g.ue
	config := broadcast.Config{Profile: u.profile, Group: g.group, Address: u.address(), Edits: u.config.Edits}
	b := &broadcastCall{in: g, machine: broadcast.New(config, id)}
	b.call = call{ue: u, control: b.machine, owner: b, kind: floorarb.BroadcastCall, group: g.group}
	b.start(fmt.Sprintf("%s broadcast %d", g.group.ID, id))
	g.broadcasts = append(g.broadcasts, b)
	return b
}

func (b *broadcastCall) destination() netip.AddrPort { return b.group.MONP() }

func (b *broadcastCall) path() (mediaPath, error) { return groupPath(b.group, b.machine.SDP()) }

func (b *broadcastCall) stepped() {
	if b.machine.Over() {
		b.in.broadcasts = without(b.in.broadcasts, b)
	}
}

func (g *group) findBroadcast(id uint16) *broadcastCall {
	return find(g.broadcasts, func(b *broadcastCall) bool { return b.machine.ID() == id })
}

func (g *group) broadcasting() bool {
	return slices.ContainsFunc(g.broadcasts, func(b *broadcastCall) bool { return b.machine.Own() })
}

func (g *group) startBroadcast() error {
	if g.broadcasting() {
		return errRefused
	}
	id := uint16(g.ue.random.Uint32())
	for g.findBroadcast(id) != nil {
		id++
	}
	b := g.newBroadcast(id)
	return b.user(b.machine.Start())
}

func (g *group) receiveBroadcast(m *monp.Message) error {
	b := g.findBroadcast(m.CallID)
	if b == nil {
		if m.Type != monp.GroupCallBroadcast {
			return nil
		}
		if !g.roomForBroadcast() {
			return errTooManyBroadcasts
		}
		b = g.newBroadcast(m.CallID)
	}
	b.run(b.machine.Receive(m))
	return nil
}

// roomForBroadcast forgets, if it must, the oldest broadcast that the user ignores.
func (g *group) roomForBroadcast() bool {
	others := len(g.broadcasts)
	if g.broadcasting() {
		others--
	}
	if others < maxBroadcasts {
		return true
	}
	ignored := find(g.broadcasts, func(b *broadcastCall) bool { return b.phase == absent })
	if ignored != nil {
		ignored.close()
		g.broadcasts = without(g.broadcasts, ignored)
	}
	return ignored != nil
}

// find returns the first item that matches, or nil.
func find[T any](items []*T, matches func(*T) bool) *T {
	if i := slices.IndexFunc(items, matches); i >= 0 {
		return items[i]
	}
	return nil
}

func without[T any](items []*T, gone *T) []*T {
	return slices.DeleteFunc(items, func(item *T) bool { return item == gone })
}
