package manual

import (
	"slices"
	"strings"
	"testing"

	"example.com/mcptt/internal/dev/testenv"
)

const module = "example.com/mcptt/"

// layers are the folders of docs/architecture.md, the lowest first. A package
// belongs to the first that holds it, and depends on none of a later line.
var layers = [][]string{
	{"internal/core"},
	{"internal/radio"},
	{"pc5", "gnss"},
	{"internal/wire", "offnet/monp", "floorarb/mcpt"},
	{"floorarb"},
	{"internal/bench"},
	{"offnet"},
	{"onnet"},
	{"internal/fault"},
	{"scenarios"},
	{"cmd"},
	{"internal/dev"},
}

// apart keeps a folder from lower ones that it must not know, even through others.
var apart = map[string][]string{
	"floorarb":                   {"offnet"},
	"scenarios/internal":         {"onnet"},
	"scenarios/internal/runner":  {"offnet", "floorarb"},
	"cmd/offnet/internal/check":  {"onnet"},
	"cmd/offnet/internal/replay": {"onnet"},
}

func within(path string, folders ...string) bool {
	return slices.ContainsFunc(folders, func(folder string) bool { return strings.HasPrefix(path+"/", module+folder+"/") })
}

func layerOf(path string) int {
	return slices.IndexFunc(layers, func(folders []string) bool { return within(path, folders...) })
}

func TestImportRules(t *testing.T) {
	list := testenv.Output(t, "go", "list", "-f", `{{.ImportPath}} {{join .Deps " "}}`, module+"...")
	for line := range strings.Lines(list) {
		words := strings.Fields(line)
		importer := words[0]
		if layerOf(importer) < 0 {
			t.Errorf("%s is in no layer", importer)
		}
		for _, dep := range words[1:] {
			forbidden := layerOf(dep) > layerOf(importer)
			for folder, others := range apart {
				forbidden = forbidden || within(importer, folder) && within(dep, others...)
			}
			if forbidden {
				t.Errorf("%s depends on %s", importer, dep)
			}
		}
	}
}
