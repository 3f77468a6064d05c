package language

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/google/jsonschema-go/jsonschema"

	"example.com/mcptt/internal/bench/adapter"
	"example.com/mcptt/internal/bench/peer"
	"example.com/mcptt/internal/core/setting"
)

// A caseSchema builds the part of the schema that depends on the network.
type caseSchema struct {
	*Language
	definitions
	network string // or "" for any, in a file of blocks
	catalog *peer.Catalog
}

// CaseSchema returns the JSON Schema of a case file, and of a file of blocks.
func (l *Language) CaseSchema() *jsonschema.Schema {
	d := definitions{}
	of := func(network string) *caseSchema { return &caseSchema{l, d, network, l.Catalogs[network]} }
	rest := of(l.DefaultNetwork).file()
	for _, network := range sortedKeys(l.Catalogs) {
		if network != l.DefaultNetwork {
			choice := when("network", []string{network}, of(network).file())
			choice.Else, rest = rest, choice
		}
	}
	onlyBlocks := has("blocks")
	onlyBlocks.MaxProperties = new(1)
	return &schema{
		Schema: draft7, Title: "offnet case file", Type: "object", Definitions: d,
		If: onlyBlocks, Then: &schema{Properties: properties{"blocks": of("").value(Key{Value: Blocks})}}, Else: rest,
	}
}

func (c *caseSchema) file() *schema {
	s := c.keyed(c.CaseKeys)
	// Without blocks of its own, a case can only use the built-in ones.
	s.If = hasAny("blocks", "include")
	s.Else = &schema{Properties: properties{"steps": {Items: &schema{Properties: properties{"use": c.blockNames()}}}}}
	return s
}

func (c *caseSchema) keyed(keys []Key) *schema {
	s := only(properties{})
	s.Types, s.Type, s.DependencyStrings = nil, "object", map[string][]string{}
	for _, k := range keys {
		if s.Properties[k.Name] = described(k.About, c.value(k)); k.Required {
			s.Required = append(s.Required, k.Name)
		} else if k.Needs != "" {
			s.DependencyStrings[k.Name] = []string{k.Needs}
		}
	}
	return s
}

// orName also allows $name: a setting, a remembered value or the parameter of a block.
func (d definitions) orName(choices ...*schema) *schema {
	return anyOf(append(choices, d.ref("name", func() *schema { return matching(`^\$`) }))...)
}

func (c *caseSchema) value(k Key) *schema {
	switch k.Value {
	case Text, Count:
		return scalar()
	case Texts:
		return anyOf(scalar(), listOf(scalar(), 0))
	case Word:
		s := c.orName(explained(k.Choices))
		for _, choice := range k.Choices {
			if n, err := strconv.ParseUint(choice.Name, 10, 32); err == nil {
				s.AnyOf = append(s.AnyOf, between(n, n))
			}
		}
		return s
	case Boolean:
		return c.orName(boolean())
	case Time:
		return c.ref("time", func() *schema { return anyOf(matching(`[A-Za-zµ$]|^0$`), between(0, 0)) })
	case Release:
		return c.orName(between(FirstRelease, LastRelease))
	case Purpose:
		return c.orName(&schema{Type: "integer", Minimum: new(1.0)}, words("none"))
	case Octets:
		return c.orName(matching(`^[0-9a-fA-FxX:\s]*$`), &schema{Types: []string{"number", "null"}})
	case Network:
		return words(sortedKeys(c.Catalogs)...)
	case Channel:
		return c.orName(words(c.catalog.Channels...))
	case UserAction:
		return c.orName(explained(c.userActions()))
	case PeerAction:
		if c.catalog.Actions == nil {
			return &schema{Not: &schema{}}
		}
		return c.orName(explained(PeerActions(c.catalog)))
	case BlockName:
		return anyOf(c.blockNames(), scalar())
	case SentMessage:
		return c.orName(c.messageNames("sent", c.catalog.Sent))
	case AwaitedMessage:
		return c.orName(c.messageNames("awaited", c.catalog.Expected))
	case AwaitedMessages:
		return oneOrList(c.value(Key{Value: AwaitedMessage}))
	case Fields, Arguments:
		return c.orName(mapOf(nil)) // the verb's value decides the rest
	case Remembered, Named:
		return c.orName(mapOf(scalar()))
	case Conditions:
		return c.orName(c.ref("conditions", c.conditions))
	case Status:
		return c.orName(c.ref("status", c.status))
	case Purposes:
		s := only(nil) // with propertyNames, editors would refuse a key that YAML reads as a number
		s.PatternProperties = properties{`^[0-9]+$`: scalar()}
		return s
	case Settings:
		return c.ref("settings", func() *schema { return c.settingsBelow("") })
	case Parties:
		return mapOf(c.value(Key{Value: Settings}))
	case Blocks:
		return mapOf(&schema{If: has(), Then: c.keyed(c.BlockKeys), Else: c.value(Key{Value: Steps})})
	case Steps:
		return &schema{If: &schema{Type: "string"}, Then: c.orName(), Else: listOf(c.ref(c.stepName(), c.step), 1)}
	case Branches:
		return listOf(c.value(Key{Value: Steps}), 2)
	}
	panic("no schema for " + k.Value)
}

// step takes the first verb that the map has, as the loader does.
func (c *caseSchema) step() *schema {
	if c.network == "" {
		s := &schema{}
		for _, network := range sortedKeys(c.Catalogs) {
			in := &caseSchema{c.Language, c.definitions, network, c.Catalogs[network]}
			s.AnyOf = append(s.AnyOf, c.ref(in.stepName(), in.step))
		}
		return s
	}
	// A step without a verb is refused. Its keys are listed so that an editor offers them.
	var verbs []Key
	for _, v := range c.Verbs {
		verbs = append(verbs, v.Key)
	}
	rest := c.keyed(slices.Concat(verbs, c.StepKeys))
	for _, v := range verbs {
		rest.AnyOf = append(rest.AnyOf, has(v.Name))
	}
	for _, v := range slices.Backward(c.Verbs) {
		s := c.keyed(slices.Concat([]Key{v.Key}, v.Keys, c.StepKeys))
		s.AllOf = c.byValue(v)
		rest = &schema{If: has(v.Name), Then: s, Else: rest}
	}
	return &schema{If: &schema{Type: "string"}, Then: c.orName(), Else: rest}
}

// byValue returns what "with" and "remember" can hold for each value of a verb.
func (c *caseSchema) byValue(v Verb) (cases []*schema) {
	with := func(name string, arguments properties, needed ...string) {
		then := &schema{Properties: properties{"with": only(arguments)}}
		then.Properties["with"].Types = nil // which is checked with the key
		if then.Properties["with"].Required = needed; needed != nil {
			then.Required = []string{"with"}
		}
		cases = append(cases, when(v.Name, []string{name}, then))
	}
	switch v.Value {
	case SentMessage:
		return c.byMessage(v.Name, "sent", c.catalog.Sent)
	case AwaitedMessage, AwaitedMessages:
		return c.byMessage(v.Name, "awaited", c.catalog.Expected)
	case UserAction:
		for _, action := range c.UserActions {
			arguments := properties{}
			for _, a := range action.Args {
				if arguments[a.Name] = scalar(); a.Values != nil {
					arguments[a.Name] = c.orName(words(a.Values...))
				}
			}
			with(action.Name, arguments)
		}
	case BlockName:
		for _, b := range c.Blocks {
			if b.Parameters == nil {
				continue // the case may have a block of that name, with parameters
			}
			arguments := properties{}
			for _, p := range b.Parameters {
				arguments[p.Name] = &schema{Description: p.About}
			}
			with(b.Name, arguments, Names(b.Parameters)...)
		}
	}
	return cases
}

func (c *caseSchema) blockNames() *schema {
	return c.ref("block", func() *schema {
		var choices []Choice
		for _, b := range c.Blocks {
			choices = append(choices, Choice{b.Name, b.About + " Starts: " + b.From + " Ends: " + b.To})
		}
		return explained(choices)
	})
}

func (c *caseSchema) status() *schema {
	keys := properties{}
	for _, k := range adapter.StatusKeys {
		keys[k.Name] = oneOrList(c.ref("status."+k.Name, func() *schema { return c.orName(explained(statusValues(k))) }))
	}
	return only(keys)
}

// conditions has the settings, and any name without a dot for a remembered value.
func (c *caseSchema) conditions() *schema {
	condition := func(name string, value *schema) *schema {
		return c.ref("condition."+name, func() *schema {
			values := anyOf(value, listOf(value, 0))
			return anyOf(values, only(properties{"not": values}))
		})
	}
	s := only(properties{})
	s.PatternProperties = properties{`^(\$.*|[^.]*)$`: condition("any", scalar())}
	for _, e := range new(setting.Set).All() {
		if s.Properties[e.Key] = condition("any", scalar()); setting.FormOf(e.Key).Kind == setting.Boolean {
			s.Properties[e.Key] = condition("boolean", c.orName(boolean()))
		}
	}
	return s
}

func (c *caseSchema) stepName() string { return cmp.Or(c.network, "any") + ".step" }
