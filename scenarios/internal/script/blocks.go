package script

import (
	"cmp"
	"errors"
	"maps"
	"path"
	"slices"
	"strings"

	"example.com/mcptt/internal/bench/adapter"
	"example.com/mcptt/internal/bench/language"
	"example.com/mcptt/internal/core/text"
	"example.com/mcptt/internal/core/yamlfile"
)

// A block is a list of steps with a name, and with what its file says of it.
type block struct {
	language.Block
	steps   *yamlfile.Node // nil if they are missing
	builtIn bool
}

// AddBlocks adds a file of built-in blocks.
func (lib *Library) AddBlocks(name, source string) error {
	file, err := yamlfile.Parse(name, source)
	if err != nil {
		return err
	}
	l := &loader{blocks: map[string]*block{}}
	l.addBlocks(l.keyed(file, "key", includedKeys)["blocks"])
	for _, b := range l.blocks {
		b.builtIn = true
	}
	maps.Copy(l.blocks, lib.blocks)
	lib.blocks = l.blocks
	return l.mistakes.Err()
}

// addBlocks lets a case's own block replace an included or built-in one.
func (l *loader) addBlocks(n *yamlfile.Node) {
	for _, p := range l.entries(n) {
		b := &block{Block: language.Block{Name: p.Key.Text}, steps: p.Value}
		if p.Value.Kind == yamlfile.Map {
			keys := l.keyed(p.Value, "key of a block", blockKeys)
			b.About, b.From, b.To, b.steps = l.text(keys["about"]), l.text(keys["starts"]), l.text(keys["ends"]), keys["steps"]
			for _, parameter := range l.entries(keys["parameters"]) {
				b.Parameters = append(b.Parameters, language.Choice{Name: parameter.Key.Text, About: l.text(parameter.Value)})
			}
		}
		l.blocks[b.Name] = b
	}
}

func (l *loader) readUse(r *reading) Action {
	b := l.blocks[r.value.Text]
	if b == nil {
		b = l.findBlock(r.value)
	}
	steps := l.withArguments(b, r)
	if steps == nil {
		if b == nil || !b.builtIn {
			l.skip(r.node)
		} else {
			for _, name := range l.library.remembered(b.steps) {
				l.skipName(name)
			}
		}
		l.unsureOfPurposes = l.unsureOfPurposes || r.TP != 0 || b == nil && l.doubted[blockName] || b != nil && !b.builtIn
		return &Block{}
	}
	in := r.scope
	in.block = in.parent
	l.uses = append(l.uses, blockUse{b, r.value})
	defer func() { l.uses = l.uses[:len(l.uses)-1] }()
	return &Block{Steps: l.readSteps(steps, in)}
}

// findBlock takes a name in any spelling, and returns nil after a mistake.
func (l *loader) findBlock(n *yamlfile.Node) *block {
	name, err := text.Choose(blockName, l.text(n), slices.Sorted(maps.Keys(l.blocks)))
	if unknown, ok := errors.AsType[*text.UnknownName](err); ok {
		if v, err := text.Find("", n.Text, userActions, func(v adapter.Verb) string { return v.Name }); err == nil {
			unknown.Hint = "it is a user action, so write user: " + v.Name
		}
	}
	l.fail(n.Wrap(err))
	return l.blocks[name]
}

// withArguments returns the steps of a block with the values of a "use" step in them, or nil after a mistake.
func (l *loader) withArguments(b *block, r *reading) *yamlfile.Node {
	if b == nil || b.steps == nil || r.hasUnknownKey() && r.keys["with"] == nil {
		return nil
	}
	steps, before := b.steps, l.failures
	given := l.entries(r.keys["with"])
	for _, p := range given {
		var used bool
		if steps, used = substitute(steps, "$"+p.Key.Text, p.Value); used {
			continue
		}
		if b.Parameters != nil || b.builtIn {
			l.fail(p.Key.Wrap(text.Unknown("parameter of block "+b.Name, p.Key.Text, language.Names(b.Parameters))))
		} else {
			l.fail(p.Key.Errorf("block %s has no value $%s", b.Name, p.Key.Text))
		}
	}
	if l.failures != before {
		return nil
	}
	var missing, meanings []string
	for _, parameter := range b.Parameters {
		// A value that an earlier step has remembered under the name serves as well.
		if _, remembered := l.env.Remembered[parameter.Name]; !remembered && !slices.ContainsFunc(given, func(p yamlfile.Pair) bool { return p.Key.Text == parameter.Name }) {
			missing, meanings = append(missing, parameter.Name+": ..."), append(meanings, parameter.Name+" is "+parameter.About)
		}
	}
	if missing != nil {
		l.fail(r.value.Errorf("block %s needs with: {%s}; %s", b.Name, strings.Join(missing, ", "), strings.Join(meanings, "; ")))
		return nil
	}
	return steps
}

// substitute returns n with value in place of each scalar that is the placeholder.
func substitute(n *yamlfile.Node, placeholder string, value *yamlfile.Node) (result *yamlfile.Node, used bool) {
	if n.Kind == yamlfile.Scalar {
		if n.Text == placeholder {
			return value, true
		}
		return n, false
	}
	replace := func(child **yamlfile.Node) {
		var found bool
		*child, found = substitute(*child, placeholder, value)
		used = used || found
	}
	clone := *n
	clone.Items, clone.Pairs = slices.Clone(n.Items), slices.Clone(n.Pairs)
	for i := range clone.Items {
		replace(&clone.Items[i])
	}
	for i := range clone.Pairs {
		replace(&clone.Pairs[i].Value)
	}
	return &clone, used
}

// describeBlocks returns the built-in blocks in the order of their files.
func (lib *Library) describeBlocks() (all []language.Block) {
	for _, b := range slices.SortedFunc(maps.Values(lib.blocks), func(a, b *block) int {
		return cmp.Or(cmp.Compare(a.steps.File, b.steps.File), cmp.Compare(a.steps.Line, b.steps.Line))
	}) {
		described := b.Block
		described.Topic = strings.TrimSuffix(path.Base(b.steps.File), ".yaml")
		described.Remembers = slices.Compact(slices.Sorted(slices.Values(lib.remembered(b.steps))))
		described.Steps = b.steps.Source()
		all = append(all, described)
	}
	return all
}

// remembered returns the names under which the steps of a built-in block keep values.
func (lib *Library) remembered(n *yamlfile.Node) (names []string) {
	for _, item := range n.Items {
		names = append(names, lib.remembered(item)...)
	}
	for _, p := range n.Pairs {
		switch p.Key.Text {
		case "remember":
			for _, memo := range p.Value.Pairs {
				names = append(names, memo.Key.Text)
			}
		case "use":
			names = append(names, lib.remembered(lib.blocks[p.Value.Text].steps)...)
		default:
			names = append(names, lib.remembered(p.Value)...)
		}
	}
	return names
}
