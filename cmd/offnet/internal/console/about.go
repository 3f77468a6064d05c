package console

import (
	"strings"

	"example.com/mcptt/cmd/offnet/internal/live"
	"example.com/mcptt/internal/bench/profile"
	"example.com/mcptt/internal/bench/secure"
	"example.com/mcptt/internal/core/field"
	"example.com/mcptt/internal/core/version"
)

// about is what does not change while the console runs.
type about struct {
	Version  string   `json:"version"`
	Alone    bool     `json:"alone"`
	Channel  string   `json:"channel"`
	Group    string   `json:"group"`
	Protects []string `json:"protects"` // in the group's calls
	Queueing bool     `json:"queueing"`
	Results  string   `json:"results"`            // the folder of campaigns
	Recorded bool     `json:"recorded,omitempty"` // all else is kept too
	Messages []string `json:"messages"`           // that can be sent
}

func describe(c *Config, p *profile.Profile) (about, error) {
	g := p.Groups[0]
	a := about{
		Version: version.String(), Alone: c.isAlone(), Channel: "in-memory channel", Group: g.ID, Protects: []string{},
		Queueing: g.Media.Queueing, Results: c.results(), Recorded: c.Out != "",
	}
	if c.Link.Interface != "" {
		a.Channel = "interface " + c.Link.Interface
	} else if c.Link.SDR != "" {
		a.Channel = "SDR " + c.Link.SDR
	}
	keys, err := secure.Load(c.Settings)
	for i, what := range []string{"speech", "floor control"} {
		if keys.ProtectsGroup(g.ID, i == 1) {
			a.Protects = append(a.Protects, what)
		}
	}
	for _, l := range live.Layouts() {
		a.Messages = append(a.Messages, l.Name)
	}
	return a, err
}

// A form is a message that the user can edit and send.
type form struct {
	Message string      `json:"message"`
	Clause  string      `json:"clause"`
	Fields  []formField `json:"fields"`
}

type formField struct {
	Name    string   `json:"name"`
	Title   string   `json:"title"`
	Value   string   `json:"value"`
	Choices []string `json:"choices,omitempty"`
	Many    bool     `json:"many,omitempty"`
}

func formOf(d *live.Draft) *form {
	f := &form{Message: d.Name, Clause: d.Clause}
	for _, desc := range d.Fields {
		var literals, choices []string
		for _, v := range d.Values[desc.Name] {
			literals = append(literals, desc.Literal(v))
		}
		for _, code := range desc.Codes {
			choices = append(choices, code.Name)
		}
		if desc.Kind == field.Flag {
			choices = []string{field.Present.Text}
		}
		f.Fields = append(f.Fields, formField{desc.Name, desc.Title, strings.Join(literals, ","), choices, desc.Many})
	}
	return f
}
