package configfile

import "strings"

var planes = []string{"signalling", "media"}

// groupPPPP reads the per-packet priorities of a group document, which are in hexadecimal.
func (r *reader) groupPPPP(g *element) {
	for _, call := range []string{"", "emergency-call-", "imminent-peril-call-"} {
		for _, plane := range planes {
			for _, e := range g.all("off-network-ProSe-" + call + plane + "-PPPP") {
				r.setIfUsable(e, "pppp."+strings.TrimSuffix(call, "call-")+plane, "0x"+e.text())
			}
		}
	}
}

// privatePPPP reads those of a service configuration. A note in TS 24.484 8.4.2.6 has the
// higher value rank higher; we follow TS 24.483, in which the lowest ranks highest.
func (r *reader) privatePPPP(offNetwork *element) {
	for _, call := range []string{"private-", "emergency-private-"} {
		for _, plane := range planes {
			for _, e := range offNetwork.all("default-prose-per-packet-priority/mcptt-" + call + "call-" + plane) {
				r.setIfUsable(e, "pppp."+call+plane, e.number())
			}
		}
	}
}
