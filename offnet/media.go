package offnet

import (
	"errors"
	"fmt"
	"net/netip"

	"github.com/pion/rtp"

	"example.com/mcptt/floorarb"
	"example.com/mcptt/floorarb/mcpt"
	"example.com/mcptt/internal/bench/profile"
	"example.com/mcptt/internal/core/fsm"
	"example.com/mcptt/internal/wire/rtcpapp"
	"example.com/mcptt/internal/wire/sdp"
	"example.com/mcptt/internal/wire/speech"
	"example.com/mcptt/pc5"
)

// A mediaPath is where a call's speech and floor control come and go.
type mediaPath struct {
	local, remote sdp.Session // the same, but in a private call

	// Of a private call alone.
	admits func(from netip.Addr) bool
	heard  func() // the peer's speech
}

var errStranger = errors.New("its sender is not the other party of the call")

// media is the media plane of a call: floor control and speech on the ports of
// its SDP. A nil one is closed.
type media struct {
	call   *call
	floor  *floorarb.Participant
	driver fsm.Driver
	stream *speech.Stream

	mediaPath
	stopListening []func() // nil while closed
}

func newMedia(c *call) *media {
	u := c.ue
	config := floorarb.Config{
		UserID: u.profile.UserID, SSRC: u.ssrc, Priority: u.profile.FloorPriority,
		PriorityLevels: u.profile.Groups[0].PriorityLevels, Params: u.profile.Params, Edits: u.config.Edits,
	}
	if c.group != nil {
		config.UserPriorities = c.group.UserPriorities
	} else {
		config.Params = u.profile.Private.Params
	}
	m := &media{call: c, floor: floorarb.New(config)}
	m.driver = fsm.Driver{Loop: u.config.Loop, Trace: u.trace, Instance: c.driver.Instance, Expire: m.floor.Expire, Perform: m.perform}
	m.stream = speech.NewStream(u.config.Loop, u.ssrc, u.random, func() { m.driver.Run(m.floor.Speech()) })
	m.stream.Clip, m.stream.Microphone = u.clip, u.config.Microphone
	return m
}

func (m *media) isOpen() bool { return m != nil && m.stopListening != nil }

func (m *media) floorState() string {
	if m == nil {
		return floorarb.Machine().States[0]
	}
	return m.floor.State()
}

// open listens as the SDP says. If that cannot be done, the call goes on without media.
func (m *media) open() {
	m.close()
	if err := m.listen(); err != nil {
		m.close()
		m.call.tell(Notice{Event: "error", Detail: "the call has no media: " + err.Error()})
	}
}

func (m *media) listen() (err error) {
	if m.mediaPath, err = m.call.owner.path(); err != nil {
		return err
	}
	for _, port := range []struct {
		dst     netip.AddrPort
		receive func(pc5.Packet)
	}{ // by pointer from here on: a packet is large, and a simulation has millions
		{m.local.Floor, func(p pc5.Packet) { m.receiveFloor(&p) }},
		{m.local.Speech, func(p pc5.Packet) { m.receiveSpeech(&p) }},
	} {
		stop, err := m.call.ue.config.Bearer.Listen(port.dst, port.receive)
		if err != nil {
			return err
		}
		m.stopListening = append(m.stopListening, stop)
	}
	return nil
}

func (m *media) start(originator bool) {
	if !m.isOpen() {
		return
	}
	// A private call negotiates queueing, and a group's configuration decides it.
	c, capacity := m.call, 0
	if c.group == nil && m.local.Queueing && m.remote.Queueing || c.group != nil && c.group.Media.Queueing {
		capacity = c.ue.profile.QueueCapacity
	}
	m.floor.SetQueueCapacity(capacity)
	m.driver.Run(m.floor.Start(c.kind, profile.FloorIndicator(c.control.Type()), originator))
}

func (m *media) close() {
	if !m.isOpen() {
		return
	}
	m.driver.Run(m.floor.End())
	for _, stop := range m.stopListening {
		stop()
	}
	m.stopListening = nil
}

// button never refuses: one that does nothing in this state is still pressed.
func (m *media) button(event func(*floorarb.Participant) []fsm.Action) {
	if m.isOpen() {
		m.driver.Run(event(m.floor))
	}
}

func (m *media) admitted(p *pc5.Packet) bool {
	ok := m.admits == nil || m.admits(p.Src.Addr())
	if !ok {
		m.call.ue.discard(*p, errStranger)
	}
	return ok
}

func (m *media) receiveFloor(p *pc5.Packet) {
	if !m.admitted(p) {
		return
	}
	messages, err := mcpt.Decode(p.Payload)
	for _, message := range messages {
		m.driver.Run(m.floor.Receive(message))
	}
	if err != nil {
		m.call.ue.discard(*p, err)
	}
}

func (m *media) receiveSpeech(p *pc5.Packet) {
	t, ssrc, plain := speech.Plain(p.Payload)
	if !plain && rtcpapp.IsRTCP(p.Payload) || !m.admitted(p) {
		return
	}
	if !plain {
		var packet rtp.Packet
		if err := speech.Unmarshal(&packet, p.Payload); err != nil {
			m.call.ue.discard(*p, err)
			return
		}
		t, ssrc = packet.PayloadType, packet.SSRC
	}
	if !m.local.Offers(t) && !m.remote.Offers(t) {
		m.call.ue.discard(*p, fmt.Errorf("payload type %d is not the call's", t))
		return
	}
	if m.heard != nil {
		m.heard()
	}
	m.driver.Run(m.floor.Media(ssrc))
}

func (m *media) perform(a *fsm.Action) {
	switch u := m.call.ue; a.Kind {
	case fsm.Send:
		u.send(m.remote.Floor, a.Message, m.call.control.PPPP().Media)
	case fsm.Tell:
		m.call.tell(*a.Notice)
	case fsm.StartSpeech:
		m.stream.Start()
	case fsm.StopSpeech:
		m.stream.Stop()
	case fsm.SendSpeech:
		packet, err := m.stream.Packet(&m.remote)
		u.sendBytes(m.remote.Speech, packet, err, m.call.control.PPPP().Media)
	}
}
