package configfile

import (
	"slices"
	"strings"

	"example.com/mcptt/internal/bench/profile"
	"example.com/mcptt/internal/core/setting"
)

// userProfile reads the document of TS 24.484 8.3.
func (r *reader) userProfile(root *element) {
	for _, e := range root.all("Common/MCPTTUserID/uri-entry") {
		r.setIfUsable(e, profile.UEID.Name(), e.text())
	}
	for _, e := range root.all("Common/MissionCriticalOrganization") {
		if name := strings.Join(strings.Fields(e.text()), " "); name != "" {
			r.setIfUsable(e, "ue.organization", name)
		}
	}
	for _, e := range root.all("Status") {
		if !r.isTrue(e) {
			r.warn(e, "<%s> is false, so a device does not use this profile", e.name)
		}
	}
	r.userPermissions(root)
	r.userGroups(root.all("OffNetwork/MCPTTGroupInfo/entry/uri-entry"))
}

func (r *reader) userPermissions(root *element) {
	rules := r.rulesOfUser(root)
	offNetwork := mapping{"allow-offnetwork", "ue.allow-off-network"}

	// 8.3.2.7 gives these two a default.
	r.permission(rules, mapping{"allow-private-call", "ue.allow-private-call"})
	r.setDefault(root, "ue.allow-private-call", "false")
	r.permission(rules, mapping{"allow-imminent-peril-change", "ue.allow-imminent-peril-change"})
	r.setDefault(root, "ue.allow-imminent-peril-change", "true")

	r.permission(rules, mapping{"allow-private-call-media-protection", "ue.protect-private-media"})
	r.permission(rules, mapping{"allow-private-call-floor-control-protection", "ue.protect-private-floor"})

	// For the rest, the procedures ask whether they are set to true.
	var absent []string
	for _, m := range []mapping{
		offNetwork,
		{"allow-manual-commencement", "ue.allow-manual-commencement"},
		{"allow-automatic-commencement", "ue.allow-automatic-commencement"},
		{"allow-failure-restriction", "ue.allow-failure-restriction"},
		{"allow-emergency-group-call", "ue.allow-emergency"},
		{"allow-emergency-private-call", "ue.allow-private-emergency"},
		{"allow-cancel-group-emergency", "ue.allow-cancel-emergency"},
		{"allow-cancel-private-emergency-call", "ue.allow-cancel-private-emergency"},
		{"allow-imminent-peril-call", "ue.allow-imminent-peril"},
		{"allow-cancel-imminent-peril", "ue.allow-cancel-imminent-peril"},
		{"allow-off-network-group-call-change-to-emergency", "ue.allow-emergency-change"},
		{"allow-activate-emergency-alert", "ue.allow-alert"},
		{"allow-cancel-emergency-alert", "ue.allow-cancel-alert"},
	} {
		if !r.permission(rules, m) {
			absent = append(absent, m.path)
			r.setDefault(root, m.key, "false")
		}
	}
	if absent != nil {
		r.warn(root, "taken as false, because no rule of the user has them: <%s>", strings.Join(absent, ">, <"))
	}
	if e := r.taken[offNetwork.key]; e.Value == "false" {
		r.warn(&element{place: e.Origin}, "the user may not work off-network without <%s>, so a device with this profile takes part in no call (TS 24.379 4.11)", offNetwork.path)
	}
}

func (r *reader) userGroups(groups []*element) {
	if groups == nil {
		return
	}
	// The profile only lists groups, so it yields to whatever has chosen one.
	key := profile.GroupID.Name()
	if earlier, _ := r.settings.Get(key); earlier.Origin == setting.OriginDefault {
		r.setIfUsable(groups[0], key, groups[0].text())
	}
	chosen, _ := r.final.Get(key)
	if !slices.ContainsFunc(groups, func(e *element) bool { return e.text() == chosen.Value }) {
		r.warn(groups[0], "%s, from %s, is not among the user's off-network groups", chosen.Value, chosen.Origin)
	}
	others, _ := r.final.Get("ue.other-groups")
	for _, e := range groups {
		if e.text() != chosen.Value && !strings.Contains(","+others.Value, ","+e.text()+"=") {
			r.warn(e, "the group %.255s of <MCPTTGroupInfo> is not used: give its address in %s", e.text(), others.Key)
		}
	}
}
