package sim

import (
	"fmt"
	"time"

	"example.com/mcptt/internal/bench/adapter"
	"example.com/mcptt/internal/bench/secure"
	"example.com/mcptt/internal/core/loop"
	"example.com/mcptt/internal/core/timers"
	"example.com/mcptt/internal/core/trace"
	"example.com/mcptt/pc5"
)

// An activity is what a user is about.
type activity uint8

const (
	waiting activity = iota
	calling          // has started a call, in order to talk
	asking
	queuing
	talking
)

// A user works one UE: waits, presses, holds the button while queued, talks and
// lets go. It also stands between the UE and its bearer.
type user struct {
	secure.Secured
	g        *group
	name, id string
	ue       adapter.Handler

	activity activity
	next     *loop.Timer
	pressed  time.Duration
	counted  bool // the request was made while the group was measured
	alerting bool
	tracedUE
}

func newUser(g *group, i int, bearer pc5.Bearer) *user {
	u := &user{Secured: secure.On(bearer), g: g, tracedUE: newTracedUE(), name: fmt.Sprint("UE", i+1), id: fmt.Sprintf("sip:user-%d@mcptt-op.gov", i+1)}
	u.next = g.loop.NewTimer(func() {
		if u.activity == talking {
			u.letGo()
		} else {
			u.wantFloor()
		}
	})
	return u
}

func (u *user) begin() {
	g := u.g
	if g.random.Float64() >= g.late {
		u.next.Reset(g.exponential(g.wait))
	} else {
		g.faulty = true
		u.do(adapter.Command{Do: adapter.PowerOff})
		g.loop.After(time.Duration(g.random.Float64()*float64(g.duration)), func() {
			u.do(adapter.Command{Do: adapter.PowerOn})
			u.wantFloor()
		})
	}
	u.nowAndThen(g.upgrades, u.changeCallType)
	u.nowAndThen(g.alerts, u.toggleAlert)
}

// do ignores a refusal, as a user does whose key does nothing just now.
func (u *user) do(c adapter.Command) { _ = u.ue.Do(c) }

// status is empty while the UE is off.
func (u *user) status() adapter.Status {
	s, _ := u.ue.Status("")
	return s
}

func (u *user) nowAndThen(mean time.Duration, act func()) {
	if mean == 0 {
		return
	}
	u.g.faulty = true
	var t *loop.Timer
	t = u.g.loop.After(u.g.exponential(mean), func() {
		if u.g.phase == measuring {
			act()
			t.Reset(u.g.exponential(mean))
		}
	})
}

func (u *user) changeCallType() {
	switch now, up := u.status().CallType, u.g.random.IntN(2) == 0; {
	case now == "basic" && up:
		u.do(adapter.Command{Do: adapter.UpgradeCall, Type: "imminent-peril"})
	case now == "basic", now == "imminent-peril" && up:
		u.do(adapter.Command{Do: adapter.UpgradeCall, Type: "emergency"})
	default:
		u.do(adapter.Command{Do: adapter.DowngradeCall})
	}
}

func (u *user) toggleAlert() {
	if u.alerting = !u.alerting; u.alerting {
		u.do(adapter.Command{Do: adapter.RaiseAlert})
	} else {
		u.do(adapter.Command{Do: adapter.CancelAlert})
	}
}

func (u *user) wantFloor() {
	switch s := u.status(); {
	case s.Call != "S3":
		u.activity = calling
		u.do(adapter.Command{Do: adapter.StartCall})
	case s.Floor == "O: pending granted":
		// The standard has no row for a press while the floor is being passed on.
		u.next.Reset(u.g.profile.Params.Timer[timers.T205])
	default:
		u.activity, u.pressed, u.counted = asking, u.g.loop.Now(), u.g.phase == measuring
		u.count(&u.g.result.Requests.Made)
		if u.do(adapter.Command{Do: adapter.PTTPress}); u.status().Floor == s.Floor {
			u.g.violation("stuck", "%s ignores the PTT button in %q", u.name, s.Floor)
		}
	}
}

func (u *user) count(n *int) {
	if u.counted {
		*n++
	}
}

// hear takes what the UE tells its user.
func (u *user) hear(n trace.Notice) {
	requests := &u.g.result.Requests
	switch n.Event {
	case "incoming-call":
		u.do(adapter.Command{Do: adapter.AcceptCall})
	case "call-established":
		if u.activity == calling && u.status().Floor != hasPermission {
			u.wantFloor()
		}
	case "floor-queued":
		if u.activity == asking {
			u.activity = queuing
			u.count(&requests.Queued)
		}
	case "floor-granted":
		u.granted()
	case "floor-denied":
		if u.activity == asking || u.activity == queuing {
			u.count(&requests.Denied)
			u.activity = waiting
			u.letGo()
		}
	case "floor-revoked", "call-merged":
		if u.activity != waiting {
			u.letGo()
		}
	}
}

func (u *user) granted() {
	g := u.g
	if times := map[activity]*Distribution{asking: &g.result.AccessTime, queuing: &g.result.QueueTime}[u.activity]; times != nil && u.counted {
		g.result.Requests.Granted++
		times.add(g.loop.Now() - u.pressed)
	}
	if u.activity = talking; g.phase != closing {
		u.next.Reset(g.exponential(g.talk))
	}
}

func (u *user) letGo() {
	if u.activity == asking || u.activity == queuing {
		u.count(&u.g.result.Requests.Abandoned)
	}
	u.activity = waiting
	u.do(adapter.Command{Do: adapter.PTTRelease})
	u.do(adapter.Command{Do: adapter.Withdraw})
	if u.next.Stop(); u.g.phase != closing {
		u.next.Reset(u.g.exponential(u.g.wait))
	}
}
