package configfile

import (
	"fmt"
	"slices"
	"strings"

	_ "example.com/mcptt/internal/bench/link" // defines the settings of the channel
	"example.com/mcptt/internal/bench/profile"
	"example.com/mcptt/internal/core/setting"
	"example.com/mcptt/internal/wire/sdp"
)

const (
	multicastAddress = "off-network-IP-multicast-address"
	layer2ID         = "off-network-ProSe-layer-2-group-id"
	pdnType          = "off-network-PDN-type"
)

// groupDocument reads the document of TS 24.481 7.2. The meanings and defaults are those of 7.2.8.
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
		r.warn(g, "this group takes the place of %s, and inherits the addresses, times and members that it does not give; name further groups in ue.other-groups", r.group)
	}
	r.group = id
	r.setIfUsable(g, profile.GroupID.Name(), id)
	r.addresses(g)

	limits := []mapping{
		{"off-network-in-progress-emergency-state-cancellation-timeout", "group.emergency-cancel"},
		{"off-network-in-progress-imminent-peril-state-cancellation-timeout", "group.imminent-peril-cancel"},
		{"off-network-maximum-duration", "group.max-duration"},
	}
	r.durations(g, limits...)
	r.durations(g, mapping{"off-network-hang-timer", "timers.T230"})
	r.values(g, mapping{"off-network-queue-usage", "group.queueing"})
	r.setDefault(g, "group.queueing", "true")
	r.groupPPPP(g)
	r.members(g)
	rules := r.rulesOfUser(g)
	for _, m := range []mapping{
		{"allow-MCPTT-emergency-call", "group.allow-emergency"},
		{"allow-imminent-peril-call", "group.allow-imminent-peril"},
		{"allow-MCPTT-emergency-alert", "group.allow-alert"},
	} {
		r.permission(rules, m)
		r.setDefault(g, m.key, "false")
	}

	r.warnOfUnusableGroup(g)
	r.warnOfMustUnderstand(root)
	r.protection(g)
	r.warnOfOurDefaults(g, limits...)
	codecs := g.all("preferred-voice-encodings/encoding")
	if codecs != nil && !strings.EqualFold(codecs[0].attribute("name"), sdp.AMRWB) {
		r.warn(codecs[0], "the group prefers the codec %.40q, but only AMR-WB is supported", codecs[0].attribute("name"))
	}
}

const notOffNetwork = "a device does not use this group off-network"

func (r *reader) addresses(g *element) {
	versions := []string{"IPv4", "IPv6"}
	for _, e := range g.all(multicastAddress) {
		address, err := setting.Multicast.Parse(e.text())
		switch {
		case slices.Contains([]string{"", "0.0.0.0", "::"}, e.text()):
			r.warn(e, "the multicast address %q is a placeholder; set group.address to the device's", e.text())
		case err != nil:
			r.warn(e, "%s: <%s> is %.60q, which is no multicast address", notOffNetwork, e.name, e.text())
		default:
			r.set(e, profile.GroupAddress.Name(), e.text())
			if versions = []string{"IPv4"}; address.Is6() {
				versions = []string{"IPv6"}
			}
		}
	}
	for _, e := range g.all(pdnType) {
		if !slices.Contains(versions, e.text()) {
			r.warn(e, "%s: <%s> is %.40q, and must be %s", notOffNetwork, e.name, e.text(), strings.Join(versions, " or "))
		}
	}
	for _, e := range g.all(layer2ID) {
		r.setIfUsable(e, "group.layer2-id", "0x"+strings.TrimPrefix(strings.ToLower(e.text()), "0x"))
	}
}

func (r *reader) members(g *element) {
	const key = "group.user-priorities"
	var priorities []string
	places := map[string]string{}
	for _, member := range g.all("list/entry") {
		id := member.attribute("uri")
		if _, err := setting.URI.Parse(id); err != nil || strings.Contains(id, ",") {
			r.warn(member, "the member %.60q is not used: %s needs a URI of at most 255 octets, without a comma", id, key)
			continue
		}
		if first, twice := places[id]; twice {
			r.fail(member, fmt.Errorf("%s stands twice, first at %s", id, first))
		}
		places[id] = member.place
		at, entry := member, id+"=0" // the lowest priority
		if found := member.all("user-priority"); found != nil {
			at, entry = found[0], id+"="+found[0].number()
		}
		r.fail(at, new(setting.Set).Set(key, entry, "")) // so that an error has the member's line
		priorities = append(priorities, entry)
	}
	if priorities != nil {
		r.set(g.all("list")[0], key, strings.Join(priorities, ","))
	}
}

func (r *reader) warnOfUnusableGroup(g *element) {
	pppp := func(call string) []string {
		return []string{"off-network-ProSe-" + call + "signalling-PPPP", "off-network-ProSe-" + call + "media-PPPP"}
	}
	for _, need := range []struct {
		otherwise string
		names     []string
	}{
		{notOffNetwork, []string{layer2ID, pdnType, multicastAddress}},
		{"a device makes no call in this group", pppp("")},
		{"a device makes no emergency call in this group", pppp("emergency-call-")},
		{"a device makes no imminent peril call in this group", pppp("imminent-peril-call-")},
	} {
		if missing := slices.DeleteFunc(need.names, func(name string) bool { return g.all(name) != nil }); len(missing) > 0 {
			r.warn(g, "%s: it lacks <%s> (TS 24.481 7.2.8)", need.otherwise, strings.Join(missing, ">, <"))
		}
	}
	const enabler = "urn:urn-7:3gpp-service.ims.icsi.mcptt"
	if !slices.ContainsFunc(g.all("supported-services/service"), func(e *element) bool {
		return strings.EqualFold(e.attribute("enabler"), enabler) && e.all("group-media/mcptt-speech") != nil
	}) {
		r.warn(g, "a device does not take this for an MCPTT group: <supported-services> needs a <service> with the enabler %s and <mcptt-speech> in its <group-media>", enabler)
	}
	for _, e := range g.all("preconfigured-group-use-only") {
		if r.isTrue(e) {
			r.warn(e, "a device makes no call in this group: <%s> is true", e.name)
		}
	}
}

func (r *reader) warnOfMustUnderstand(e *element) {
	if must := e.attribute("must-understand"); must == "true" || must == "1" {
		r.warn(e, "<%.40s> has must-understand, so a device that does not know it ignores the whole document", e.name)
	}
	for _, child := range slices.Concat(e.children, e.vendors) {
		r.warnOfMustUnderstand(child)
	}
}
