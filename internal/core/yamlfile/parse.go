package yamlfile

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"github.com/goccy/go-yaml"
	"github.com/goccy/go-yaml/ast"
	"github.com/goccy/go-yaml/lexer"
	"github.com/goccy/go-yaml/parser"
	"github.com/goccy/go-yaml/token"
)

// Limits of a file, counted after its aliases are expanded.
const (
	maxDepth = 32
	maxNodes = 200_000
	maxKeys  = 1000 // of one mapping
)

// maxRepaired is the size of the largest file that is read again after a syntax error.
const maxRepaired = 64 << 10

// Parse reads the one document of src. The name is for errors, which are Mistakes.
// If these are only of missing quotes, it also returns the tree that was meant.
func Parse(name, src string) (*Node, error) {
	// Text copied from a web page or a PDF has no-break spaces where YAML needs plain ones.
	src = strings.ReplaceAll(src, "\u00a0", " ")
	top := &Node{File: name, Line: 1, source: new(src)}
	var mistakes Mistakes
	for {
		root, repaired, err := parse(top, src)
		mistakes.Add(top, err)
		if src = repaired; src == "" || len(src) > maxRepaired || mistakes.IsFull() {
			return root, mistakes.Err()
		}
	}
}

// at returns an empty node at a line of the same file.
func (n *Node) at(line int) *Node { return &Node{File: n.File, Line: line, source: n.source} }

func parse(top *Node, src string) (root *Node, repaired string, err error) {
	tokens := lexer.Tokenize(src)
	if err := cmp.Or(checkNesting(top, tokens), checkKeys(top, tokens)); err != nil {
		return nil, "", err
	}
	file, err := parser.Parse(tokens, 0)
	if syntax, ok := errors.AsType[yaml.Error](err); ok && syntax.GetToken() != nil {
		repaired, err = syntaxError(top.at(syntax.GetToken().Position.Line), src, syntax.GetMessage())
	}
	if err != nil {
		return nil, repaired, err
	}
	docs := slices.DeleteFunc(file.Docs, func(d *ast.DocumentNode) bool {
		return d.Body == nil || d.Body.Type() == ast.DirectiveType
	})
	switch len(docs) {
	case 0:
		return top, "", nil
	case 1:
		b := builder{top: top, anchors: map[string]ast.Node{}}
		if root, err = b.build(docs[0].Body, 0); err != nil {
			return nil, "", err
		}
		return root, "", nil
	}
	return nil, "", top.at(docs[1].Body.GetToken().Position.Line).Errorf("a second YAML document; a file holds one")
}

// checkNesting refuses deep brackets and dashes before the parser, whose time
// grows with the square of the depth, sees them.
func checkNesting(top *Node, tokens token.Tokens) error {
	brackets, dashes := 0, 0
	for _, t := range tokens {
		switch t.Type {
		case token.SequenceStartType, token.MappingStartType:
			brackets++
		case token.SequenceEndType, token.MappingEndType:
			brackets--
		case token.SequenceEntryType, token.MappingKeyType:
			dashes++
		default:
			dashes = 0
		}
		if brackets+dashes > maxDepth {
			return top.at(t.Position.Line).Errorf("nested deeper than the limit of %d levels", maxDepth)
		}
	}
	return nil
}

// checkKeys refuses a long block mapping before the parser, whose time grows
// with the square of the keys, sees it. It counts the lines that begin at one column.
func checkKeys(top *Node, tokens token.Tokens) error {
	type level struct{ column, keys int }
	var open []level
	brackets, line := 0, 0
	for _, t := range tokens {
		at := t.Position
		if at.Line != line && brackets == 0 && t.Type != token.CommentType {
			for len(open) > 0 && open[len(open)-1].column > at.Column {
				open = open[:len(open)-1]
			}
			if len(open) == 0 || open[len(open)-1].column < at.Column {
				open = append(open, level{column: at.Column})
			}
			if last := &open[len(open)-1]; t.Type != token.SequenceEntryType {
				if last.keys++; last.keys > maxKeys {
					return top.at(at.Line).Errorf("more than the limit of %d keys in one mapping", maxKeys)
				}
			}
		}
		switch line = at.Line; t.Type {
		case token.SequenceStartType, token.MappingStartType:
			brackets++
		case token.SequenceEndType, token.MappingEndType:
			brackets = max(0, brackets-1)
		}
	}
	return nil
}

type builder struct {
	top     *Node
	anchors map[string]ast.Node
	nodes   int
}

func (b *builder) build(from ast.Node, depth int) (*Node, error) {
	n := b.top.at(from.GetToken().Position.Line)
	if depth > maxDepth {
		return nil, n.Errorf("nested deeper than the limit of %d levels", maxDepth)
	}
	if b.nodes++; b.nodes > maxNodes {
		return nil, n.Errorf("more than the limit of %d values, with aliases expanded", maxNodes)
	}
	switch from := from.(type) {
	case *ast.AnchorNode:
		b.anchors[from.Name.GetToken().Value] = from.Value
		return b.build(from.Value, depth)
	case *ast.AliasNode:
		target, ok := b.anchors[from.Value.GetToken().Value]
		if !ok {
			return nil, n.Errorf("alias *%s has no anchor before it", from.Value.GetToken().Value)
		}
		return b.build(target, depth+1)
	case *ast.TagNode:
		return b.build(from.Value, depth+1)
	case *ast.SequenceNode:
		n.Kind = List
		for _, value := range from.Values {
			item, err := b.build(value, depth+1)
			if err != nil {
				return nil, err
			}
			n.Items = append(n.Items, item)
		}
	case *ast.MappingNode:
		return n, b.addPairs(n, from.Values, depth+1)
	case *ast.MappingValueNode:
		return n, b.addPairs(n, []*ast.MappingValueNode{from}, depth+1)
	case *ast.LiteralNode:
		n.Text = from.Value.Value
	case *ast.NullNode:
	case ast.ScalarNode:
		n.Text = from.GetToken().Value
		if t := from.GetToken().Type; t != token.DoubleQuoteType && t != token.SingleQuoteType {
			n.Text = strings.TrimSpace(n.Text)
		}
	default:
		return nil, n.Errorf("YAML of the kind %q has no use here", from.Type())
	}
	return n, nil
}

func (b *builder) addPairs(n *Node, pairs []*ast.MappingValueNode, depth int) error {
	n.Kind = Map
	var merged []Pair
	for _, p := range pairs {
		value, err := b.build(p.Value, depth)
		if err != nil {
			return err
		}
		if p.Key.IsMergeKey() {
			for _, source := range value.Each() {
				merged = append(merged, source.Pairs...)
			}
			continue
		}
		key, err := b.build(p.Key, depth)
		if err != nil {
			return err
		}
		n.Pairs = append(n.Pairs, Pair{key, value})
	}
	given := map[string]bool{}
	for _, p := range n.Pairs {
		given[p.Key.Text] = true
	}
	for _, p := range merged {
		if !given[p.Key.Text] {
			given[p.Key.Text] = true
			n.Pairs = append(n.Pairs, p)
		}
	}
	return nil
}
