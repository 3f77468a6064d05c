package sipua

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"net/netip"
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
	version               uint64 // of our last SDP
	stream                *speech.Stream
	speech                sdp.Session // the peer's
}

// OpenMedia opens the ports. That of control may be 0, for any.
func OpenMedia(host *Host, controlPort uint16, random *rand.Rand, handler MediaHandler) (m *Media, err error) {
	m = &Media{host: host, own: random.Uint32()}
	m.SSRC, m.stream = m.own, speech.NewStream(host.Loop, m.own, random, m.sendSpeech)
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
	m.version++
	return &sdp.Description{Origin: m.host.Facing(peer.Addr()), Version: m.version, MaxPTime: 240}
}

// Offer returns an SDP offer whose control stream has the options.
func (m *Media) Offer(service mcsip.Service, peer netip.AddrPort, options ...string) *sdp.Description {
	const encoding, modeChange = sdp.AMRWB + "/16000/1", "mode-change-capability=2"
	offer := m.describe(peer)
	offer.Media = []sdp.Media{{
		Kind: sdp.Audio, Proto: "RTP/AVP", Addr: m.audio.facing(peer), Title: title(service, sdp.Audio),
		// Wireshark reads only the first as it is; some clients know only the second.
		Format: "99", Encoding: encoding, Options: []string{modeChange, octetAligned},
		Fallback: &sdp.Media{Format: "98", Encoding: encoding, Options: []string{modeChange}},
	}}
	if service == mcsip.MCVideo {
		offer.Media = append(offer.Media, sdp.Media{
			Kind: sdp.Video, Proto: "RTP/AVP", Addr: m.video.facing(peer), Title: title(service, sdp.Video),
			Format: "100", Encoding: "H264/90000", Options: []string{"packetization-mode=1"},
		})
	}
	offer.Media = append(offer.Media, sdp.Media{Kind: sdp.Application, Proto: "udp", Addr: m.control.facing(peer), Format: service.Control(), Options: options})
	return offer
}

func title(service mcsip.Service, kind string) string {
	if service == mcsip.MCVideo {
		return kind + " component of MCVideo"
	}
	return "speech"
}

// SSRCOption returns the option that tells the peer which SSRC to use.
func (m *Media) SSRCOption(service mcsip.Service) string {
	return fmt.Sprintf("%s=%d", service.SSRCOption(), ^m.own)
}

// Answer returns the answer to an offer. Of its control options, it echoes those named.
func (m *Media) Answer(service mcsip.Service, peer netip.AddrPort, offer *sdp.Description, echo ...string) *sdp.Description {
	answer := m.describe(peer)
	for i := range offer.Media {
		offered := &offer.Media[i]
		stream := sdp.Media{Kind: offered.Kind, Proto: offered.Proto, Format: offered.Format}
		switch offered {
		case offer.Stream(sdp.Audio):
			stream = *offered
			stream.Addr, stream.Title = m.audio.facing(peer), title(service, stream.Kind)
		case offer.Stream(sdp.Video):
			if service == mcsip.MCVideo {
				stream = *offered
				stream.Addr, stream.Title = m.video.facing(peer), title(service, stream.Kind)
			}
		case offer.Stream(sdp.Application):
			stream.Addr = m.control.facing(peer)
			for _, option := range offered.Options {
				if name, _, _ := strings.Cut(option, "="); mcsip.Contains(echo, name) {
					stream.Options = append(stream.Options, option)
				} else if name == service.SSRCOption() {
					stream.Options = append(stream.Options, m.SSRCOption(service))
				}
			}
		}
		answer.Media = append(answer.Media, stream)
	}
	return answer
}

// Connect takes the peer's ports from its SDP.
func (m *Media) Connect(service mcsip.Service, remote *sdp.Description) {
	m.speech, m.SSRC = sdp.Session{}, m.own
	if session, err := remote.Session(); err == nil && session.Codec == sdp.AMRWB {
		m.speech = session
	}
	if control := remote.Stream(sdp.Application); control != nil {
		m.speech.Floor = control.Addr
		value, _ := control.Option(service.SSRCOption())
		if ssrc, err := strconv.ParseUint(value, 10, 32); err == nil {
			m.SSRC = uint32(ssrc)
		}
	}
}

// Disconnect ends the call's media.
func (m *Media) Disconnect() {
	m.speech = sdp.Session{}
	m.Talk(false)
}

// PeerControl returns the peer's control port, or the zero value.
func (m *Media) PeerControl() netip.AddrPort { return m.speech.Floor }

// SendControl sends a datagram to the peer's control port.
func (m *Media) SendControl(payload []byte) error {
	to := m.PeerControl()
	if !to.IsValid() {
		return errors.New("there is no call whose SDP names a control port at the peer's address")
	}
	if payload = m.host.rewrite(payload); payload == nil {
		return nil
	}
	if _, err := m.control.WriteToUDPAddrPort(payload, to); err != nil {
		return err
	}
	m.host.Sent++
	m.host.record(true, m.control.facing(to), to, false, payload, DissectControl(payload)...)
	return nil
}

// Talk starts or stops a stream of AMR-WB frames.
func (m *Media) Talk(on bool) {
	if on && m.speech.Speech.IsValid() {
		m.stream.Start()
	} else {
		m.stream.Stop()
	}
}

func (m *Media) sendSpeech() {
	to := m.speech.Speech
	payload, err := m.stream.Packet(&m.speech)
	if err == nil {
		_, err = m.audio.WriteToUDPAddrPort(payload, to)
	}
	if err != nil {
		m.stream.Stop()
		m.host.Warn(fmt.Errorf("cannot send speech: %w", err))
		return
	}
	m.host.record(true, m.audio.facing(to), to, false, payload, speech.Dissect(payload))
}
