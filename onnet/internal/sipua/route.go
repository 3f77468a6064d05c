package sipua

import (
	"net/netip"
	"slices"
	"strings"

	"github.com/emiago/sipgo/sip"
)

// A Binding is a REGISTER that a registrar has taken, and the way back to its sender.
type Binding struct {
	*Incoming
	// Toward is the flow for requests to the client.
	Toward Flow
}

// Binding returns the binding that a REGISTER asks for (RFC 3327).
func (in *Incoming) Binding() *Binding {
	if in.Proxied && len(in.Path) == 0 { // the proxy is still the only way that is known
		return &Binding{in, in.Flow.atPort(in.request.Via().Port)}
	}
	return &Binding{in, in.Flow.nextHop(in.Path, in.Contact)}
}

// NewDialog returns a dialog whose first request will go to the client, along its Path.
func (b *Binding) NewDialog(from string) *Dialog {
	d := b.endpoint.NewDialog(b.Toward, from, b.To, b.Contact)
	d.routes = b.Path
	return d
}

// route returns the Request-URI and the Route of a request (RFC 3261 12.2.1.1).
func route(routes []string, target string) (requestURI string, header []string) {
	if len(routes) == 0 {
		return target, nil
	}
	first := uriOf(routes[0])
	if _, loose := uriParam(first, "lr"); loose {
		return target, routes
	}
	return first, slices.Concat(routes[1:], []string{"<" + target + ">"})
}

func uriOf(nameAddr string) string {
	uri, _, _ := strings.Cut(nameAddr[strings.IndexByte(nameAddr, '<')+1:], ">")
	return uri
}

func uriParam(uri, name string) (value string, present bool) {
	for _, param := range strings.Split(uri[strings.IndexByte(uri, '@')+1:], ";")[1:] {
		if key, value, _ := strings.Cut(param, "="); strings.EqualFold(key, name) {
			return value, true
		}
	}
	return "", false
}

// nextHop returns the flow to the first route, or else to the target. Its port and
// transport are believed only if it names the peer's own address. So a client behind
// a NAT is reached, and a message cannot aim our SIP at a third host.
func (f Flow) nextHop(routes []string, target string) Flow {
	if len(routes) > 0 {
		target = uriOf(routes[0])
	}
	var uri sip.Uri
	if sip.ParseUri(target, &uri) != nil {
		return f
	}
	if addr, err := netip.ParseAddr(strings.Trim(uri.Host, "[]")); err != nil || addr != f.Remote.Addr().WithZone("") {
		return f
	}
	f = f.atPort(uri.Port)
	transport, _ := uriParam(target, "transport")
	f.TCP = f.TCP || strings.EqualFold(transport, "tcp")
	return f
}
