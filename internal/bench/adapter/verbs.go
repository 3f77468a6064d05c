package adapter

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"example.com/mcptt/internal/core/feature"
	"example.com/mcptt/internal/core/text"
)

// The verbs.
const (
	PowerOn          = "power-on"
	PowerOff         = "power-off"
	Register         = "register"
	Query            = "status"
	Configure        = "configure"
	StartCall        = "start-call"
	StartPrivateCall = "start-private-call"
	RaiseAlert       = "raise-alert"
	CancelAlert      = "cancel-alert"
	AcceptCall       = "accept-call"
	RejectCall       = "reject-call"
	ReleaseCall      = "release-call"
	UpgradeCall      = "upgrade-call"
	DowngradeCall    = "downgrade-call"
	PTTPress         = "ptt-press"
	PTTRelease       = "ptt-release"
	QueuePosition    = "queue-position"
	Withdraw         = "withdraw-request"
	GNSS             = "gnss"
	JoinChat         = "join-chat"
	StartVideoCall   = "start-video-call"
)

// Send is a verb of offnet's own off-network UE. No device needs it, so it is not among Verbs.
const Send = "send"

var sendVerb = Verb{Name: Send, Prompt: "Send one message, with the present call's values in the fields that are not named"}

// A Verb describes a command.
type Verb struct {
	Name string
	// Feature is what a device needs for it, if anything.
	Feature feature.Name
	// Prompt tells a person what to do. {NAME} stands for an argument.
	Prompt string
	Args   []Arg
}

// An Arg is an argument that a verb takes.
type Arg struct {
	Name   string
	Values []string // the first is the default; nil for any text
}

var (
	groupOnly     = []Arg{{Name: "group"}}
	onNetworkCall = []Arg{{"type", []string{"basic", "emergency", "imminent-peril"}}, {Name: "group"}}
)

// Verbs lists the commands.
var Verbs = []Verb{
	{PowerOn, "", "Switch the UE on", nil},
	{PowerOff, "", "Switch the UE off", nil},
	{Register, "", "Start the MCPTT client and log in", nil},
	{Query, "", "Read the display", groupOnly},
	{Configure, "", "Configure the UE", nil},
	{StartCall, "", "Start a group call of type {type}", []Arg{{"type", []string{"basic", "emergency", "imminent-peril", "broadcast"}}, {Name: "group"}}},
	{StartPrivateCall, feature.PrivateCalls, "Start a private call in {mode} commencement mode, of type {type}", []Arg{
		{Name: "to"}, {"mode", []string{"automatic", "manual"}}, {"type", []string{"basic", "emergency"}}, {Name: "address"},
	}},
	{AcceptCall, "", "Accept the incoming call", groupOnly},
	{RejectCall, "", "Reject the incoming call", groupOnly},
	{ReleaseCall, "", "Leave the call", groupOnly},
	{UpgradeCall, "", "Upgrade the call to {type}", []Arg{{"type", []string{"emergency", "imminent-peril"}}, {Name: "group"}}},
	{DowngradeCall, "", "End the emergency or imminent peril, and stay in the call", groupOnly},
	{RaiseAlert, feature.Alerts, "Raise an emergency alert", groupOnly},
	{CancelAlert, feature.Alerts, "Cancel the emergency alert", groupOnly},
	{PTTPress, "", "Press and hold the PTT button", groupOnly},
	{PTTRelease, "", "Let go of the PTT button", groupOnly},
	{QueuePosition, feature.Queueing, "Ask for the position in the floor queue", groupOnly},
	{Withdraw, feature.Queueing, "Withdraw the queued floor request", groupOnly},
	{GNSS, feature.GNSS, "Give the UE's GNSS source the event {type}", []Arg{{"type", []string{"outage", "signal", "leave-area", "enter-area"}}}},
	{JoinChat, "", "On-network: join a chat group call of type {type}", onNetworkCall},
	{StartVideoCall, feature.Video, "On-network: start a pre-arranged MCVideo group call of type {type}, asking to transmit", onNetworkCall},
}

type argument struct {
	name string
	at   func(*Command) *string
}

var arguments = []argument{
	{"type", func(c *Command) *string { return &c.Type }},
	{"to", func(c *Command) *string { return &c.To }},
	{"mode", func(c *Command) *string { return &c.Mode }},
	{"address", func(c *Command) *string { return &c.Address }},
	{"group", func(c *Command) *string { return &c.Group }},
}

func (c *Command) argument(name string) *string {
	return arguments[slices.IndexFunc(arguments, func(a argument) bool { return a.name == name })].at(c)
}

// FindVerb returns the verb of a name in any spelling.
func FindVerb(name string) (Verb, error) {
	return text.Find("user action", name, Verbs, func(v Verb) string { return v.Name })
}

// Command returns the verb's command with the default of each argument.
func (v Verb) Command() Command {
	c := Command{Do: v.Name}
	for _, a := range v.Args {
		if a.Values != nil {
			*c.argument(a.Name) = a.Values[0]
		}
	}
	return c
}

// Set checks one argument and puts it into c.
func (v Verb) Set(c *Command, name, value string) error {
	a, err := text.Find("argument of "+v.Name, name, v.Args, func(a Arg) string { return a.Name })
	if err == nil && a.Values != nil {
		value, err = text.Choose(a.Name, value, a.Values)
	}
	if err == nil {
		*c.argument(a.Name) = value
	}
	return err
}

// Usage returns the verb as it is typed.
func (v Verb) Usage() string {
	usage := v.Name
	switch v.Name {
	case Configure:
		usage += " KEY=VALUE..."
	case Send:
		usage += " MESSAGE [FIELD=VALUE...]"
	}
	for _, a := range v.Args {
		if a.Values == nil {
			usage += " [" + strings.ToUpper(a.Name) + "]"
		} else {
			usage += " [" + strings.Join(a.Values, "|") + "]"
		}
	}
	return usage
}

// Prompt returns what a person does for the command.
func (c Command) Prompt() string {
	v, err := FindVerb(c.Do)
	if c.Do == Send {
		v = sendVerb
	} else if err != nil {
		return c.String()
	}
	prompt := v.Prompt
	for _, a := range v.Args {
		value, mark := *c.argument(a.Name), "{"+a.Name+"}"
		if strings.Contains(prompt, mark) {
			prompt = strings.ReplaceAll(prompt, mark, value)
		} else if value != "" {
			prompt += fmt.Sprintf(" (%s %s)", a.Name, value)
		}
	}
	if c.Settings != nil {
		prompt += ":" + strings.TrimPrefix(c.String(), c.Do)
	}
	return prompt
}

// ParseTyped reads a command as a person types it: the verb, then its
// arguments in their order.
func ParseTyped(line string) (Command, error) {
	words := strings.Fields(line)
	if text.Fold(words[0]) == Send {
		return parseSend(strings.TrimSpace(line)[len(words[0]):])
	}
	v, err := FindVerb(words[0])
	if err != nil {
		return Command{}, err
	}
	c := v.Command()
	if v.Name == Configure {
		c.Settings = map[string]string{}
		for _, word := range words[1:] {
			key, value, _ := strings.Cut(word, "=")
			c.Settings[key] = value
		}
		return c, nil
	}
	if len(words)-1 > len(v.Args) {
		return c, fmt.Errorf("too many words; usage: %s", v.Usage())
	}
	for i, word := range words[1:] {
		if err := v.Set(&c, v.Args[i].Name, word); err != nil {
			return c, err
		}
	}
	return c, nil
}

var assignment = regexp.MustCompile(`^\s*([^\s=]+)=("(?:[^"\\]|\\.)*"|[^\s"]*)(?:\s+|$)`)

// parseSend reads a message's name, and then FIELD=VALUE or FIELD="VALUE", with the escapes of Go.
func parseSend(rest string) (c Command, err error) {
	end := len(rest)
	if before, _, found := strings.Cut(rest, "="); found {
		end = strings.LastIndexAny(before, " \t") + 1
	}
	c = Command{Do: Send, Message: strings.TrimSpace(rest[:end]), Fields: map[string]string{}}
	for rest = rest[end:]; rest != ""; {
		m := assignment.FindStringSubmatch(rest)
		if m == nil {
			return c, fmt.Errorf(`%.40q is not FIELD=VALUE; put a value with spaces in "quotes"`, rest)
		}
		if c.Fields[m[1]] = m[2]; strings.HasPrefix(m[2], `"`) {
			if c.Fields[m[1]], err = strconv.Unquote(m[2]); err != nil {
				return c, fmt.Errorf("the value of %.40s has a backslash that begins no escape", m[1])
			}
		}
		rest = rest[len(m[0]):]
	}
	return c, nil
}
