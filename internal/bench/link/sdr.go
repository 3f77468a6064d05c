package link

import (
	"fmt"
	"net/netip"
	"slices"
	"strings"
	"time"

	"example.com/mcptt/internal/bench/profile"
	"example.com/mcptt/internal/core/setting"
	"example.com/mcptt/internal/core/trace"
	"example.com/mcptt/internal/radio/layer2"
	"example.com/mcptt/pc5"
)

var (
	sourceIDKey  = setting.Define("sdr.source-id", "auto", orAuto(setting.Hex(layer2.MaxID)), "source layer-2 ID; auto is a random one")
	blockSizeKey = setting.Define("sdr.block-size", "auto", orAuto(setting.Number(layer2.MinBlock, layer2.MaxBlock)),
		"transport block size in octets; auto is one that fits each packet")
	framingKey = setting.Define("sdr.framing", "mac", setting.Choice("mac", "ip"), "a frame is an SL-SCH MAC PDU (mac) or a bare IP packet (ip)")
	fillerKey  = setting.Define("sdr.filler", "true", setting.Bool, "a frame of padding follows each burst, for modems that hold a frame until the next")
	arpKey     = setting.Define("sdr.arp", "true", setting.Bool, "announce the IPv4 address by ARP, and answer requests for it")
	timeoutKey = setting.Define("sdr.connect-timeout", "5s", setting.Duration(500*time.Millisecond, time.Minute), "how long to try to reach the SDR at the start")
)

// orAuto spells the zero value of a type as auto.
func orAuto[T int | uint32](t setting.Type[T]) setting.Type[T] {
	return setting.Type[T]{
		Parse: func(s string) (T, error) {
			if strings.EqualFold(s, "auto") {
				return 0, nil
			}
			n, err := t.Parse(s)
			if err == nil && n == 0 {
				err = fmt.Errorf("%s cannot be used", s)
			}
			if err != nil {
				return 0, fmt.Errorf("%w; auto leaves the choice to offnet", err)
			}
			return n, nil
		},
		Format: func(n T) string {
			if n == 0 {
				return "auto"
			}
			return t.Format(n)
		},
	}
}

func (l *Link) openSDR(url string, settings *setting.Set, ipv6 bool) (err error) {
	config := pc5.SDRConfig{
		URL: url, Timeout: timeoutKey.Get(settings), IPv6: ipv6,
		GroupID: profile.Layer2GroupID.Get(settings), SourceID: l.firstID, BlockSize: blockSizeKey.Get(settings),
		BareIP: framingKey.Get(settings) == "ip", Filler: fillerKey.Get(settings),
		Frame: l.traceFrame, Log: func(line string) { l.Trace.Logf("%s", line) },
	}
	if config.Groups, err = layer2Groups(settings); err != nil {
		return err
	}
	setCiphering(&config, settings)
	if arpKey.Get(settings) {
		config.ARP = l.GNSS.InArea
	}
	if period := periodKey.Get(settings); period > 0 {
		config.NextPeriod = func(now time.Duration) time.Duration { return l.GNSS.NextPeriod(now, period) }
	}
	if l.sdr, err = pc5.OpenSDR(l.Loop, config); err != nil {
		return err
	}
	l.Name, l.attach = "SDR "+url, l.sdr.Attach
	l.closers = append(l.closers, l.sdr.Close)
	return nil
}

// layer2Groups returns the IDs by address, which is all that a bearer knows of a group.
func layer2Groups(settings *setting.Set) (map[netip.Addr]uint32, error) {
	p, err := profile.From(settings)
	if err != nil {
		return nil, err
	}
	given := map[string]uint32{}
	for _, entry := range profile.OtherLayer2IDs.Get(settings) {
		if !slices.ContainsFunc(p.Groups[1:], func(g *profile.Group) bool { return g.ID == entry.ID }) {
			return nil, fmt.Errorf("%s: %s is none of ue.other-groups", profile.OtherLayer2IDs.Name(), entry.ID)
		}
		given[entry.ID] = entry.Value
	}
	ids := map[netip.Addr]uint32{}
	for _, g := range p.Groups {
		id, ok := given[g.ID]
		if !ok {
			id = profile.Layer2GroupID.Get(settings)
		}
		if other, taken := ids[g.Address]; taken && other != id {
			return nil, fmt.Errorf("%s: %s shares the address %s with a group of another layer-2 ID; give it an address of its own", profile.OtherLayer2IDs.Name(), g.ID, g.Address)
		}
		ids[g.Address] = id
	}
	return ids, nil
}

func (l *Link) traceFrame(at time.Duration, pdu []byte, sent bool) {
	if l.Trace.On() {
		dfn, subframe := l.GNSS.FrameAt(at)
		l.Trace.EmitAt(at, trace.Event{Frame: &trace.Frame{Sent: sent, DFN: dfn, Subframe: subframe, Bytes: pdu}})
	}
}

// Remarks returns what the user should know of the channel when a run ends.
func (l *Link) Remarks() []string {
	remarks := []string{l.discovery.trouble()}
	if l.sdr != nil {
		remarks = append(remarks, l.sdr.Trouble())
	}
	if remarks = slices.DeleteFunc(remarks, func(r string) bool { return r == "" }); len(remarks) == 0 {
		return nil
	}
	return remarks
}
