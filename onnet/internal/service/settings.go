// Package service holds the settings that the on-network client and the SS
// share. They stand for the identity and configuration exchanges of a real network.
package service

import (
	"fmt"
	"regexp"
	"strings"
	"time"

	"github.com/emiago/sipgo/sip"

	"example.com/mcptt/internal/core/setting"
	"example.com/mcptt/internal/wire/mcsip"
)

var sipURI = setting.Type[string]{
	Parse: func(s string) (string, error) {
		var uri sip.Uri
		if _, err := setting.URI.Parse(s); err != nil {
			return "", err
		}
		if !strings.HasPrefix(s, "sip:") || strings.ContainsAny(s, `<>"`) || sip.ParseUri(s, &uri) != nil || uri.Host == "" {
			return "", fmt.Errorf("%q is not a SIP URI such as sip:name@example.org", s)
		}
		return s, nil
	},
	Format: setting.URI.Format,
}

var rValue = regexp.MustCompile(`^[\w!%*+'~-]+\.[\w!%*+'~-]+$`)

var resourcePriority = setting.Type[string]{
	Parse: func(s string) (string, error) {
		if !rValue.MatchString(s) {
			return "", fmt.Errorf("%q is not a namespace and a level, such as mcpttp.8", s)
		}
		return s, nil
	},
	Format: setting.URI.Format,
}

// The identities.
var (
	UEURI        = setting.Define("sip.ue-uri", "sip:ue-a@offnet.test", sipURI, "SIP identity with which the built-in client registers")
	UserID       = setting.Define("sip.user-id", "sip:user-a@mc.offnet.test", setting.URI, "MC service ID of the client's user")
	RemoteUserID = setting.Define("sip.remote-user-id", "sip:user-b@mc.offnet.test", setting.URI, "MC service ID of the user who calls and talks")
	GroupA       = setting.Define("sip.group-a", "sip:group-a@mc.offnet.test", setting.URI, "GROUP A of the on-network cases, the selected group")
	_            = setting.Define("sip.group-b", "sip:group-b@mc.offnet.test", setting.URI, "GROUP B, a chat group of which the user is no member")
	GroupL       = setting.Define("sip.group-l", "sip:group-l@mc.offnet.test", setting.URI, "GROUP L, a chat group of the user's")

	mcpttPSI   = setting.Define("sip.mcptt-psi", "sip:mcptt@offnet.test", sipURI, "public service identity of the participating MCPTT function")
	mcvideoPSI = setting.Define("sip.mcvideo-psi", "sip:mcvideo@offnet.test", sipURI, "public service identity of the participating MCVideo function")
)

// The values of Resource-Priority.
var (
	EmergencyPriority = setting.Define("sip.emergency-priority", "mcpttp.8", resourcePriority, "Resource-Priority of an emergency call")
	PerilPriority     = setting.Define("sip.imminent-peril-priority", "mcpttp.5", resourcePriority, "Resource-Priority of an imminent peril call")
	NormalPriority    = setting.Define("sip.normal-priority", "mcpttp.1", resourcePriority, "Resource-Priority that cancels either")
)

var sessionExpires = setting.Define("sip.session-expires", "1800s", setting.Duration(time.Second, 24*time.Hour), "Session-Expires of an INVITE; RFC 4028 has 90s at least")

// UDPLimit is the size from which a request goes by TCP.
var UDPLimit = setting.Define("sip.udp-limit", "1300", setting.Number(0, mcsip.MaxSize), "a SIP request of more octets goes by TCP, if the peer accepts that")

// SessionExpires returns the session interval in seconds.
func SessionExpires(s *setting.Set) uint32 { return uint32(sessionExpires.Get(s) / time.Second) }

// PSI returns the public service identity of a service's participating function.
func PSI(s *setting.Set, of mcsip.Service) string {
	if of == mcsip.MCVideo {
		return mcvideoPSI.Get(s)
	}
	return mcpttPSI.Get(s)
}
