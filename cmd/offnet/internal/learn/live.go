package learn

import (
	"errors"
	"fmt"
	"net/netip"
	"os"
	"time"

	"example.com/mcptt/internal/bench/link"
	"example.com/mcptt/internal/bench/profile"
	"example.com/mcptt/internal/core/setting"
	"example.com/mcptt/internal/core/trace"
	"example.com/mcptt/internal/radio/layer2"
	"example.com/mcptt/internal/wire/capture"
	"example.com/mcptt/internal/wire/dissect"
	"example.com/mcptt/pc5"
)

// Listen feeds the learner with all that an open link carries, on any address.
// Where it may not, it listens to the declared groups, and returns why as limit.
func (l *Learner) Listen(on *link.Link, config link.Config, settings *setting.Set, warn func(string)) (stop func(), limit string, err error) {
	take := func(d *capture.Datagram) { _ = l.Datagram(d, layer2.Header{}) } // which never fails
	if framing, _ := settings.Get("sdr.framing"); config.SDR != "" && framing.Value == "mac" {
		on.Trace.Sink = l.fromFrames()
		return func() {}, "", nil
	}
	why := "bare IP frames are taken only by address"
	if config.SDR == "" {
		if stop, err = sniff(on.Loop, config.Interface, take); !errors.Is(err, os.ErrPermission) {
			return stop, "", err
		}
		why = "hearing every address takes the right CAP_NET_RAW; run as root, or learn from a capture"
	}
	p, err := profile.From(settings)
	if err != nil {
		return nil, "", err
	}
	bearer, err := on.Attach(netip.Addr{})
	if err != nil {
		return nil, "", err
	}
	var ports *dissect.PortListener
	ports = dissect.NewPortListener(bearer, warn, func(p pc5.Packet) {
		ports.Follow(p.Dst, p.Payload)
		take(&capture.Datagram{At: p.At, Src: p.Src, Dst: p.Dst, Payload: p.Payload})
	})
	for _, g := range p.Groups {
		err = errors.Join(err, ports.Keep(g.MONP()))
	}
	return func() {}, fmt.Sprintf("only group.address=%s can be heard: %s", p.Groups[0].Address, why), err
}

// fromFrames takes the datagrams out of an SDR's frames, whatever their destination.
func (l *Learner) fromFrames() func(trace.Event) {
	var receiver layer2.Receiver
	return func(e trace.Event) {
		if e.Frame == nil || e.Frame.Sent {
			return
		}
		header, _ := layer2.ParseHeader(e.Frame.Bytes) // without one there are no packets
		packets, _ := receiver.Receive(e.Frame.Bytes)
		for _, packet := range packets {
			if d, discarded := layer2.ParseDatagram(packet); discarded == "" {
				_ = l.Datagram(&capture.Datagram{At: time.Duration(e.At), Src: d.Src, Dst: d.Dst, Payload: d.Payload}, header) // which never fails
			}
		}
	}
}
