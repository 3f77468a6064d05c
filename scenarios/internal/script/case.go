// Package script reads case files and checks them, so that a mistake shows
// before anything is sent.
package script

import (
	"example.com/mcptt/internal/bench/adapter"
	"example.com/mcptt/internal/bench/peer"
	"example.com/mcptt/internal/core/field"
	"example.com/mcptt/internal/core/setting"
)

// Format is the version of the case file format.
const Format = 1

// A Case is a checked case file.
type Case struct {
	Name     string
	Title    string
	Source   string
	StepsAre string
	Network  string
	Purposes []Purpose
	Needs    []setting.Entry // the device must have these
	Prefers  []setting.Entry // and these, unless the user declares others
	Parties  []Party
	Preamble []*Step // see WithPreamble
	Steps    []*Step
	Warnings []string // each with its file and line
}

// A Purpose is a test purpose.
type Purpose struct {
	TP   int
	Text string
}

// A Party is a further UE on the full machines.
type Party struct {
	Name     string
	Settings []setting.Entry
}

// A Step is one row of a case's table, or a group of rows.
type Step struct {
	Label  string
	Text   string // the procedure in the author's words, if given
	Clause string
	Place  string
	TP     int // 0 if the step gives no verdict
	AlsoTP int // a further test purpose that wrong values fail

	// FromRelease is the first release of the standard that is known to demand
	// what the step checks, or 0 if every release does.
	FromRelease int

	PrintedTP int // the purpose in the standard's table, where TP corrects it

	By       string // the party that acts or is observed
	Optional bool
	If       []Condition
	Before   []Deadline // later than one of these, the step shows nothing
	Action   Action
}

// A Deadline is a time after an earlier step, such as when a timer of the UE may run out.
type Deadline struct {
	Since string
	Time  Quantity
}

// An Action is what a step does: a pointer to one of the types below.
type Action interface{ isAction() }

// User has a user do something.
type User struct {
	Verb adapter.Verb
	With []Argument
	// Unless names a message that makes the action needless, if it has come and no step has taken it.
	Unless string
	// Within is how long after step Since the action still makes sense.
	Within Quantity
	Since  string
}

// An Argument is one argument of a user action.
type Argument struct {
	Name  string
	Value Expr
}

// Send has the peer send a message.
type Send struct {
	Message
	Count Quantity
	Every Quantity
	Aside bool
}

// Raw has the peer send octets as they are.
type Raw struct {
	Channel string
	Payload []byte
}

// Expect awaits a message.
type Expect struct {
	Message
	Since     string // the step from which times count; by default the one before
	From      string // the step from whose start a message counts, in whatever order
	NotBefore Quantity
	Within    Quantity
	Count     Quantity
	AtLeast   bool // Count is a lower bound
	Every     Quantity
	Then      []*Step // run only if the message came
}

// Absent watches that messages do not come.
type Absent struct {
	Messages []Message
	For      Quantity
	Since    string // the step from whose start messages count
	Until    string // the step to whose end the watch goes on
	Ceases   bool   // they may still come while the last action is under way
	// Others makes it a "nothing-else" step: Messages are all but Except, and
	// count from the end of the last such step.
	Others bool
	Except []Message
}

// Wait lets time pass, and may then show the UE's state.
type Wait struct {
	For  Quantity
	Show []StateWant
}

// Check judges the UE's state.
type Check struct {
	Wants  []StateWant
	Within Quantity
	// Lasts is how long after step Since a correct UE keeps the state.
	Lasts Quantity
	Since string
}

// IsOptional reports whether the step is skipped for a device that shows none of its keys.
func (c *Check) IsOptional() bool { return c.Wants[0].IfShown }

// A StateWant is what one key of the status should be.
type StateWant struct {
	Key     *adapter.StatusKey
	OneOf   []adapter.Shown
	IfShown bool // a device that does not show the key still passes
}

// Assume ends a case as inconclusive if the settings do not suit its steps.
type Assume struct{ Comparisons []Comparison }

// GNSS causes an event in the reference for time and position.
type GNSS struct {
	Event string
	Step  Quantity // by which the time jumps
}

// The events of GNSS.
const (
	Outage    = "outage"
	Signal    = "signal"
	LeaveArea = "leave-area"
	EnterArea = "enter-area"
	StepAhead = "step-ahead"
	StepBack  = "step-back"
)

// Act has the peer do something of its own.
type Act struct{ peer.Action }

// AnyOrder awaits the messages of several steps, whichever comes first.
type AnyOrder struct{ Steps []*Step }

// Either takes the branch whose first message comes first.
type Either struct{ Branches [][]*Step }

// Block is the steps of a shared block.
type Block struct{ Steps []*Step }

func (*User) isAction()     {}
func (*Send) isAction()     {}
func (*Raw) isAction()      {}
func (*Expect) isAction()   {}
func (*Absent) isAction()   {}
func (*Wait) isAction()     {}
func (*Check) isAction()    {}
func (*Assume) isAction()   {}
func (*GNSS) isAction()     {}
func (*Act) isAction()      {}
func (*AnyOrder) isAction() {}
func (*Either) isAction()   {}
func (*Block) isAction()    {}

// A Message is a message's type with what a step says of its fields.
type Message struct {
	Layout   *field.Layout
	With     []FieldExpr
	Remember []Memo
}

// A Memo keeps a field's value under a name.
type Memo struct {
	Name  string
	Field *field.Desc
}

// Rows returns the steps that are rows of the table, in order, with those of
// groups and branches in their place.
func Rows(steps ...*Step) (rows []*Step) {
	for _, s := range steps {
		switch a := s.Action.(type) {
		case *Block:
			rows = append(rows, Rows(a.Steps...)...)
		case *AnyOrder:
			rows = append(rows, a.Steps...)
		case *Either:
			for _, branch := range a.Branches {
				rows = append(rows, Rows(branch...)...)
			}
		case *Expect:
			rows = append(append(rows, s), Rows(a.Then...)...)
		default:
			rows = append(rows, s)
		}
	}
	return rows
}
