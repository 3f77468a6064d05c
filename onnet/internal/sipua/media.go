package sipua

import (
	"cmp"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"math/rand/v2"
	"net"
	"net/netip"
	"slices"
	"strconv"
	"strings"

	"example.com/mcptt/floorarb/mcpt"
	"example.com/mcptt/internal/core/field"
	"example.com/mcptt/internal/wire/mcsip"
	"example.com/mcptt/internal/wire/mcv"
	"example.com/mcptt/internal/wire/rtcpapp"
	"example.com/mcptt/internal/wire/sdp"
	"example.com/mcptt/internal/wire/speech"
)

const octetAligned = "octet-align=1"

// A MediaHandler takes what comes to the media ports.
type MediaHandler interface {
	Control(datagram []byte, from netip.AddrPort)
	Speech()
}

// Media is a party's audio, video and control ports, and where the peer has its
// own. They serve one call after the other. Video is neither sent nor read.
type Media struct {
	// SSRC goes into the header of control messages.
	SSRC uint32

	host                  *Host
	audio, video, control *socket
	own                   uint32 // the SSRC, unless the peer names another
	audioSSRC             uint32
	clip                  speech.Clip
	muted                 bool // the peer takes no speech
	stream                *speech.Stream
	speech                sdp.Session // the peer's
}

// OpenMedia opens the ports. That of control may be 0, for any.
func OpenMedia(host *Host, controlPort uint16, random *rand.Rand, handler MediaHandler) (m *Media, err error) {
	m = &Media{host: host, own: random.Uint32()}
	m.SSRC, m.stream = m.own, speech.NewStream(host.Loop, m.own, random, m.sendSpeech)
	m.clip, m.audioSSRC = m.stream.Clip, m.own
	if m.control, err = host.bind(controlPort); err != nil {
		return nil, err
	}
	m.control.serve(func(payload []byte, from netip.AddrPort) {
		host.received()
		host.record(false, m.control.facing(from), from, false, payload, DissectControl(payload)...)
		handler.Control(payload, from)
	})
	if m.audio, err = host.bindEven(); err != nil {
		return nil, err
	}
	m.audio.serve(func(payload []byte, from netip.AddrPort) {
		if !rtcpapp.IsRTCP(payload) {
			host.record(false, m.audio.facing(from), from, false, payload, speech.Dissect(payload))
			handler.Speech()
		}
	})
	if m.video, err = host.bindEven(); err == nil {
		host.own(m.video.Close)
	}
	return m, err
}

// bindEven binds a port that suits RTP.
func (h *Host) bindEven() (*socket, error) {
	for tries := 32; ; tries-- {
		s, err := h.bind(0)
		if err != nil || s.port%2 == 0 || tries == 0 {
			return s, err
		}
		_ = s.Close() // it was never used
	}
}

// DissectControl returns the floor or transmission control messages of a datagram.
func DissectControl(datagram []byte) []field.Message {
	if messages := mcv.Dissect(datagram); messages != nil {
		return messages
	}
	return mcpt.Dissect(datagram)
}

func (m *Media) describe(peer netip.AddrPort) *sdp.Description {
	return &sdp.Description{Origin: m.host.Facing(peer.Addr()), MaxPTime: 240}
}

// Offer returns an SDP offer whose control stream has the options.
func (m *Media) Offer(service mcsip.Service, peer netip.AddrPort, options ...string) *sdp.Description {
	const encoding, modeChange = sdp.AMRWB + "/16000/1", "mode-change-capability=2"
	offer := m.describe(peer)
	offer.Media = []sdp.Media{{
		Kind: sdp.Audio, Proto: "RTP/AVP", Addr: m.audio.facing(peer), Title: service.Title(sdp.Audio),
		// Wireshark reads only the first as it is; some clients know only the second.
		Format: "99", Encoding: encoding, Options: []string{modeChange, octetAligned},
		Fallback: &sdp.Media{Format: "98", Encoding: encoding, Options: []string{modeChange}},
	}}
	if service == mcsip.MCVideo {
		offer.Media = append(offer.Media, sdp.Media{
			Kind: sdp.Video, Proto: "RTP/AVP", Addr: m.video.facing(peer), Title: service.Title(sdp.Video),
			Format: "100", Encoding: "H264/90000", Options: []string{"packetization-mode=1"},
		})
	}
	offer.Media = append(offer.Media, sdp.Media{Kind: sdp.Application, Proto: "udp", Addr: m.control.facing(peer), Format: service.Control(), Options: options})
	return offer
}

// SSRCOption returns the option that tells the peer which SSRC to use.
func (m *Media) SSRCOption(service mcsip.Service) string {
	return fmt.Sprintf("%s=%d", service.SSRCOption(), ^m.own)
}

// CheckSpeech says why an SDP's audio stream is none that we can serve.
func CheckSpeech(audio *sdp.Media) error {
	switch {
	case audio == nil:
		return errors.New("it has no audio stream")
	case !isRTP(audio):
		return fmt.Errorf("its audio is %.20q, and not plain RTP", audio.Proto)
	case !audio.IsPlainAMRWB():
		return errors.New("it has no AMR-WB that is free of crc, robust-sorting and interleaving")
	}
	return nil
}

func isRTP(m *sdp.Media) bool { return m.Proto == "RTP/AVP" || m.Proto == "RTP/AVPF" }

var opposite = map[string]string{"sendonly": "recvonly", "recvonly": "sendonly", "inactive": "inactive"}

// Answer returns the answer to an offer. It rejects the streams that we cannot serve,
// and keeps only the options that we honour: of the control stream, those named.
func (m *Media) Answer(service mcsip.Service, peer netip.AddrPort, offer *sdp.Description, echo ...string) *sdp.Description {
	answer := m.describe(peer)
	for i := range offer.Media {
		offered := &offer.Media[i]
		stream := sdp.Media{Kind: offered.Kind, Proto: offered.Proto, Format: offered.Format}
		accept := func(at *socket, options ...string) {
			stream.Addr, stream.Encoding, stream.Direction = at.facing(peer), offered.Encoding, opposite[offered.Direction]
			stream.Options = slices.DeleteFunc(slices.Clone(offered.Options), func(option string) bool {
				name, _, _ := strings.Cut(option, "=")
				return !mcsip.Contains(options, name)
			})
		}
		switch {
		case offered == offer.Stream(sdp.Audio) && CheckSpeech(offered) == nil:
			accept(m.audio, "octet-align", "mode-set", "mode-change-capability")
			stream.Title = service.Title(sdp.Audio)
		case offered == offer.Stream(sdp.Video) && service == mcsip.MCVideo && isRTP(offered):
			accept(m.video, "profile-level-id", "packetization-mode")
			stream.Title = service.Title(sdp.Video)
		case offered == offer.Stream(sdp.Application):
			if accept(m.control, echo...); offered.Has(service.SSRCOption()) {
				stream.Options = append(stream.Options, m.SSRCOption(service))
			}
		}
		answer.Media = append(answer.Media, stream)
	}
	return answer
}

// Connect takes the ports from the SDP that came from a peer. It fails, and
// leaves no media, if an address is not one to send to.
func (m *Media) Connect(service mcsip.Service, peer netip.AddrPort, remote *sdp.Description) error {
	audio, control := remote.Stream(sdp.Audio), remote.Stream(sdp.Application)
	if err := cmp.Or(m.locate(audio, peer.Addr()), m.locate(control, peer.Addr())); err != nil {
		m.Disconnect()
		return err
	}
	m.speech, m.SSRC = sdp.Session{}, ssrcOption(control, service.SSRCOption(), m.own)
	m.audioSSRC = ssrcOption(control, service.AudioSSRCOption(), m.audioSSRC)
	if session, err := remote.Session(); err == nil && CheckSpeech(audio) == nil {
		m.speech, m.muted, m.stream.Clip = session, audio.Direction == "sendonly" || audio.Direction == "inactive", m.clipFor(audio)
	}
	if control != nil {
		m.speech.Floor = control.Addr
	}
	if m.muted || !m.speech.Speech.IsValid() {
		m.Talk(false)
	}
	return nil
}

func ssrcOption(control *sdp.Media, name string, fallback uint32) uint32 {
	value, _ := control.Option(name)
	if ssrc, err := strconv.ParseUint(value, 10, 32); err == nil {
		return uint32(ssrc)
	}
	return fallback
}

// locate resolves a stream's host name, and checks its address. The stream may be nil.
func (m *Media) locate(stream *sdp.Media, peer netip.Addr) error {
	if stream == nil {
		return nil
	}
	if stream.Host != "" {
		ctx, cancel := context.WithTimeout(context.Background(), stall)
		defer cancel()
		found, err := net.DefaultResolver.LookupNetIP(ctx, m.host.network("ip"), stream.Host)
		if err != nil {
			return fmt.Errorf("the host in the SDP has no address: %w", err)
		}
		stream.Resolved(found[0].Unmap())
	}
	// From another host, a loopback address would aim the media at our own.
	if addr := stream.Addr.Addr(); !addr.IsGlobalUnicast() && !addr.IsLinkLocalUnicast() && (!addr.IsLoopback() || !peer.IsLoopback()) {
		return fmt.Errorf("the SDP's address %s is not that of a peer", addr)
	}
	return nil
}

// clipFor returns comfort noise if the peer's mode-set rules our speech out (RFC 4867 8.1).
func (m *Media) clipFor(audio *sdp.Media) speech.Clip {
	const comfortNoise = 9
	set, limited := audio.Option("mode-set")
	if !limited || !slices.ContainsFunc(m.clip, func(f speech.Frame) bool {
		return f.Type < comfortNoise && !slices.Contains(strings.Split(set, ","), fmt.Sprint(f.Type))
	}) {
		return m.clip
	}
	m.host.Warn(fmt.Errorf("the peer's mode-set=%.20q lacks the mode of the built-in speech, so it gets comfort noise", set))
	return speech.Clip{{Type: comfortNoise, Bits: make([]byte, 5)}}
}

// Disconnect ends the call's media.
func (m *Media) Disconnect() {
	m.speech, m.audioSSRC = sdp.Session{}, m.own
	m.Talk(false)
}

// PeerControl returns the peer's control port, or the zero value.
func (m *Media) PeerControl() netip.AddrPort { return m.speech.Floor }

// SendControl sends a datagram to the peer's control port.
func (m *Media) SendControl(payload []byte) error {
	to := m.PeerControl()
	if !to.IsValid() {
		return errors.New("there is no call whose SDP names a control port that can be reached")
	}
	if payload = m.host.rewrite(payload); payload == nil {
		return nil
	}
	if err := m.control.send(payload, to); err != nil {
		return err
	}
	m.host.Sent++
	m.host.record(true, m.control.facing(to), to, false, payload, DissectControl(payload)...)
	return nil
}

// OwnSSRC returns the SSRC of our speech, unless the peer has named another.
func (m *Media) OwnSSRC() uint32 { return m.own }

// SpeakAs sets the SSRC of the speech in this call.
func (m *Media) SpeakAs(ssrc uint32) { m.audioSSRC = ssrc }

// Talk starts or stops a stream of AMR-WB frames.
func (m *Media) Talk(on bool) {
	if on && m.speech.Speech.IsValid() && !m.muted {
		m.stream.Start()
	} else {
		m.stream.Stop()
	}
}

func (m *Media) sendSpeech() {
	to := m.speech.Speech
	payload, err := m.stream.Packet(&m.speech)
	if err == nil {
		binary.BigEndian.PutUint32(payload[8:], m.audioSSRC) // its place in the RTP header
		err = m.audio.send(payload, to)
	}
	if err != nil {
		m.stream.Stop()
		m.host.Warn(fmt.Errorf("cannot send speech: %w", err))
		return
	}
	m.host.record(true, m.audio.facing(to), to, false, payload, speech.Dissect(payload))
}
