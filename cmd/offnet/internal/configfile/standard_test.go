package configfile

import (
	"slices"
	"strings"
	"testing"
	"time"

	"example.com/mcptt/internal/bench/profile"
	"example.com/mcptt/internal/core/setting"
	"example.com/mcptt/internal/core/timers"
)

func tag(name, content string) string { return "<" + name + ">" + content + "</" + name + ">" }

func service(s string) string {
	return tag("service-configuration-info", tag("service-configuration-params", tag("off-network", s)))
}

func withCounters(s string) string { return strings.ReplaceAll(withTimers(s), "Timers", "Counters") }

func user(s string) string {
	return tag("mcptt-user-profile", tag("Common", tag("MCPTTUserID", tag("uri-entry", "sip:anna@x")))+s)
}

func rule(conditions, actions string) string {
	return tag("rule", tag("conditions", conditions)+tag("actions", actions))
}

func callLimits(n10, n4 string) string {
	return tag("mcptt-UE-configuration", tag("common", tag("private-call", tag("Max-Simul-Call-N10", n10))+tag("MCPTT-Group-Call", tag("Max-Simul-Call-N4", n4))))
}

func TestWhatDocumentsMean(t *testing.T) {
	initial, tfp5 := withTimers("<TFP5>30</TFP5><T230>10</T230>"), service(tag("private-call", tag("max-duration-with-floor-control", "PT70S")))
	transmit := func(s string) []string { return []string{service(tag("transmit-time", s))} }
	for _, c := range []struct {
		files         []string
		want, warning string
	}{
		{[]string{group(tag("off-network-ProSe-emergency-call-media-PPPP", "02") + tag("off-network-ProSe-media-PPPP", "09"))}, "pppp.emergency-media=2 pppp.media=", "from 1 to 8"},
		{[]string{service(tag("default-prose-per-packet-priority", tag("mcptt-private-call-signalling", "6")))}, "pppp.private-signalling=6", ""},

		// What is left out.
		{[]string{"group.queueing: no", group("")}, "group.allow-emergency=false group.allow-imminent-peril=false group.allow-alert=false group.queueing=true", "ours is taken: <off-network-in-progress-emergency"},
		{[]string{group(""), "group.allow-alert: yes"}, "group.allow-alert=true", ""},
		{[]string{group("<list><entry uri='sip:a@x'/></list>")}, "group.user-priorities=sip:a@x=0", ""},
		{[]string{user("")}, "ue.allow-private-call=false ue.allow-imminent-peril-change=true ue.allow-off-network=false ue.allow-alert=false", "no rule of the user has them: <allow-offnetwork>, "},
		{[]string{service("")}, "group.priority-levels=4 ue.private-hang-time=600s", "(timers.TFP5=255s)"},
		{transmit("<time-limit>PT10S</time-limit>"), "timers.T206=7s timers.T207=3s", ""},
		{transmit("<time-warning>PT5S</time-warning>"), "timers.T206= timers.T207=5s", ""},

		// The far ends of what the schemas allow.
		{[]string{withTimers("<TFG3>0</TFG3><TFG5>+007</TFG5>")}, "timers.TFG3=0s timers.TFG5=7s", "a:2: timers.TFG3 is 0s, and runs for 1ms"},
		{[]string{withCounters("<C201>0</C201>")}, "counters.C201=0", "a:2: counters.C201 is 0, and works as 1"},
		{transmit("<time-limit>PT0S</time-limit><time-warning>PT0S</time-warning>"), "timers.T206=0s timers.T207=0s", ""},
		{[]string{maxDuration("PT0S")}, "group.max-duration=0s", ""},
		{[]string{maxDuration("P0Y0M0DT1H2M3.5S")}, "group.max-duration=3723.5s", ""},
		{[]string{maxDuration("PT.5S")}, "group.max-duration=500ms", ""},
		{[]string{maxDuration("P1M")}, "group.max-duration=86400s", "group.max-duration is 86400s, above the standard's maximum of 65535s"},
		{[]string{maxDuration("P" + strings.Repeat("9", 400) + "Y")}, "group.max-duration=86400s", "is taken as 86400s"},
		{[]string{maxDuration("-PT5S")}, "group.max-duration=", "it is negative"},
		{[]string{callLimits("1", "2")}, "ue.max-private-calls=1 ue.max-group-calls=2", ""},
		{[]string{callLimits("17", strings.Repeat("9", 30))}, "ue.max-private-calls=16 ue.max-group-calls=65535", "<Max-Simul-Call-N10> is taken as 16"},
		{[]string{group(tag(multicastAddress, "192.0.2.1"))}, "group.address=", "which is no multicast address"},
		{[]string{group(tag(layer2ID, "01020304"))}, "group.layer2-id=", "<" + layer2ID + "> is not used"},
		{[]string{group("<list><entry uri='sip:a,b@x'/><entry uri='sip:c@x'/></list>")}, "group.user-priorities=sip:c@x=0", `the member "sip:a,b@x" is not used`},
		{[]string{strings.Replace(user(""), "sip:", "", 1)}, "ue.id=", "<uri-entry> is not used"},

		// Which document a timer comes from.
		{[]string{initial}, "timers.TFP5=30s timers.T230=10s", ""},
		{[]string{tfp5, group(tag("off-network-hang-timer", "PT20S")), initial}, "timers.TFP5=70s timers.T230=20s", "c:2: <TFP5> is not used"},
		{[]string{service(tag("private-call", tag("hang-time", "PT9S")))}, "ue.private-hang-time=9s timers.T230=", ""},
		{[]string{withTimers("<TFP2>5</TFP2>")}, "timers.TFP9=5s", ""},
		{[]string{"timers.TFP9: 9s", withTimers("<TFP2>5</TFP2>")}, "timers.TFP9=9s", ""},

		// Where the standard disagrees with itself.
		{[]string{withCounters("<CFP11>2</CFP11><CFP12>3</CFP12>")}, "counters.CFG11=2 counters.CFG12=3", ""},
		{[]string{service(tag("num-levels-hierarchy", "9"))}, "group.priority-levels=9", ""},
		{[]string{withTimers("<T204>80</T204>")}, "timers.T204=80s", "set timers.T204=80ms"},

		// What is used, or not, with a warning.
		{[]string{withTimers("<TFG4>61</TFG4>")}, "timers.TFG4=61s", "a:2: timers.TFG4 is 61s, above the standard's maximum of 60s"},
		{[]string{"timers.T230: 4s"}, "timers.T230=4s", "advises a T230 above T203"},
		{[]string{"ue.private-hang-time: 4s"}, "ue.private-hang-time=4s", "advises a T230 above T203"},
		{[]string{"timers.T205: 250ms"}, "timers.T205=250ms", "T205 x C205 + T233 is 4s"},
		{[]string{service(tag("emergency-call", tag("group-time-limit", "PT9S")))}, "group.emergency-cancel=", "<group-time-limit> is not used"},
		{[]string{withTimers("<A/><B/>")}, "", "<B> is not known"},
		{[]string{user(tag("Status", "false"))}, "", "does not use this profile"},
		{[]string{example(t, "user-profile.xml"), "group.id: sip:g@x"}, "group.id=sip:g@x", "the group sip:rescue@example.org of <MCPTTGroupInfo> is not used"},
	} {
		given, warnings, err := load(t, c.files...)
		if err != nil || !strings.Contains(warnings, c.warning) {
			t.Errorf("%.200q: %v; want the warning %q in:\n%s", c.files, err, c.warning, warnings)
		}
		for pair := range strings.FieldsSeq(c.want) {
			key, want, _ := strings.Cut(pair, "=")
			if got, _, _ := strings.Cut(given[key], " @"); got != want {
				t.Errorf("%.200q: %s is %q, want %q", c.files, key, got, want)
			}
		}
	}
}

func TestMaxima(t *testing.T) {
	const s, ms = time.Second, time.Millisecond
	for name, most := range map[string]time.Duration{
		"TFG4": 60 * s, "TFP2": 60 * s, "TFP9": 60 * s, "TFB3": 60 * s, "TFE1": 60 * s, "TFB1": 600 * s, "TFB2": 10 * s, "TFE2": 10 * s,
		"TFG5": 255 * s, "TFP7": 255 * s, "T203": 6 * s, "T233": 5 * s, "TFG1": 65535 * ms, "T201": 65535 * ms,
	} {
		for _, d := range []time.Duration{most, most + ms} {
			warnings, err := LoadAll(&setting.Set{}, nil, "timers."+name+"="+d.String())
			if err != nil || strings.Contains(strings.Join(warnings, ""), "maximum") != (d > most) {
				t.Errorf("%s=%s: %q, %v", name, d, warnings, err)
			}
		}
	}
}

func TestGroupsThatADeviceWouldNotUse(t *testing.T) {
	usable := example(t, "group.xml")
	if _, warnings, err := load(t, usable); err != nil || warnings != "" {
		t.Fatal(warnings, err)
	}
	for _, c := range [][3]string{
		{"layer-2-group-id", "x", notOffNetwork + ": it lacks <" + layer2ID + ">"},
		{"PDN-type", "x", "it lacks <" + pdnType + ">"},
		{"multicast-address", "x", "it lacks <" + multicastAddress + ">"},
		{">IPv4<", ">IPv6<", `is "IPv6", and must be IPv4`},
		{"ProSe-media-PPPP", "x", "makes no call in this group: it lacks <off-network-ProSe-media-PPPP>"},
		{"emergency-call-signalling-PPPP", "x", "makes no emergency call"},
		{"peril-call-media-PPPP", "x", "makes no imminent peril call"},
		{"icsi.mcptt", "icsi.mcvideo", "does not take this for an MCPTT group"},
		{"<list>", tag("preconfigured-group-use-only", "true") + "<list>", "<preconfigured-group-use-only> is true"},
		{"<list>", "<v:x xmlns:v='urn:vendor' must-understand='true'/><list>", "<x> has must-understand"},
	} {
		if _, warnings, err := load(t, strings.ReplaceAll(usable, c[0], c[1])); err != nil || !strings.Contains(warnings, c[2]) || strings.Contains(warnings, "\n") {
			t.Errorf("%s as %s: got %q, %v; want only %q", c[0], c[1], warnings, err, c[2])
		}
	}
}

func TestRulesHoldForThoseWhoMatch(t *testing.T) {
	identity := func(s string) string { return tag("identity", s) }
	for conditions, holds := range map[string]bool{
		"":                                 true,
		"<is-list-member/>":                true,
		"<other-identity/>":                true,
		identity("<one id='SIP:anna@X'/>"): true,
		identity("<one id='sip:Anna@x'/>"): false,
		identity("<one id='sip:ben@x'/>"):  false,
		identity("<many/>"):                true,
		identity("<many domain='x'/>"):     true,
		identity("<many domain='y'/>"):     false,
		identity("<many><except id='sip:anna@x'/></many>"):      false,
		identity("<many><except domain='x'/></many>"):           false,
		identity("<many><except domain='y'/></many>"):           true,
		"<is-list-member/>" + identity("<one id='sip:ben@x'/>"): false,
		"<v:at-night xmlns:v='urn:vendor'/>":                    false,
	} {
		const action = "allow-MCPTT-emergency-call"
		files := []string{group("<list><entry uri='sip:anna@x'/></list>" + tag("ruleset", rule("", tag(action, "false"))+rule(conditions, tag(action, "true")))), user("")}
		for range 2 {
			if given, _, err := load(t, files...); err != nil || strings.HasPrefix(given["group.allow-emergency"], "true") != holds {
				t.Errorf("%s: %q, %v", conditions, given["group.allow-emergency"], err)
			}
			slices.Reverse(files)
		}
	}
}

func TestRulesFollowTheUserOfSet(t *testing.T) {
	document := strings.Replace(example(t, "group.xml"), "<cp:actions>", tag("conditions", "<is-list-member/>")+"<cp:actions>", 1)
	root, err := parseXML("a", document)
	if err != nil {
		t.Fatal(err)
	}
	for id, member := range map[string]bool{"sip:ben@example.org": true, "sip:eve@example.org": false} {
		var s setting.Set
		warnings, err := store(&s, []file{{document: root}}, []string{"ue.id=" + id})
		if e, _ := s.Get("group.allow-alert"); err != nil || (e.Value == "true") != member || slices.Contains(warnings, "a:9: no rule holds for "+id+", which is ue.id") == member {
			t.Errorf("%s: %s, %q, %v", id, e.Value, warnings, err)
		}
	}
}

func TestWhatTheMachinesGet(t *testing.T) {
	read := func(assignments ...string) *profile.Profile {
		var s setting.Set
		if _, err := LoadAll(&s, nil, assignments...); err != nil {
			t.Fatal(err)
		}
		p, err := profile.From(&s)
		if err != nil {
			t.Fatal(err)
		}
		return p
	}
	p := read("timers.TFB2=0", "counters.CFP1=0", "timers.T230=20s", "ue.release=0")
	if p.Params.Timer[timers.TFB2] != time.Millisecond || p.Params.Limit[timers.CFP1] != 1 || *p.Private.Params != *p.Params || p.Release != 0 || p.SendLocation || !p.OffNetwork {
		t.Errorf("%+v, %v", p, p.Params)
	}
	p = read("ue.private-hang-time=9s", "ue.release=13")
	if p.Private.Params.Timer[timers.T230] != 9*time.Second || p.Params.Timer[timers.T230] != 600*time.Second || p.Release != 13 {
		t.Errorf("%+v, %v", p, p.Private.Params)
	}
}
