package offnet

import (
	"fmt"
	"strings"

	"example.com/mcptt/internal/bench/profile"
	"example.com/mcptt/pc5/discovery"
)

// startDiscovery plays the roles that the settings give, until the UE is switched off.
func (u *UE) startDiscovery() (err error) {
	roles, on := profile.Discovery(u.config.Settings, u.profile.UserID)
	if !on || u.config.Discovery == nil {
		return nil
	}
	u.discovery, err = discovery.Start(discovery.Config{
		Roles: roles, Loop: u.config.Loop, Port: areaPort{u.config.Discovery, u}, UTC: u.config.GNSS.Now,
		Changed: u.tellOfMember, Failed: func(err error) { u.tell(Notice{Event: "error", Detail: "cannot send: " + err.Error()}) },
	})
	if err != nil {
		u.powerOff()
		return err
	}
	u.stopListening = append(u.stopListening, func() {
		u.discovery.Stop()
		u.discovery = nil
	})
	return nil
}

// An areaPort sends only where the UE may.
type areaPort struct {
	discovery.Port
	ue *UE
}

func (p areaPort) Send(message []byte) error {
	if !p.ue.maySend() {
		return nil
	}
	return p.Port.Send(message)
}

func userInfo(m discovery.Member) string { return fmt.Sprintf("0x%012X", m.UserInfoID) }

func (u *UE) tellOfMember(m discovery.Member, found bool) {
	n := Notice{Event: "member-lost", User: userInfo(m), Detail: fmt.Sprintf("ProSe UE ID 0x%06X", m.UEID)}
	if found {
		n.Event = "member-found"
	}
	u.tell(n)
}

// members returns the User Info IDs of those who were discovered.
func (u *UE) members() string {
	if u.discovery == nil {
		return ""
	}
	var ids []string
	for _, m := range u.discovery.Members() {
		ids = append(ids, userInfo(m))
	}
	return strings.Join(ids, " ")
}
