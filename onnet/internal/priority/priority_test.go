package priority

import (
	"fmt"
	"testing"

	"example.com/mcptt/internal/core/fsm"
	"example.com/mcptt/internal/wire/mcsip"
	"example.com/mcptt/onnet/internal/machinetest"
)

// A state is the numbers of MEG, MEGC, MIG, MIGC and MEA. After a method stand
// emergency-ind, alert-ind and imminentperil-ind: true, false or absent.
const (
	ownEmergencyCall = "emergency with alert > > 42112\n200 > > 23113\n"
	ownPerilCall     = "peril > > 11421\n200 > > 11231\n"
)

var scripts = map[string]string{
	"upgrades and cancellations by the server": `
		INVITE --- > > 11111
		re-INVITE tf- > > 21111
		re-INVITE --- > > 21111
		re-INVITE f-- > > 11111
		re-INVITE --t > > 11211
		re-INVITE --f > > 11111`,
	"emergency outranks peril":    "INVITE --t > > 11211\nINVITE t-t > > 21111\nperil > > 21111\nreleased > > 21111",
	"own emergency cancelled":     ownEmergencyCall + "re-INVITE f-- > > 11113\nre-INVITE ff- > > 11111",
	"own emergency refused":       "emergency with alert > > 42112\n403 > > 11111",
	"own emergency abandoned":     "emergency with alert > > 42112\nreleased > > 11111",
	"own emergency without alert": "emergency > > 42111\n200 > > 23111",
	"alert confirmed later":       "emergency with alert > > 42112\n200 with 149 > > 23112\nINFO -t- > > 23113",
	"alert refused later":         "emergency with alert > > 42112\n200 with 149 > > 23112\nINFO -f- > > 23111",
	"own peril released":          ownPerilCall + "released > > 11211",
	"own peril cancelled":         ownPerilCall + "re-INVITE --f > > 11111",
	"own peril overridden":        ownPerilCall + "re-INVITE t-- > > 21111",
	"own peril upgraded":          ownPerilCall + "emergency > > 42231\n200 > > 23111",
	"own peril refused":           "peril > > 11421\n403 > > 11111",
	"own peril abandoned":         "peril > > 11421\nreleased > > 11111",
	"own peril made an emergency": "peril > > 11421\n200 with 149 > > 11421\nINFO t-f > > 21111",
	"the alert is the user's":     ownEmergencyCall + "group b > > 11113\ngroup a > > 23113",
}

func TestEveryRow(t *testing.T) {
	machinetest.Play(t, Machines(), scripts, func(string) machinetest.Subject {
		s := New(nil)
		s.Select("a")
		state := func() (numbers string) {
			for v, table := range tables {
				numbers += table.State(s.now[v])[len(table.Machine)+1:][:1]
			}
			return numbers
		}
		return machinetest.Subject{State: state, Do: func(event string) []fsm.Action { return do(s, event) }}
	})
}

func do(s *States, event string) []fsm.Action {
	var verb, rest string
	_, _ = fmt.Sscan(event, &verb, &rest) // the rest may be missing
	indicator := func(i int) string { return map[byte]string{'t': mcsip.True, 'f': mcsip.False}[(rest + "---")[i]] }
	info := &mcsip.Info{Emergency: indicator(0), Alert: indicator(1), ImminentPeril: indicator(2), OriginatedBy: "me"}
	switch verb {
	case "emergency":
		return s.AskEmergency(rest != "")
	case "peril":
		return s.AskImminentPeril()
	case "200":
		return s.Answered(200, map[string]string{"with": "149 INFO follows"}[rest])
	case "403":
		return s.Answered(403, "")
	case "released":
		return s.Released()
	case "INVITE":
		return s.Invited(info)
	case "re-INVITE":
		return s.Reinvited(info, "me")
	case "INFO":
		return s.Informed(info)
	}
	s.Select(rest)
	return nil
}

func TestGroupsAreBounded(t *testing.T) {
	s := New(nil)
	for i := range 10 * maxGroups {
		s.Select(fmt.Sprint(i))
		s.Invited(&mcsip.Info{Emergency: mcsip.True})
	}
	if len(s.others) > maxGroups {
		t.Errorf("%d groups are kept", len(s.others))
	}
}
