package offnet

import (
	"cmp"
	"net/netip"
	"strings"

	"example.com/mcptt/floorarb"
	"example.com/mcptt/internal/bench/adapter"
	"example.com/mcptt/internal/bench/profile"
	"example.com/mcptt/internal/core/fsm"
	"example.com/mcptt/internal/core/text"
	"example.com/mcptt/internal/core/timers"
	"example.com/mcptt/offnet/monp"
)

// A controller is the call control of a group, broadcast or private call.
type controller interface {
	State() string
	Type() monp.CallType
	PPPP() profile.PPPP
	Ongoing() bool
	Waiting() bool // for the user's answer
	Accept() ([]fsm.Action, bool)
	Reject() ([]fsm.Action, bool)
	Release() ([]fsm.Action, bool)
	Expire(timers.Timer) []fsm.Action
}

// A typeChanger is the controller of a call whose type can change.
type typeChanger interface {
	Upgrade(monp.CallType) ([]fsm.Action, bool)
	Downgrade() ([]fsm.Action, bool)
}

// An owner is what differs between the kinds of call.
type owner interface {
	// destination returns where call control messages go.
	destination() netip.AddrPort
	// path returns where speech and floor control come and go.
	path() (mediaPath, error)
	// stepped runs after each event, before its actions.
	stepped()
}

// A phase is what a call is to the user.
type phase uint8

const (
	absent  phase = iota
	waiting       // for an answer
	ongoing
)

// A call joins a controller to the UE and to its media.
type call struct {
	ue      *UE
	control controller
	owner   owner
	kind    floorarb.CallKind
	group   *profile.Group // nil in a private call
	driver  fsm.Driver
	media   *media // nil until it is first opened

	phase phase
	since uint64 // orders the calls of a UE by when they came to their phase
}

func (c *call) start(instance string) {
	c.driver = fsm.Driver{Loop: c.ue.config.Loop, Trace: c.ue.trace, Instance: instance, Perform: c.perform}
	c.driver.Expire = func(t timers.Timer) []fsm.Action { return c.synced(c.control.Expire(t)) }
}

func (c *call) run(actions []fsm.Action) { c.driver.Run(c.synced(actions)) }

// synced passes on what an event has changed.
func (c *call) synced(actions []fsm.Action) []fsm.Action {
	now := absent
	if c.control.Ongoing() {
		now = ongoing
	} else if c.control.Waiting() {
		now = waiting
	}
	if now != c.phase {
		c.ue.changes++
		c.phase, c.since = now, c.ue.changes
	}
	if c.media != nil {
		c.media.floor.SetCallType(profile.FloorIndicator(c.control.Type()))
	}
	c.owner.stepped()
	return actions
}

func (c *call) perform(a *fsm.Action) {
	switch a.Kind {
	case fsm.Send:
		c.ue.send(c.owner.destination(), a.Message, c.control.PPPP().Signalling)
	case fsm.Tell:
		c.tell(*a.Notice)
	case fsm.OpenMedia:
		if c.media == nil {
			c.media = newMedia(c)
		}
		c.media.open()
	case fsm.OriginateFloor, fsm.TerminateFloor:
		c.media.start(a.Kind == fsm.OriginateFloor)
	case fsm.CloseMedia:
		c.media.close()
	}
}

func (c *call) tell(n Notice) {
	if c.group != nil {
		n.Group = c.group.ID
	}
	c.ue.tell(n)
}

// do carries out a user action on a call that exists.
func (c *call) do(command Command) error {
	changer, changes := c.control.(typeChanger)
	switch command.Do {
	case adapter.AcceptCall:
		return c.user(c.control.Accept())
	case adapter.RejectCall:
		return c.user(c.control.Reject())
	case adapter.ReleaseCall:
		return c.user(c.control.Release())
	case adapter.UpgradeCall:
		t, err := callTypeOf(cmp.Or(command.Type, "emergency"), monp.Emergency, monp.ImminentPeril)
		if err != nil || !changes {
			return cmp.Or(err, errRefused)
		}
		return c.user(changer.Upgrade(t))
	case adapter.DowngradeCall:
		if !changes {
			return errRefused
		}
		return c.user(changer.Downgrade())
	case adapter.PTTPress:
		if !c.media.isOpen() {
			c.tell(Notice{Event: "floor-denied", Detail: "there is no call"})
		}
		c.media.button((*floorarb.Participant).Press)
	case adapter.QueuePosition:
		c.media.button((*floorarb.Participant).AskPosition)
	case adapter.Withdraw:
		c.media.button((*floorarb.Participant).Withdraw)
	default:
		return adapter.ErrUnsupported
	}
	return nil
}

func (c *call) user(actions []fsm.Action, taken bool) error {
	if c.run(actions); !taken {
		return errRefused
	}
	return nil
}

func (c *call) close() {
	c.media.close()
	c.driver.Stop()
}

func callTypeOf(name string, valid ...monp.CallType) (monp.CallType, error) {
	return text.Find("call type", name, valid, monp.CallType.String)
}

// short returns "S3" for "S3: part of ongoing call".
func short(state string) string {
	name, _, _ := strings.Cut(state, ":")
	return name
}
