package discovery

import (
	"cmp"
	"slices"
	"time"

	"example.com/mcptt/internal/core/loop"
)

// A Port is one party's attachment to the discovery channel. It belongs to a
// loop. A party does not hear itself.
type Port interface {
	// UEID returns the party's ProSe UE ID, which is its layer-2 ID.
	UEID() uint32
	// Send sends one message, and may keep it.
	Send(message []byte) error
	// Listen has the loop call receive with each message and the loop time of its
	// arrival, until stop is called.
	Listen(receive func(message []byte, at time.Duration)) (stop func())
}

// Config describes a party. Loop, Port and UTC are required.
type Config struct {
	Roles
	Loop *loop.Loop
	Port Port
	UTC  func() time.Time

	// Changed, if set, hears of each member who is found, or lost after a silence.
	Changed func(m Member, found bool)
	// Failed, if set, hears why a message could not be sent, but not again until one could.
	Failed func(error)
}

// A Party plays its roles on a port. It belongs to its loop.
type Party struct {
	config        Config
	machine       machine
	timer         *loop.Timer
	stopListening func()
	failing       bool
}

// Start begins the roles. It fails if an ID is too large for its field.
func Start(config Config) (*Party, error) {
	p := &Party{config: config, machine: machine{Roles: config.Roles, ueID: config.Port.UEID()}}
	_, err := Build(announcement.Name, p.machine.values(announcer, time.Time{}))
	if err == nil && config.Solicit != nil {
		_, err = Build(solicitation.Name, p.machine.solicitationValues(time.Time{}))
	}
	if err != nil {
		return nil, err
	}
	p.stopListening = config.Port.Listen(func(message []byte, at time.Duration) {
		p.perform(p.machine.receive(message, at, config.UTC()))
	})
	p.timer = config.Loop.After(0, func() {
		p.timer.Reset(interval)
		p.perform(p.machine.tick(config.Loop.Now(), config.UTC()))
	})
	return p, nil
}

func (p *Party) perform(out output) {
	for _, message := range out.send {
		err := p.config.Port.Send(message)
		if err != nil && !p.failing && p.config.Failed != nil {
			p.config.Failed(err)
		}
		p.failing = err != nil
	}
	if p.config.Changed == nil {
		return
	}
	for i, m := range slices.Concat(out.lost, out.found) {
		p.config.Changed(m, i >= len(out.lost))
	}
}

// Members returns those who were heard of late, by their User Info IDs. They are at most 256.
func (p *Party) Members() (members []Member) {
	for _, m := range p.machine.members {
		members = append(members, m.Member)
	}
	slices.SortFunc(members, func(a, b Member) int {
		return cmp.Or(cmp.Compare(a.UserInfoID, b.UserInfoID), cmp.Compare(a.UEID, b.UEID))
	})
	return members
}

// Stop ends all roles.
func (p *Party) Stop() {
	p.timer.Stop()
	p.stopListening()
}
