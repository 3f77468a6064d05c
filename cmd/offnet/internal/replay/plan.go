// Package replay plays a capture again: onto a link, or into a case file.
package replay

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"net/netip"
	"slices"
	"strings"
	"time"

	"example.com/mcptt/internal/bench/profile"
	"example.com/mcptt/internal/core/setting"
	"example.com/mcptt/internal/core/text"
	"example.com/mcptt/internal/wire/dissect"
)

// Options say what is played and how.
type Options struct {
	Speed    float64
	Loops    int           // 0 for no end
	MaxGap   time.Duration // the longest wait between two packets; 0 for no limit
	Verbatim bool
	From     []string // the senders to play; none for all
	Skip     []string
	Map      []string // OLD=NEW, of group IDs, user IDs and addresses
}

// A Plan is options that have been checked against a capture.
type Plan struct {
	Options
	participants *dissect.Participants
	from         map[netip.AddrPort]bool // nil for all
	skip         map[netip.AddrPort]bool
	ids          map[string]string
	addresses    map[netip.Addr]netip.Addr
}

// Check checks what can be checked without the capture.
func (o *Options) Check() error {
	const slowest, fastest = 0.001, 1e6
	switch {
	case math.IsNaN(o.Speed) || o.Speed < slowest || o.Speed > fastest:
		return fmt.Errorf("--speed %v: a factor from %v to %.0f is needed", o.Speed, slowest, fastest)
	case o.Loops < 0:
		return fmt.Errorf("--loop %d: a count is needed, or 0 for no end", o.Loops)
	case o.MaxGap < 0:
		return errors.New("--max-gap cannot be negative")
	case o.Verbatim && o.Map != nil:
		return errors.New("--verbatim keeps the bytes, so it cannot go with --map")
	}
	return nil
}

// longest keeps the schedule of a damaged capture from overflowing.
const longest = 100 * 365 * 24 * time.Hour

// wait returns how long a gap in the capture is when it is played.
func (o *Options) wait(gap time.Duration) time.Duration {
	return time.Duration(min(float64(gap)/o.Speed, float64(cmp.Or(o.MaxGap, longest)), float64(longest)))
}

// NewPlan checks that all that the options name is in the capture.
func NewPlan(o Options, participants *dissect.Participants) (p *Plan, err error) {
	if participants.Packets == 0 {
		return nil, errors.New("the capture has no packet of call control, floor control or speech")
	}
	p = &Plan{Options: o, participants: participants, ids: map[string]string{}, addresses: map[netip.Addr]netip.Addr{}}
	if p.from, err = sockets(participants, o.From); err != nil {
		return nil, fmt.Errorf("--from: %w", err)
	}
	if p.skip, err = sockets(participants, o.Skip); err != nil {
		return nil, fmt.Errorf("--skip: %w", err)
	}
	for _, entry := range o.Map {
		if err := p.addMapping(entry); err != nil {
			return nil, fmt.Errorf("--map %s: %w", entry, err)
		}
	}
	return p, nil
}

func sockets(participants *dissect.Participants, senders []string) (set map[netip.AddrPort]bool, err error) {
	for _, sender := range senders {
		found, err := participants.Sockets(sender)
		if err != nil {
			return nil, err
		}
		if set == nil {
			set = map[netip.AddrPort]bool{}
		}
		for _, src := range found {
			set[src] = true
		}
	}
	return set, nil
}

func (p *Plan) addMapping(entry string) error {
	known := slices.Clone(p.participants.Users)
	for _, g := range p.participants.Groups {
		known = append(known, g.ID)
	}
	old, replacement, found := strings.Cut(entry, "=")
	// A URI may have "=" in its parameters.
	for _, id := range known {
		if rest, ok := strings.CutPrefix(entry, id+"="); ok && len(id) > len(old) {
			old, replacement = id, rest
		}
	}
	if !found || replacement == "" {
		return errors.New("OLD=NEW is needed, of two group IDs, user IDs or addresses")
	}
	if addr, err := netip.ParseAddr(old); err == nil {
		return p.mapAddress(addr, replacement)
	}
	if !slices.Contains(known, old) {
		return text.Unknown("group or user", old, known)
	}
	_, err := setting.URI.Parse(replacement)
	p.ids[old] = replacement
	return err
}

func (p *Plan) mapAddress(old netip.Addr, replacement string) error {
	addr, err := netip.ParseAddr(replacement)
	switch {
	case err != nil || addr.IsUnspecified():
		return fmt.Errorf("%q is no IP address of a host or group", replacement)
	case !slices.Contains(p.participants.Targets, old):
		return fmt.Errorf("nothing in the capture goes to %s", old)
	case addr.IsMulticast() != old.IsMulticast():
		return errors.New("both addresses must be multicast, or neither")
	}
	p.addresses[old] = addr.WithZone("").Unmap()
	return nil
}

func mapped[T comparable](table map[T]T, v T) T {
	if replacement, ok := table[v]; ok {
		return replacement
	}
	return v
}

func (p *Plan) plays(src netip.AddrPort) bool { return (p.from == nil || p.from[src]) && !p.skip[src] }

// Adopt gives the settings the capture's group, where the user has named none,
// so that the link has its IP version and the built-in UE is a member.
func (p *Plan) Adopt(settings *setting.Set) (*setting.Set, error) {
	adopted, values := settings.Clone(), map[string]string{}
	if i := slices.IndexFunc(p.participants.Targets, netip.Addr.IsMulticast); i >= 0 {
		values[profile.GroupAddress.Name()] = mapped(p.addresses, p.participants.Targets[i]).String()
	} else if mapped(p.addresses, p.participants.Targets[0]).Is6() {
		values[profile.GroupAddress.Name()] = "ff02::1:8809" // only its IP version matters
	}
	if groups := p.participants.Groups; len(groups) > 0 {
		g := groups[max(0, slices.IndexFunc(groups, func(g dissect.Group) bool { return mapped(p.ids, g.ID) == profile.GroupID.Get(settings) }))]
		values[profile.GroupAddress.Name()] = mapped(p.addresses, g.Address).String()
		if _, err := setting.URI.Parse(mapped(p.ids, g.ID)); err == nil {
			values[profile.GroupID.Name()] = mapped(p.ids, g.ID)
		}
	}
	for key, value := range values {
		if entry, _ := settings.Get(key); entry.Origin == setting.OriginDefault {
			if err := adopted.Set(key, value, "the capture"); err != nil {
				return nil, err
			}
		}
	}
	return adopted, nil
}

// Unheard says so if a UE of these settings is in no group of the capture.
func (p *Plan) Unheard(settings *setting.Set) string {
	id, address := profile.GroupID.Get(settings), profile.GroupAddress.Get(settings)
	groups := p.participants.Groups
	if len(groups) == 0 || slices.ContainsFunc(groups, func(g dissect.Group) bool {
		return mapped(p.ids, g.ID) == id && mapped(p.addresses, g.Address) == address
	}) {
		return ""
	}
	return fmt.Sprintf("the settings name %s at %s, and the capture has %s at %s; --map OLD=NEW changes what is played", id, address, groups[0].ID, groups[0].Address)
}
