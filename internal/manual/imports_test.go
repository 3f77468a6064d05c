package manual

import (
	"slices"
	"strings"
	"testing"

	"example.com/mcptt/internal/testenv"
)

const module = "example.com/mcptt/"

// layers are those of docs/architecture.md. A folder stands for all within it
// that is not named itself.
var layers = [][]string{
	strings.Fields(`offnet/monp floorarb/mcpt internal/mcsip internal/mcv internal/rtcpapp internal/sdp internal/speech internal/layer2 internal/netif internal/motion
		internal/adapter internal/bounded internal/field internal/fsm internal/loop internal/param internal/peer internal/profile
		internal/setting internal/text internal/trace internal/version internal/yamlfile internal/testenv`),
	strings.Fields("pc5 gnss floorarb internal/frameport internal/capture internal/dissect"),
	strings.Fields("offnet onnet"),
	strings.Fields("scenarios internal"),
	strings.Fields("cmd"),
}

// strangers are what a package must not depend on, even through others.
var strangers = map[string][]string{
	"pc5":                       {"offnet", "floorarb", "onnet"},
	"gnss":                      {"offnet", "floorarb", "onnet"},
	"floorarb":                  {"offnet", "onnet"},
	"offnet":                    {"onnet"},
	"scenarios/internal/ssue":   {"onnet"},
	"scenarios/internal/runner": {"offnet", "floorarb", "onnet"},
	"internal/check":            {"onnet"},
	"internal/replay":           {"onnet"},
}

func within(path, folder string) bool { return path == folder || strings.HasPrefix(path, folder+"/") }

func layerOf(path string) int {
	layer, longest := -1, 0
	for i, folders := range layers {
		for _, folder := range folders {
			if within(path, folder) && len(folder) > longest {
				layer, longest = i, len(folder)
			}
		}
	}
	return layer
}

func TestImportRules(t *testing.T) {
	list := testenv.Output(t, "go", "list", "-f", `{{.ImportPath}} {{join .Deps " "}}`, module+"...")
	for line := range strings.Lines(list) {
		words := strings.Fields(line)
		importer := strings.TrimPrefix(words[0], module)
		if layerOf(importer) < 0 {
			t.Errorf("%s is in no layer", importer)
		}
		for _, dep := range words[1:] {
			dep, ours := strings.CutPrefix(dep, module)
			if ours && layerOf(dep) > layerOf(importer) {
				t.Errorf("%s, of layer %d, depends on %s, of layer %d", importer, layerOf(importer)+1, dep, layerOf(dep)+1)
			}
			for folder, forbidden := range strangers {
				if ours && within(importer, folder) && slices.ContainsFunc(forbidden, func(f string) bool { return within(dep, f) }) {
					t.Errorf("%s depends on %s", importer, dep)
				}
			}
		}
	}
}
