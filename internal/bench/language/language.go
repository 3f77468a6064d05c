// Package language describes what case files and settings files can say, and
// writes that as JSON Schemas and as a reference. The loader of cases fills in the tables.
package language

import (
	"strings"

	"example.com/mcptt/internal/bench/adapter"
	"example.com/mcptt/internal/bench/peer"
)

// The 3GPP releases that a step can name.
const (
	FirstRelease = 13
	LastRelease  = 99
)

// A Language is all that a case file can name.
type Language struct {
	CaseKeys       []Key
	BlockKeys      []Key // of a block that is more than a list of steps
	StepKeys       []Key // of every step
	Verbs          []Verb
	UserActions    []adapter.Verb
	Catalogs       map[string]*peer.Catalog // by network
	DefaultNetwork string
	Blocks         []Block
}

// A Key is a key of a map in a case file.
type Key struct {
	Name     string
	Value    Value
	About    string
	Required bool
	Needs    string   // a key that must stand beside it
	Choices  []Choice // of a Word
}

// Meaning returns what the key is for, with the words that it takes.
func (k Key) Meaning() string {
	if len(k.Choices) < 2 {
		return k.About
	}
	return k.About + " It is one of: " + strings.Join(Names(k.Choices), ", ") + "."
}

// A Verb is the key that says what a step does.
type Verb struct {
	Key
	Keys []Key // beside those of every step
}

// A Choice is a name and its meaning.
type Choice struct {
	Name  string `json:"name"`
	About string `json:"about"`
}

// Names returns the names of choices.
func Names(choices []Choice) (names []string) {
	for _, c := range choices {
		names = append(names, c.Name)
	}
	return names
}

// A Block is a built-in list of steps.
type Block struct {
	Name       string   `json:"block"`
	Topic      string   `json:"topic"`
	About      string   `json:"about"`
	From       string   `json:"starts"`
	To         string   `json:"ends"`
	Parameters []Choice `json:"parameters,omitempty"`
	Remembers  []string `json:"remembers,omitempty"`
	Steps      string   `json:"steps"` // as YAML
}

// Usage returns a step that uses the block.
func (b Block) Usage() string {
	if b.Parameters == nil {
		return "{use: " + b.Name + "}"
	}
	return "{use: " + b.Name + ", with: {" + strings.Join(Names(b.Parameters), ": ..., ") + ": ...}}"
}

// A Value is what a key takes, in the words of the reference.
type Value string

// The kinds of value.
const (
	Text            Value = "text"
	Texts           Value = "text, or a list"
	Word            Value = "a word"
	Boolean         Value = "true or false"
	Time            Value = "a time"
	Count           Value = "a count"
	Release         Value = "a release"
	Purpose         Value = "a number"
	Octets          Value = "hexadecimal octets"
	Network         Value = "a network"
	Channel         Value = "a port"
	UserAction      Value = "a user action"
	PeerAction      Value = "an action of SS-UE1"
	BlockName       Value = "a block"
	SentMessage     Value = "a message to send"
	AwaitedMessage  Value = "a message"
	AwaitedMessages Value = "a message, or a list"
	Fields          Value = "fields and values"
	Remembered      Value = "names and fields"
	Arguments       Value = "names and values"
	Named           Value = "names and texts"
	Conditions      Value = "conditions"
	Status          Value = "status keys and values"
	Purposes        Value = "numbers and texts"
	Settings        Value = "settings"
	Parties         Value = "names and settings"
	Blocks          Value = "names and steps"
	Steps           Value = "a list of steps"
	Branches        Value = "lists of steps"
)
