package configfile

import (
	"slices"
	"strconv"
	"strings"

	_ "example.com/mcptt/internal/bench/link" // defines group.layer2-id
	"example.com/mcptt/internal/bench/profile"
	"example.com/mcptt/internal/core/setting"
	"example.com/mcptt/internal/core/text"
	"example.com/mcptt/internal/core/timers"
	"example.com/mcptt/internal/wire/sdp"
)

// A document is a kind of XML document, known by its root element. The names
// of the elements are those of public copies of the schemas.
type document struct {
	root, title string
	read        func(*reader, *element)
}

var documents = []document{
	{"mcptt-UE-initial-configuration", "UE initial configuration", (*reader).initialConfiguration},
	{"group", "group document", (*reader).groupDocument},
	{"service-configuration-info", "service configuration", (*reader).serviceConfiguration},
	{"mcptt-user-profile", "user profile", (*reader).userProfile},
}

// inMilliseconds lists the timers whose bare numbers are taken as milliseconds,
// where the others' are seconds. The units are not confirmed.
var inMilliseconds = []timers.Timer{timers.TFG1, timers.TFG3, timers.TFG11, timers.TFG12, timers.TFP1, timers.TFP3, timers.TFP4, timers.TFP6, timers.T201}

func (r *reader) initialConfiguration(root *element) {
	for _, list := range root.all("off-network/Timers") {
		var calculated []string
		for t := range timers.NumTimers {
			for _, e := range list.all(t.String()) {
				if t.Info().Formula != "" {
					calculated = append(calculated, t.String())
				} else {
					r.timer(e, t)
				}
			}
		}
		if calculated != nil {
			r.warn(list, "not used, because the procedures calculate them: %s", strings.Join(slices.Compact(calculated), ", "))
		}
		r.warnOfUnknown(list, func(name string) bool {
			_, err := r.settings.Get("timers." + name)
			return err == nil || slices.Contains(calculated, strings.ToUpper(name))
		})
	}
	for _, counters := range root.all("off-network/Counters") {
		for c := range timers.NumCounters {
			r.values(counters, mapping{c.String(), "counters." + c.String()})
		}
		r.warnOfUnknown(counters, func(name string) bool { _, err := r.settings.Get("counters." + name); return err == nil })
	}
}

func (r *reader) timer(e *element, t timers.Timer) {
	value, unit := e.text(), ""
	if _, err := strconv.ParseFloat(value, 64); err == nil {
		if unit = "s"; slices.Contains(inMilliseconds, t) {
			unit = "ms"
		}
	} else if strings.HasPrefix(strings.ToUpper(value), "P") {
		value = text.Duration(r.duration(e))
	}
	r.set(e, "timers."+t.String(), value+unit, unit)
}

// warnOfUnknown keeps a misspelt timer or counter from passing unnoticed.
func (r *reader) warnOfUnknown(parent *element, known func(name string) bool) {
	if i := slices.IndexFunc(parent.children, func(e *element) bool { return !strings.EqualFold(e.name, "anyExt") && !known(e.name) }); i >= 0 {
		r.warn(parent.children[i], "<%.40s> is not known in <%s>, and not used", parent.children[i].name, parent.name)
	}
}

func (r *reader) groupDocument(root *element) {
	groups := root.all("list-service")
	if groups == nil {
		return
	}
	g := groups[0]
	if len(groups) > 1 {
		r.warn(groups[1], "only the first group is used; name further ones in ue.other-groups")
	}
	id := g.attribute("uri")
	if r.group != "" && r.group != id {
		r.warn(g, "this group takes the place of %s, and inherits what it does not set; name further groups in ue.other-groups", r.group)
	}
	r.group = id
	r.set(g, profile.GroupID.Name(), id, "")

	for _, e := range g.all("off-network-IP-multicast-address") {
		if slices.Contains([]string{"", "0.0.0.0", "::"}, e.text()) {
			r.warn(e, "the multicast address %q is a placeholder; set group.address to the device's", e.text())
		} else {
			r.set(e, profile.GroupAddress.Name(), e.text(), "")
		}
	}
	for _, e := range g.all("off-network-ProSe-layer-2-group-id") {
		r.set(e, "group.layer2-id", "0x"+strings.TrimPrefix(strings.ToLower(e.text()), "0x"), "")
	}
	r.durations(g,
		mapping{"off-network-in-progress-emergency-state-cancellation-timeout", "group.emergency-cancel"},
		mapping{"off-network-in-progress-imminent-peril-state-cancellation-timeout", "group.imminent-peril-cancel"},
		mapping{"off-network-maximum-duration", "group.max-duration"},
		mapping{"off-network-hang-timer", "timers.T230"})
	r.values(g,
		mapping{"off-network-queue-usage", "group.queueing"},
		mapping{actions + "allow-MCPTT-emergency-call", "group.allow-emergency"},
		mapping{actions + "allow-imminent-peril-call", "group.allow-imminent-peril"},
		mapping{actions + "allow-MCPTT-emergency-alert", "group.allow-alert"})
	r.members(g)
	r.warnOfProtection(g)

	codecs := g.all("preferred-voice-encodings/encoding")
	if codecs != nil && !strings.EqualFold(codecs[0].attribute("name"), sdp.AMRWB) {
		r.warn(codecs[0], "the group prefers the codec %.40q, but only AMR-WB is supported", codecs[0].attribute("name"))
	}
}

const actions = "ruleset/rule/actions/"

func (r *reader) members(g *element) {
	var priorities []string
	for _, member := range g.all("list/entry") {
		at, priority := member, "0" // the lowest (TS 24.481 7.2.8)
		if found := member.all("user-priority"); found != nil {
			at, priority = found[0], found[0].text()
		}
		entry := member.attribute("uri") + "=" + priority
		r.fail(at, new(setting.Set).Set("group.user-priorities", entry, "")) // so that an error has the member's line
		priorities = append(priorities, entry)
	}
	if priorities != nil {
		r.set(g.all("list")[0], "group.user-priorities", strings.Join(priorities, ","), "")
	}
}

func (r *reader) warnOfProtection(g *element) {
	for _, p := range []struct{ name, what string }{
		{"protect-media", "SRTP is not supported: speech"},
		{"protect-floor-control-signalling", "SRTCP is not supported: floor control"},
	} {
		at, why := g, "is left out, which means true"
		if found := g.all(p.name); found != nil {
			if at, why = found[0], "is true"; !r.isTrue(at) {
				continue
			}
		}
		r.warn(at, "<%s> %s, but %s is sent and expected in the clear; set it to false for the device", p.name, why, p.what)
	}
}

func (r *reader) serviceConfiguration(root *element) {
	for _, e := range root.all("service-configuration-params/off-network") {
		r.durations(e,
			mapping{"emergency-call/private-cancel-timeout", "timers.TFP8"},
			mapping{"private-call/max-duration-with-floor-control", "timers.TFP5"})
		r.values(e, mapping{"num-levels-priority-hierarchy", "group.priority-levels"})
		for _, transmit := range e.all("transmit-time") {
			r.transmitTime(transmit)
		}
	}
}

// transmitTime splits the time limit at the warning, which is taken as the time that is then left.
func (r *reader) transmitTime(e *element) {
	limits, warnings := e.all("time-limit"), e.all("time-warning")
	if limits == nil || warnings == nil {
		r.warn(e, "<transmit-time> is not used: T206 and T207 need both <time-limit> and <time-warning>")
		return
	}
	limit, left := r.duration(limits[0]), r.duration(warnings[0])
	if left >= limit {
		r.warn(e, "<transmit-time> is not used: its <time-warning> is not below its <time-limit>")
		return
	}
	r.set(limits[0], "timers.T206", text.Duration(limit-left), "")
	r.set(warnings[0], "timers.T207", text.Duration(left), "")
}

func (r *reader) userProfile(root *element) {
	r.values(root,
		mapping{"Common/MCPTTUserID/uri-entry", profile.UEID.Name()},
		mapping{actions + "allow-private-call", "ue.allow-private-call"},
		mapping{actions + "allow-manual-commencement", "ue.allow-manual-commencement"},
		mapping{actions + "allow-automatic-commencement", "ue.allow-automatic-commencement"},
		mapping{actions + "allow-failure-restriction", "ue.allow-failure-restriction"},
		mapping{actions + "allow-emergency-group-call", "ue.allow-emergency"},
		mapping{actions + "allow-emergency-private-call", "ue.allow-private-emergency"},
		mapping{actions + "allow-cancel-group-emergency", "ue.allow-cancel-emergency"},
		mapping{actions + "allow-cancel-private-emergency-call", "ue.allow-cancel-private-emergency"},
		mapping{actions + "allow-imminent-peril-call", "ue.allow-imminent-peril"},
		mapping{actions + "allow-cancel-imminent-peril", "ue.allow-cancel-imminent-peril"},
		mapping{actions + "allow-imminent-peril-change", "ue.allow-imminent-peril-change"},
		mapping{actions + "allow-off-network-group-call-change-to-emergency", "ue.allow-emergency-change"},
		mapping{actions + "allow-activate-emergency-alert", "ue.allow-alert"},
		mapping{actions + "allow-cancel-emergency-alert", "ue.allow-cancel-alert"})
	for _, e := range root.all("Common/MissionCriticalOrganization") {
		if name := strings.Join(strings.Fields(e.text()), " "); name != "" {
			r.set(e, "ue.organization", name, "")
		}
	}
	for _, e := range root.all(actions + "allow-offnetwork") {
		if !r.isTrue(e) {
			r.warn(e, "the user may not work off-network, so a device with this profile takes part in no call")
		}
	}
	// The profile only lists groups, so it yields to whatever has chosen one.
	groups := root.all("OffNetwork/MCPTTGroupInfo/entry/uri-entry")
	if chosen, _ := r.settings.Get(profile.GroupID.Name()); groups != nil && chosen.Origin == setting.OriginDefault {
		r.set(groups[0], chosen.Key, groups[0].text(), "")
	} else if groups != nil && !slices.ContainsFunc(groups, func(e *element) bool { return e.text() == chosen.Value }) {
		r.warn(groups[0], "%s, from %s, is not among the user's off-network groups", chosen.Value, chosen.Origin)
	}
}
