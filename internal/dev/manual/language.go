package manual

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"example.com/mcptt/internal/bench/adapter"
	"example.com/mcptt/internal/bench/language"
)

// A page is Markdown while it is written.
type page struct{ strings.Builder }

func newPage(title, lead string) *page {
	p := &page{}
	fmt.Fprintf(p, "# %s\n\n<!-- Generated: go test ./internal/dev/manual -update -->\n\n%s\n", title, lead)
	return p
}

func (p *page) paragraph(format string, args ...any) { fmt.Fprintf(p, "\n"+format+"\n", args...) }

func (p *page) table(heads ...string) {
	p.WriteString("\n")
	p.row(heads...)
	p.WriteString(strings.Repeat("|---", len(heads)) + "|\n")
}

func (p *page) row(cells ...string) {
	for _, cell := range cells {
		p.WriteString("| " + strings.ReplaceAll(cell, "|", `\|`) + " ")
	}
	p.WriteString("|\n")
}

func (p *page) keys(keys []language.Key) {
	p.table("Key", "Takes", "Meaning")
	for _, k := range keys {
		takes, about := string(k.Value), k.About
		if k.Choices != nil {
			takes = literals(language.Names(k.Choices)...)
		}
		if k.Required {
			about += " Required."
		} else if k.Needs != "" {
			about += " It needs `" + k.Needs + "`."
		}
		p.row(literals(k.Name), takes, about)
	}
}

func (p *page) choices(head string, choices []language.Choice) {
	p.table(head, "Meaning")
	for _, c := range choices {
		p.row(literals(c.Name), c.About)
	}
}

func literals(words ...string) string {
	if words == nil {
		return ""
	}
	return "`" + strings.Join(words, "`, `") + "`"
}

// CaseFiles returns the page of the keys, verbs, actions and status values of case files.
func CaseFiles(l *language.Language) string {
	p := newPage("Keys of a case file", "This page lists every key. [Writing a case](../writing-cases.md) explains them by task, with examples.\n"+
		"[Messages and fields](messages.md) and the [built-in blocks](blocks.md) have pages of their own.")
	p.paragraph("## The file")
	p.keys(l.CaseKeys)
	p.paragraph("A block is a list of steps, or else has these keys:")
	p.keys(l.BlockKeys)
	p.paragraph("## Steps\n\nA step has one of the verbs below, with that verb's keys. Every step can also have these:")
	p.keys(l.StepKeys)
	for _, v := range l.Verbs {
		p.paragraph("### %s\n\n%s It takes %s.", v.Name, v.About, v.Value)
		if v.Keys != nil {
			p.keys(v.Keys)
		}
		switch v.Value {
		case language.Word:
			p.choices("Word", v.Choices)
		case language.PeerAction:
			p.choices("Action", language.PeerActions(l.Catalogs[l.DefaultNetwork]))
		case language.UserAction:
			p.userActions(l.UserActions)
		case language.Octets:
			for _, network := range slices.Sorted(maps.Keys(l.Catalogs)) {
				p.paragraph("The %s ports are %s.", network, literals(l.Catalogs[network].Channels...))
			}
		}
	}
	p.paragraph("## Status keys\n\n`check`, `if-shown` and `show` take these keys. Those from `session` on are for on-network clients.")
	p.table("Key", "Value", "The device shows")
	for _, k := range adapter.StatusKeys {
		name := literals(k.Name)
		for _, v := range k.Values {
			p.row(name, literals(v.Value), v.Looks)
			name = ""
		}
	}
	return p.String()
}

func (p *page) userActions(actions []adapter.Verb) {
	p.paragraph("The first value of an argument is its default. `group` is a group ID, and `to` and `address` are by default those of SS-UE1.")
	p.table("Action", "The user is told", "Arguments in `with`")
	for _, v := range actions {
		var arguments []string
		for _, a := range v.Args {
			arguments = append(arguments, strings.TrimSuffix(literals(a.Name)+": "+literals(a.Values...), ": "))
		}
		p.row(literals(v.Name), v.Prompt, strings.Join(arguments, "; "))
	}
}

var protocolTitles = map[string]string{
	"MONP": "Off-network call control (MONP)", "MCPT": "Floor control", "RTP": "Speech", "PC5_DISCOVERY": "Group member discovery",
	"SIP": "SIP", "MCV": "MCVideo transmission control",
}

// Messages returns the page of the messages and their fields. Those with the same fields share a table.
func Messages(l *language.Language) string {
	p := newPage("Messages and fields", "These are the messages that a [case](../writing-cases.md) can send or expect. `with` and `remember` take a field's name, or its\n"+
		"title in the standard. `offnet list --messages` and `offnet show MESSAGE` print the same.")
	var protocol string
	for rest := l.Messages(); len(rest) > 0; {
		first, names := rest[0], []string{}
		rest = slices.DeleteFunc(rest, func(m language.Message) bool {
			same := m.Protocol == first.Protocol && m.Usage() == first.Usage() && m.Clause == first.Clause && slices.Equal(m.Fields, first.Fields)
			if same {
				names = append(names, m.Name)
			}
			return same
		})
		if first.Protocol != protocol {
			protocol = first.Protocol
			p.paragraph("## %s", cmp.Or(protocolTitles[protocol], protocol))
		}
		if len(names) > 3 {
			p.paragraph("### %s and %d others\n\nThese have the same fields: %s.", first.Name, len(names)-1, literals(names...))
		} else {
			p.paragraph("### %s", strings.Join(names, ", "))
		}
		p.paragraph("%s. %s", first.Clause, first.Usage())
		p.table("Field", "In the standard", "Values")
		for _, f := range first.Fields {
			p.row(literals(f.Name), f.Title, f.Takes())
		}
	}
	return p.String()
}

// Blocks returns the page of the built-in blocks.
func Blocks(l *language.Language) string {
	p := newPage("Built-in blocks", "Every [case](../writing-cases.md#reuse-steps) can run these with `use`. Each parameter must be given in `with`. A block's remembered values\n"+
		"replace any of the same name, and later steps can use them. `offnet show BLOCK` also prints the steps.")
	var topic string
	for _, b := range l.Blocks {
		if b.Topic != topic {
			topic = b.Topic
			p.paragraph("## %s%s blocks", strings.ToUpper(topic[:1]), strings.Replace(topic[1:], "-call", " call", 1))
			p.table("Block", "What it does", "Starts", "Ends", "Parameters", "Remembers")
		}
		var parameters []string
		for _, c := range b.Parameters {
			parameters = append(parameters, literals(c.Name)+" is "+c.About+".")
		}
		p.row(literals(b.Name), b.About, b.From, b.To, strings.Join(parameters, " "), literals(b.Remembers...))
	}
	return p.String()
}
