// Package yamlfile reads YAML into a plain tree that remembers file and line.
// Scalars keep their text, so "7.10" and "0001000000000000" stay as written.
package yamlfile

import (
	"fmt"
	"strings"
)

// Kind is the shape of a node.
type Kind uint8

// The shapes of a node. An empty value is a Scalar with no text.
const (
	Scalar Kind = iota
	List
	Map
)

// A Node is a value and its place.
type Node struct {
	Kind  Kind
	Text  string  // of a Scalar
	Items []*Node // of a List
	Pairs []Pair  // of a Map, in the file's order
	File  string
	Line  int

	source *string // the file's text
}

// A Pair is one entry of a Map.
type Pair struct{ Key, Value *Node }

// Place returns "file:line".
func (n *Node) Place() string { return fmt.Sprintf("%s:%d", n.File, n.Line) }

// Errorf returns an error that begins with the node's place.
func (n *Node) Errorf(format string, args ...any) error {
	return n.Wrap(fmt.Errorf(format, args...))
}

// Wrap puts the node's place before err, unless that is nil.
func (n *Node) Wrap(err error) error {
	if err == nil {
		return nil
	}
	return &Mistake{At: n, Err: err}
}

// InFileOf reports whether two nodes come from one reading of a file.
func (n *Node) InFileOf(other *Node) bool { return n.source == other.source }

// Value returns the text of a Scalar.
func (n *Node) Value() (string, error) {
	if n.Kind != Scalar {
		return "", n.Errorf("a single value is needed here")
	}
	return n.Text, nil
}

// Each returns the items of a List, or the node alone if it is no List.
func (n *Node) Each() []*Node {
	if n.Kind == List {
		return n.Items
	}
	return []*Node{n}
}

// Entries returns the pairs of a Map. An empty value has none.
func (n *Node) Entries() ([]Pair, error) {
	if n.Kind == List || n.Text != "" {
		return nil, n.Errorf("\"name: value\" entries are needed here")
	}
	return n.Pairs, nil
}

// Source returns the lines of the file that the node stands on, without their common indentation.
func (n *Node) Source() string {
	lines := strings.Split(*n.source, "\n")[n.Line-1 : n.lastLine()]
	indent := lines[0][:len(lines[0])-len(strings.TrimLeft(lines[0], " "))]
	for i, line := range lines {
		lines[i] = strings.TrimPrefix(line, indent)
	}
	return strings.Join(lines, "\n") + "\n"
}

func (n *Node) lastLine() int {
	last := n.Line
	for _, item := range n.Items {
		last = max(last, item.lastLine())
	}
	for _, p := range n.Pairs {
		last = max(last, p.Value.lastLine())
	}
	return last
}
