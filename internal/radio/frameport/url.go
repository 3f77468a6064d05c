package frameport

import (
	"cmp"
	"errors"
	"fmt"
	"net"
	"strconv"
	"strings"

	"example.com/mcptt/internal/core/text"
)

const (
	schemeUDP      = "udp"
	schemePubSub   = "zmq+pubsub"
	schemePushPull = "zmq+pushpull"
)

// An address is a parsed URL. UDP has only the first endpoint.
type address struct {
	scheme string
	tx, rx endpoint // frames to transmit, and frames received
}

type endpoint struct {
	address string
	listen  bool
}

// parseURL does without net/url, which takes no pair of ports.
func parseURL(url string) (a address, err error) {
	scheme, rest, found := strings.Cut(url, "://")
	if scheme == "tcp" {
		return a, errors.New("for ZeroMQ on TCP write zmq+pubsub://HOST:TX,RX or zmq+pushpull://HOST:TX,RX")
	} else if !found {
		return a, errors.New("a URL is needed: udp://HOST:PORT, zmq+pubsub://HOST:TX,RX or zmq+pushpull://HOST:TX,RX")
	}
	if a.scheme, err = text.Choose("scheme", scheme, []string{schemeUDP, schemePubSub, schemePushPull}); err != nil {
		return a, err
	}
	form, ends, options := "HOST:TX,RX", []*endpoint{&a.tx, &a.rx}, []string{"listen", "listen=tx", "listen=rx"}
	if a.scheme == schemeUDP {
		form, ends, options = "HOST:PORT", ends[:1], options[:1]
	}
	rest, option, found := strings.Cut(rest, "?")
	if found {
		if option, err = text.Choose("option", option, options); err != nil {
			return a, err
		}
		a.tx.listen, a.rx.listen = option != "listen=rx", option != "listen=tx"
	}
	host, list, err := net.SplitHostPort(strings.TrimSuffix(rest, "/"))
	ports := strings.Split(list, ",")
	if err != nil || len(ports) != len(ends) {
		return a, fmt.Errorf("the form is %s://%s", a.scheme, form)
	}
	if host == "*" {
		return a, errors.New("in place of * write 0.0.0.0 to listen on every address, or the host to connect to")
	}
	for i, port := range ports {
		if n, err := strconv.ParseUint(port, 10, 16); err != nil || n == 0 {
			return a, fmt.Errorf("%q is not a port from 1 to 65535", port)
		}
		ends[i].address = net.JoinHostPort(cmp.Or(host, "127.0.0.1"), port)
	}
	if a.tx.address == a.rx.address {
		return a, errors.New("each direction needs a port of its own")
	}
	return a, nil
}
