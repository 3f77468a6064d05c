package offnet

import (
	"cmp"
	"errors"
	"fmt"
	"net/netip"
	"slices"

	"example.com/mcptt/floorarb"
	"example.com/mcptt/internal/bench/profile"
	"example.com/mcptt/internal/bench/secure"
	"example.com/mcptt/internal/core/setting"
	"example.com/mcptt/internal/core/text"
	"example.com/mcptt/internal/wire/sdp"
	"example.com/mcptt/offnet/internal/privatecall"
	"example.com/mcptt/offnet/monp"
	"example.com/mcptt/pc5"
)

// maxPeers is for how many users a UE has private call machines. It lies above
// every ue.max-private-calls, so a machine in P1 can always give way.
const maxPeers = 64

// A privateCall lives from the first message to or from a peer until its
// machines are back in P0.
type privateCall struct {
	call
	machine   *privatecall.Call
	described string // the peer's SDP that the media follow

	key   secure.CallKey
	drawn secure.CallKey // for the call that the user asks for
}

func (u *UE) findPrivate(peer string) *privateCall {
	return find(u.privateCalls, func(p *privateCall) bool { return p.machine.Peer() == peer })
}

func (u *UE) needPrivate(peer string) *privateCall {
	if p := u.findPrivate(peer); p != nil {
		return p
	}
	if len(u.privateCalls) >= maxPeers {
		ended := find(u.privateCalls, func(p *privateCall) bool { return p.phase == absent })
		ended.close()
		u.privateCalls = without(u.privateCalls, ended)
	}
	p := &privateCall{}
	p.machine = privatecall.New(privatecall.Config{
		Seal: p.seal, Verify: p.verify,
		Profile: u.profile, Media: u.freeMedia, InEmergency: u.inEmergency, Location: u.location, Random: u.random, Edits: u.config.Edits,
	}, peer)
	p.call = call{ue: u, control: p.machine, owner: p, kind: floorarb.PrivateCall}
	p.start(peer)
	u.privateCalls = append(u.privateCalls, p)
	return p
}

func (p *privateCall) seal() string {
	p.key = p.drawn
	return p.key.Attribute
}

func (p *privateCall) verify(attribute string) bool {
	var err error
	if p.key, err = p.ue.stage.Verify(attribute, p.machine.Peer()); err != nil {
		p.ue.trace.Logf("refused the key of a private call: %v", err)
	}
	return err == nil
}

// freeMedia returns the first ports that no private call has.
func (u *UE) freeMedia() (sdp.Session, bool) {
	for slot := range u.profile.Private.MaxCalls {
		s := u.profile.Private.Media(u.address(), slot)
		if !slices.ContainsFunc(u.privateCalls, func(p *privateCall) bool { return p.phase != absent && p.machine.Local().Speech == s.Speech }) {
			return s, true
		}
	}
	return sdp.Session{}, false
}

func (p *privateCall) destination() netip.AddrPort {
	return netip.AddrPortFrom(p.machine.Address(), monp.Port)
}

// path takes the ports from the peer's SDP but not the address, or a peer
// could aim our speech at any host.
func (p *privateCall) path() (mediaPath, error) {
	p.described = p.machine.SDP()
	remote, err := profile.ParsePrivateMedia(p.described)
	peer, claimed := p.machine.Address(), remote.Speech.Addr()
	remote.Speech, remote.Floor = netip.AddrPortFrom(peer, remote.Speech.Port()), netip.AddrPortFrom(peer, remote.Floor.Port())
	p.ue.stage.SetCall(p.machine.Local(), peer, p.key)
	return mediaPath{
		local: p.machine.Local(), remote: remote,
		admits: func(from netip.Addr) bool { return from == peer || from == claimed },
		heard:  func() { p.run(p.machine.Media()) },
	}, err
}

func (p *privateCall) stepped() {
	if p.machine.Over() {
		p.media.close()
		p.ue.privateCalls = without(p.ue.privateCalls, p)
	}
	// An upgrade and its end may move the peer's ports, while floor control goes on.
	if p.media.isOpen() && p.machine.SDP() != p.described {
		if moved, err := p.path(); err == nil {
			p.media.mediaPath = moved
		}
	}
}

func (u *UE) receivePrivate(packet pc5.Packet) {
	var m monp.Message
	if err := m.UnmarshalBinary(packet.Payload); err != nil {
		u.discard(packet, err)
		return
	}
	peer, mine := privatecall.PeerOf(&m, u.profile.UserID)
	from := packet.Src.Addr()
	switch {
	case !mine:
		u.discard(packet, errors.New("it is no private call message for this user"))
	case from.IsMulticast() || from.IsUnspecified():
		u.discard(packet, errors.New("its sender has no address to answer at"))
	case m.Type == monp.PrivateCallSetupRequest || u.findPrivate(peer) != nil:
		p := u.needPrivate(peer)
		p.run(p.machine.Receive(&m, from))
	}
}

func (u *UE) startPrivateCall(c Command) error {
	mode, err := text.Choose("commencement mode", cmp.Or(c.Mode, "automatic"), []string{"automatic", "manual"})
	if err != nil {
		return err
	}
	t, err := callTypeOf(cmp.Or(c.Type, "basic"), monp.Basic, monp.Emergency)
	if err != nil {
		return err
	}
	request := privatecall.Request{Emergency: t == monp.Emergency}
	if mode == "manual" {
		request.Mode = monp.Manual
	}
	if request.Address, err = u.addressOf(c); err != nil {
		return err
	}
	if _, room := u.freeMedia(); !room {
		return fmt.Errorf("the UE has as many private calls as ue.max-private-calls allows, %d", u.profile.Private.MaxCalls)
	}
	key, err := u.stage.Seal(c.To)
	if err != nil {
		return err
	}
	p := u.needPrivate(c.To)
	p.drawn = key
	return p.user(p.machine.Start(request))
}

// addressOf returns the address of the user whom a command calls.
func (u *UE) addressOf(c Command) (address netip.Addr, err error) {
	if c.To == "" {
		return address, errors.New("a private call needs the other user's ID")
	}
	if _, err = setting.URI.Parse(c.To); err != nil {
		return address, err
	}
	if address, err = setting.Unicast.Parse(c.Address); err != nil {
		return address, err
	}
	for _, peer := range u.profile.Private.Peers {
		if peer.ID == c.To && !address.IsValid() {
			address = peer.Value
		}
	}
	switch own := u.address(); {
	case c.To == u.profile.UserID:
		err = fmt.Errorf("%s is the UE's own user", c.To)
	case !address.IsValid():
		err = fmt.Errorf("the address of %s is not known; name it in the command, or set ue.peers=%s=ADDRESS", c.To, c.To)
	case address == own:
		err = fmt.Errorf("%s is the UE's own address; two parties on one host need two, as with ue.address=127.0.0.2", own)
	case address.Is6() != own.Is6():
		err = fmt.Errorf("%s is not of the IP version of the UE's address %s", address, own)
	}
	return address, err
}
