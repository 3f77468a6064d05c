package decode

import (
	"context"
	"net/netip"
	"time"

	"example.com/mcptt/internal/bench/link"
	"example.com/mcptt/internal/bench/profile"
	"example.com/mcptt/internal/core/loop"
	"example.com/mcptt/internal/wire/capture"
	"example.com/mcptt/internal/wire/dissect"
	"example.com/mcptt/pc5"
)

// Live shows what the groups send on a link, until ctx ends. It sends nothing.
// It takes no unicast, which the kernel would then keep from a UE on this host.
func (d *Decoder) Live(ctx context.Context, l *link.Link, bearer pc5.Bearer, groups []*profile.Group, warn func(string)) error {
	var frame int
	var listener *dissect.PortListener
	var silence *loop.Timer
	silence = l.Loop.NewTimer(func() {
		d.endSilent(l.Loop.Now(), 0)
		if d.Flush(); len(d.bursts) > 0 {
			silence.Reset(dissect.BurstGap / 4)
		}
	})
	listener = dissect.NewPortListener(bearer, warn, func(p pc5.Packet) {
		frame++
		listener.Follow(p.Dst, p.Payload)
		d.fail(d.Datagram(&capture.Datagram{Frame: frame, Time: l.GNSS.TimeAt(p.At), At: p.At, Src: p.Src, Dst: p.Dst, TTL: p.TTL, Payload: p.Payload}))
		if d.Flush(); len(d.bursts) > 0 && !silence.Running() {
			silence.Reset(dissect.BurstGap + time.Millisecond)
		}
	})
	d.followSignalling(l, &frame)
	for _, g := range groups {
		// The usual ports are open from the start: a Floor Granted follows its announcement at once.
		d.demux.Expect(&dissect.Media{Session: g.Media, Group: g.ID})
		for _, dst := range []netip.AddrPort{g.MONP(), g.Media.Floor, g.Media.Speech} {
			if err := listener.Keep(dst); err != nil {
				return err
			}
		}
	}
	warn("listening on " + l.Name + "; interrupt to end")
	if err := l.Loop.Run(ctx, func() bool { return d.err != nil }); ctx.Err() == nil {
		return err
	}
	return nil
}
