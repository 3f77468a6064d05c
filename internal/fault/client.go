package fault

import (
	"bytes"
	"fmt"
	"regexp"

	"example.com/mcptt/floorarb/mcpt"
	"example.com/mcptt/internal/bench/adapter"
	"example.com/mcptt/internal/core/fsm"
	"example.com/mcptt/internal/wire/mcsip"
	"example.com/mcptt/internal/wire/mcv"
	"example.com/mcptt/onnet"
)

// A Client is the on-network client, with its display wrapped.
type Client struct {
	*onnet.Client
	showing func(*adapter.Status)
}

// A clientFault changes a client before it starts.
type clientFault func(*onnet.ClientConfig, *Client)

var clientFaults = map[string]clientFault{}

func addClientFault(name, about, caseName, step string, apply clientFault) {
	all, clientFaults[name] = append(all, Fault{Name: name, About: about, Case: caseName, Step: step}), apply
}

// NewClient returns an on-network client with the named fault, or with "" a correct one.
func NewClient(name string, config onnet.ClientConfig) (c *Client, err error) {
	c = &Client{}
	if name != "" {
		f, err := Find(name)
		if err != nil {
			return nil, err
		}
		apply := clientFaults[f.Name]
		if apply == nil {
			return nil, fmt.Errorf("fault %s is not one of the on-network client", f.Name)
		}
		apply(&config, c)
	}
	c.Client, err = onnet.NewClient(config)
	return c, err
}

// Status returns what the client shows.
func (c *Client) Status(group string) (adapter.Status, error) {
	s, err := c.Client.Status(group)
	if err == nil && c.showing != nil {
		c.showing(&s)
	}
	return s, err
}

func clientShows(change func(*adapter.Status)) clientFault {
	return func(_ *onnet.ClientConfig, c *Client) { c.showing = change }
}

func clientIgnores(machine, state, event string) clientFault {
	return func(config *onnet.ClientConfig, _ *Client) {
		config.Bench.Edits = append(config.Bench.Edits, fsm.Edit{Machine: machine, When: fsm.Situation{State: state, Event: event}})
	}
}

var contentLength = regexp.MustCompile(`Content-Length: \d+`)

// replacesInSIP replaces what matches in the SIP messages that are chosen, and
// keeps Content-Length true.
func replacesInSIP(chosen func(*mcsip.Message) bool, pattern, with string) clientFault {
	old := regexp.MustCompile(pattern)
	return func(config *onnet.ClientConfig, _ *Client) {
		config.Bench.Rewrite = func(payload []byte) []byte {
			if !mcsip.IsSIP(payload) || !chosen(mcsip.Parse(payload, false)) {
				return payload
			}
			payload = old.ReplaceAll(payload, []byte(with))
			_, body, _ := bytes.Cut(payload, []byte("\r\n\r\n"))
			return contentLength.ReplaceAll(payload, fmt.Appendf(nil, "Content-Length: %d", len(body)))
		}
	}
}

func sipRequest(name string) func(*mcsip.Message) bool {
	return func(m *mcsip.Message) bool { return m.Name == name }
}

func okFor(method string) func(*mcsip.Message) bool {
	return func(m *mcsip.Message) bool { return m.Status == 200 && m.Method == method }
}

func changesFloor(t mcpt.Type, change func(*mcpt.Message)) clientFault {
	return func(config *onnet.ClientConfig, _ *Client) {
		config.Bench.Rewrite = func(payload []byte) []byte {
			messages, _ := mcpt.Decode(payload) // SIP has none
			if len(messages) != 1 || messages[0].Type != t {
				return payload
			}
			change(messages[0])
			return marshal(messages[0])
		}
	}
}

func changesTransmission(t mcv.Type, change func(*mcv.Message)) clientFault {
	return func(config *onnet.ClientConfig, _ *Client) {
		config.Bench.Rewrite = func(payload []byte) []byte {
			messages := mcv.Dissect(payload)
			if len(messages) != 1 || messages[0].Name != t.String() {
				return payload
			}
			m := &mcv.Message{Type: t, Values: messages[0].Values()}
			change(m)
			return marshal(m)
		}
	}
}
