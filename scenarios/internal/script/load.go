package script

import (
	"fmt"
	"maps"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"time"
	"unicode/utf8"

	"example.com/mcptt/internal/bench/peer"
	"example.com/mcptt/internal/core/setting"
	"example.com/mcptt/internal/core/text"
	"example.com/mcptt/internal/core/yamlfile"
)

// Limits of a case, counted after its blocks are expanded.
const (
	maxSteps    = 20_000
	maxNesting  = 8
	maxIncludes = 16
	maxParties  = 16
)

// OffNetwork is the network of a case that names none.
const OffNetwork = "off-network"

// A Library is what every case file can draw on.
type Library struct {
	Catalogs map[string]*peer.Catalog // by network
	blocks   map[string]*block
}

// A loader gathers the mistakes, so that reading need not check each key.
type loader struct {
	findings
	library *Library
	c       *Case
	catalog *peer.Catalog
	env     *Env // with stand-ins for the values remembered so far
	blocks  map[string]*block
	steps   int
	labels  map[string]bool
	later   []laterStep
}

// A laterStep is a reference to a step that must still come.
type laterStep struct {
	label string
	node  *yamlfile.Node
}

// Load reads and checks a case file. The path is for errors and includes.
// An error is of yamlfile.Mistakes.
func Load(path, source string, library Library) (*Case, error) {
	root, err := yamlfile.Parse(path, source)
	if root == nil {
		return nil, err
	}
	l := &loader{library: &library, c: &Case{}, blocks: maps.Clone(library.blocks), labels: map[string]bool{}}
	l.fail(err)
	l.read(root)
	if err := l.mistakes.Err(); err != nil {
		return nil, err
	}
	return l.c, nil
}

func (l *loader) read(root *yamlfile.Node) {
	for _, p := range root.Pairs {
		if text.Fold(p.Key.Text) == "format" && p.Value.Text != strconv.Itoa(Format) {
			l.fail(p.Value.Errorf("the case file has format %q; this offnet reads format %d", p.Value.Text, Format))
			return
		}
	}
	keys := l.keyed(root, "key", caseKeys)
	if l.readHead(keys); l.catalog == nil {
		return
	}
	for _, file := range l.includes(keys["include"]) {
		l.addBlocks(l.keyed(file, "key of an included file", includedKeys)["blocks"])
	}
	l.addBlocks(keys["blocks"])
	l.c.Preamble = l.readPreamble(keys["preamble"])
	if keys["steps"] != nil {
		l.c.Steps = l.readSteps(keys["steps"], scope{})
		l.checkReferences(keys["purposes"])
	}
	if l.c.Purposes == nil {
		l.warn(root, `the case has no test purpose, so no step gives a verdict; add "purposes", and "tp" to the steps that check them`)
	}
}

var caseName = regexp.MustCompile(`^[\pL\pN][\pL\pN._+-]*$`)

func (l *loader) readHead(keys map[string]*yamlfile.Node) {
	c := l.c
	c.Name, c.Title, c.Source = l.text(keys["case"]), l.text(keys["title"]), l.text(keys["source"])
	if c.Name != "" && !caseName.MatchString(c.Name) || utf8.RuneCountInString(c.Name) > 80 {
		l.fail(keys["case"].Errorf("the name %q also names files: use up to 80 letters, digits and . _ + -", c.Name))
	}
	c.StepsAre = l.word(keys["steps-are"], "origin of steps", origins)
	networks := slices.Sorted(maps.Keys(l.library.Catalogs))
	if c.Network = OffNetwork; keys["network"] != nil {
		c.Network = l.choice(keys["network"], "network", networks...)
	} else if i := slices.IndexFunc(networks, func(name string) bool { return l.unread[name] }); i >= 0 {
		c.Network = networks[i] // under a misspelt key
	}
	l.catalog = l.library.Catalogs[c.Network]
	for _, p := range l.entries(keys["purposes"]) {
		tp, err := strconv.Atoi(p.Key.Text)
		if err != nil || tp < 1 || l.hasPurpose(tp) {
			l.fail(p.Key.Errorf("a test purpose needs a number of its own, from 1; %q is none", p.Key.Text))
			l.doubt(testPurpose)
			tp = 0
		}
		c.Purposes = append(c.Purposes, Purpose{tp, l.text(p.Value)})
	}
	c.Needs, c.Prefers = l.settings(keys["needs"]), l.settings(keys["prefers"])
	for _, p := range l.entries(keys["parties"]) {
		before := l.failures
		party := Party{p.Key.Text, l.settings(p.Value)}
		if l.failures == before && !slices.ContainsFunc(party.Settings, func(e setting.Entry) bool { return e.Key == "ue.id" }) || party.Name == peer.UE || len(c.Parties) == maxParties {
			l.fail(p.Key.Errorf("a further UE needs a ue.id and a name other than %s; a case has at most %d", peer.UE, maxParties))
		}
		c.Parties = append(c.Parties, party)
	}
	l.env = &Env{Settings: &setting.Set{}, Remembered: map[string]string{}, Now: time.Now}
	_ = setting.Apply(l.env.Settings, slices.Concat(c.Prefers, c.Needs)) // each was checked as it was read
}

func (l *loader) hasPurpose(tp int) bool {
	return slices.ContainsFunc(l.c.Purposes, func(p Purpose) bool { return p.TP == tp })
}

// includes reads files of blocks. They cannot include others.
func (l *loader) includes(n *yamlfile.Node) (files []*yamlfile.Node) {
	if n == nil {
		return nil
	}
	if len(n.Items) > maxIncludes {
		l.fail(n.Errorf("more than the limit of %d included files", maxIncludes))
		l.stopped = true
		return nil
	}
	for _, item := range n.Each() {
		path := filepath.FromSlash(l.text(item))
		if !filepath.IsAbs(path) {
			path = filepath.Join(filepath.Dir(item.File), path)
		}
		source, err := text.ReadFile(path)
		var file *yamlfile.Node
		if err = item.Wrap(err); err == nil {
			file, err = yamlfile.Parse(path, source)
		}
		if l.fail(err); file != nil {
			files = append(files, file)
		} else {
			l.doubt(blockName)
		}
	}
	return files
}

func (l *loader) checkReferences(purposes *yamlfile.Node) {
	if l.isOver() {
		return
	}
	for _, ref := range l.later {
		if !l.labels[ref.label] {
			l.fail(ref.node.Wrap(text.Unknown(laterLabel, ref.label, slices.Sorted(maps.Keys(l.labels)))))
		}
	}
	rows := Rows(l.c.Steps...)
	for i, p := range l.c.Purposes {
		if !slices.ContainsFunc(rows, func(s *Step) bool { return s.TP == p.TP }) && !l.unsureOfPurposes && !l.mayBeUnread(testPurpose, strconv.Itoa(p.TP)) {
			l.fail(purposes.Pairs[i].Key.Wrap(fmt.Errorf("no step checks this test purpose; give tp: %d to a step that expects or checks something", p.TP)))
		}
	}
}
