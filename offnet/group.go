package offnet

import (
	"cmp"
	"fmt"
	"strings"

	"example.com/mcptt/floorarb"
	"example.com/mcptt/internal/adapter"
	"example.com/mcptt/internal/fsm"
	"example.com/mcptt/internal/param"
	"example.com/mcptt/internal/profile"
	"example.com/mcptt/internal/text"
	"example.com/mcptt/offnet/internal/groupcall"
	"example.com/mcptt/offnet/monp"
)

// A group joins the call machines of one group to the UE and to their media.
type group struct {
	ue     *UE
	config *profile.Group
	call   *groupcall.Call
	driver fsm.Driver
	media  *media
}

func newGroup(u *UE, config *profile.Group) *group {
	g := &group{ue: u, config: config, media: newMedia(u, config)}
	g.call = groupcall.New(groupcall.Config{
		Profile: u.profile, Group: config, Address: u.config.Bearer.Source().Addr(),
		Now: u.config.GNSS.Now, Random: u.random, Edits: u.config.Edits,
	})
	g.driver = fsm.Driver{Loop: u.config.Loop, Trace: u.trace, Instance: config.ID, Perform: g.perform}
	g.driver.Expire = func(t param.Timer) []fsm.Action { return g.synced(g.call.Expire(t)) }
	return g
}

func (g *group) run(actions []fsm.Action) { g.driver.Run(g.synced(actions)) }

// synced passes on a change of the call type, which floor messages carry.
func (g *group) synced(actions []fsm.Action) []fsm.Action {
	g.media.floor.SetCallType(profile.FloorIndicator(g.call.Type()))
	return actions
}

func (g *group) perform(a *fsm.Action) {
	switch a.Kind {
	case fsm.Send:
		g.ue.send(g.config.MONP(), a.Message)
	case fsm.Tell:
		g.media.tell(a.Notice)
	case fsm.OpenMedia:
		g.media.open(g.call.SDP())
	case fsm.OriginateFloor, fsm.TerminateFloor:
		g.media.start(floorarb.GroupCall, g.call.Type(), a.Kind == fsm.OriginateFloor)
	case fsm.CloseMedia:
		g.media.close()
	}
}

func (g *group) do(c Command) error {
	var actions []fsm.Action
	var taken bool
	switch c.Do {
	case adapter.Register:
		return nil // off-network there is nobody to register with
	case adapter.StartCall:
		t, err := callTypeOf(cmp.Or(c.Type, "basic"), monp.Basic, monp.Emergency, monp.ImminentPeril)
		if err != nil {
			return err
		}
		actions, taken = g.call.Start(t)
	case adapter.UpgradeCall:
		t, err := callTypeOf(cmp.Or(c.Type, "emergency"), monp.Emergency, monp.ImminentPeril)
		if err != nil {
			return err
		}
		actions, taken = g.call.Upgrade(t)
	case adapter.DowngradeCall:
		actions, taken = g.call.Downgrade()
	case adapter.AcceptCall:
		actions, taken = g.call.Accept()
	case adapter.RejectCall:
		actions, taken = g.call.Reject()
	case adapter.ReleaseCall:
		actions, taken = g.call.Release()
	default:
		return g.media.do(c)
	}
	if !taken {
		return fmt.Errorf("not possible or not allowed with %s", g.status())
	}
	g.run(actions)
	return nil
}

func callTypeOf(name string, valid ...monp.CallType) (monp.CallType, error) {
	return text.Find("call type", name, valid, monp.CallType.String)
}

func (g *group) status() Status {
	s := Status{Floor: g.media.floor.State()}
	s.Call, _, _ = strings.Cut(g.call.State(), ":")
	if t := g.call.Type(); t != 0 {
		s.CallType = t.String()
	}
	return s
}

func (g *group) close() {
	g.media.close()
	g.driver.Stop()
}
