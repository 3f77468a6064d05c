package script

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"example.com/mcptt/internal/bench/adapter"
	"example.com/mcptt/internal/core/field"
	"example.com/mcptt/internal/core/text"
	"example.com/mcptt/internal/core/yamlfile"
)

// The kinds of name that one part of a file defines, and another uses.
const (
	testPurpose  = "test purpose"
	partyName    = "party"
	blockName    = "block"
	earlierLabel = "earlier step"
	laterLabel   = "step"
)

// findings are the mistakes so far, and what is needed to leave out those that only follow from them.
type findings struct {
	mistakes yamlfile.Mistakes
	failures int  // also those that are left out
	stopped  bool // by a limit

	unread           map[string]bool // the words in parts that could not be read
	doubted          map[string]bool // the kinds of which any name may stand in such a part
	unsureOfPurposes bool            // a step may have been meant to check any

	uses []blockUse // the blocks that are being read, the outermost first
}

type blockUse struct {
	*block
	at *yamlfile.Node
}

// maxFailures bounds the time that goes into mistakes which are left out.
const maxFailures = 200

func (f *findings) isOver() bool { return f.stopped || f.mistakes.IsFull() || f.failures > maxFailures }

// fail takes an error that has its place from a node.
func (f *findings) fail(err error) {
	for _, m := range yamlfile.MistakesOf(&yamlfile.Node{}, err) {
		f.failures++
		if unknown, ok := errors.AsType[*text.UnknownName](m); !f.stopped && (!ok || !f.mayBeUnread(unknown.Kind, unknown.Name)) {
			f.mistakes.Add(m.At, f.placed(m))
		}
	}
}

func (f *findings) stop(err error) {
	f.fail(err)
	f.stopped = true
}

// placed moves a mistake out of a built-in block, to the line that uses it.
// In a block of the user's, a missing value may be that of a parameter.
func (f *findings) placed(m *yamlfile.Mistake) *yamlfile.Mistake {
	for i := len(f.uses) - 1; i >= 0; i-- {
		use := f.uses[i]
		if use.builtIn && m.At.InFileOf(use.steps) {
			m = &yamlfile.Mistake{At: use.at, Err: fmt.Errorf("in block %s: %w", use.Name, m.Err)}
		} else if unknown, ok := errors.AsType[*text.UnknownName](m); ok && !use.builtIn && unknown.Kind == rememberedValue && unknown.Hint == "" {
			unknown.Hint = fmt.Sprintf("if it is a parameter of block %s, %s needs with: {%s: ...}", use.Name, use.at.Place(), unknown.Name)
			m = &yamlfile.Mistake{At: m.At, Err: unknown}
		}
	}
	return m
}

// skip notes a part of the file that could not be read.
func (f *findings) skip(n *yamlfile.Node) {
	f.skipName(n.Text)
	for _, item := range n.Items {
		f.skip(item)
	}
	for _, p := range n.Pairs {
		if f.skip(p.Key); text.Fold(p.Key.Text) == "use" {
			f.doubt(rememberedValue)
		}
		f.skip(p.Value)
	}
}

func (f *findings) skipName(name string) {
	if f.unread == nil {
		f.unread = map[string]bool{}
	}
	f.unread[name] = true
}

// doubt notes that names of a kind are missing, and nobody knows which.
func (f *findings) doubt(kind string) {
	if f.doubted == nil {
		f.doubted = map[string]bool{}
	}
	f.doubted[kind] = true
}

// mayBeUnread reports whether a name may be defined in a part that could not be read.
func (f *findings) mayBeUnread(kind, name string) bool {
	switch kind {
	case earlierLabel, laterLabel:
		return f.doubted[earlierLabel] || f.unread[name] || f.unread[name[strings.LastIndex(name, ".")+1:]] // a block puts its own label first
	case rememberedValue, testPurpose, partyName, blockName:
		return f.doubted[kind] || f.unread[name]
	}
	return false
}

// failKey reports a key that does not belong in the map n, with its likely cause.
func (l *loader) failKey(n *yamlfile.Node, p yamlfile.Pair, err error) {
	l.skip(p.Value)
	if unknown, ok := errors.AsType[*text.UnknownName](err); ok {
		_, isVerb := verbIndex[text.Fold(p.Key.Text)]
		switch isStep := strings.Contains(unknown.Kind, "step"); {
		case p.Value.Kind == yamlfile.Scalar && p.Value.Text == "" && p.Key != n.Pairs[0].Key && followsOnItsLine(n, p):
			err = fmt.Errorf("%.80q is taken for a key, since a comma ends a value between braces; put the value in quotes", p.Key.Text)
		case isStep && isVerb:
			unknown.Hint = "a step has one verb, so begin a new step"
		case isStep:
			unknown.Hint = cmp.Or(foreignKeys[text.Fold(p.Key.Text)], l.placeOf(p.Key.Text, unknown.Valid))
		}
	}
	l.fail(p.Key.Wrap(err))
}

// placeOf says where a key belongs that is right elsewhere, and not among the valid ones.
func (l *loader) placeOf(name string, valid []string) string {
	var takers []string
	for _, v := range verbs {
		if v.takes(name) {
			takers = append(takers, v.Name)
		}
	}
	isField := slices.ContainsFunc(l.catalog.Expected, func(m *field.Layout) bool { _, err := m.Field(name); return err == nil })
	isArgument := slices.ContainsFunc(userActions, func(v adapter.Verb) bool {
		return slices.ContainsFunc(v.Args, func(a adapter.Arg) bool { return a.Name == name })
	})
	if (isField || isArgument) && slices.Contains(valid, "with") {
		return fmt.Sprintf("it goes under with, as in with: {%s: ...}", name)
	} else if takers != nil {
		return "it is a key of " + strings.Join(takers, ", ")
	}
	return ""
}

// whyNot says why a message that exists cannot stand here.
func (l *loader) whyNot(name string) string {
	named := func(m *field.Layout) bool { return text.Fold(m.Name) == text.Fold(name) }
	switch {
	case slices.ContainsFunc(l.catalog.Expected, named):
		return "a step can expect it, but not send it"
	case slices.ContainsFunc(l.catalog.Sent, named):
		return "a step can send it, but not expect it"
	}
	for network, c := range l.library.Catalogs {
		if slices.ContainsFunc(slices.Concat(c.Sent, c.Expected), named) {
			return "it is for cases with network: " + network
		}
	}
	return ""
}

func followsOnItsLine(n *yamlfile.Node, p yamlfile.Pair) bool {
	for i, other := range n.Pairs[1:] {
		if other.Key == p.Key {
			return n.Pairs[i].Value.Line == p.Key.Line
		}
	}
	return false
}

const noLoops = `there are no loops: "count" repeats a message, and a block can be used several times`

// foreignKeys answers the keys that people bring from other test languages.
var foreignKeys = map[string]string{
	"repeat": noLoops, "loop": noLoops, "times": noLoops, "while": noLoops,
	"timeout": `"within" limits the time of a message, and "for" that of a watch`,
	"sleep":   `"wait" lets time pass`,
	"pause":   `"wait" lets time pass`,
	"recv":    `"expect" awaits a message`,
	"receive": `"expect" awaits a message`,
}
