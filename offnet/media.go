package offnet

import (
	"fmt"
	"net/netip"

	"github.com/pion/rtp"

	"example.com/mcptt/floorarb"
	"example.com/mcptt/floorarb/mcpt"
	"example.com/mcptt/internal/adapter"
	"example.com/mcptt/internal/fsm"
	"example.com/mcptt/internal/profile"
	"example.com/mcptt/internal/rtcpapp"
	"example.com/mcptt/internal/sdp"
	"example.com/mcptt/internal/speech"
	"example.com/mcptt/offnet/monp"
	"example.com/mcptt/pc5"
)

// media is the media plane of a call: floor control and speech on the ports of its SDP.
type media struct {
	ue     *UE
	group  *profile.Group
	floor  *floorarb.Participant
	driver fsm.Driver
	stream *speech.Stream

	session       sdp.Session
	stopListening []func() // nil while closed
	packet        rtp.Packet
}

func newMedia(u *UE, group *profile.Group) *media {
	config := floorarb.Config{
		UserID: u.profile.UserID, SSRC: u.ssrc, Priority: u.profile.FloorPriority,
		PriorityLevels: group.PriorityLevels, UserPriorities: group.UserPriorities,
		Params: u.profile.Params, Edits: u.config.Edits,
	}
	if group.Media.Queueing {
		config.QueueCapacity = u.profile.QueueCapacity
	}
	m := &media{ue: u, group: group, floor: floorarb.New(config)}
	m.driver = fsm.Driver{Loop: u.config.Loop, Trace: u.trace, Instance: group.ID, Expire: m.floor.Expire, Perform: m.perform}
	m.stream = speech.NewStream(u.config.Loop, u.ssrc, u.random, func() { m.driver.Run(m.floor.Speech()) })
	return m
}

// open listens as the SDP says. If that cannot be done, the call goes on without media.
func (m *media) open(description string) {
	m.close()
	if err := m.listen(description); err != nil {
		m.close()
		m.tell(&Notice{Event: "error", Detail: "the call has no media: " + err.Error()})
	}
}

func (m *media) listen(description string) (err error) {
	if m.session, err = m.group.ParseMedia(description); err != nil {
		return err
	}
	for _, port := range []struct {
		dst     netip.AddrPort
		receive func(pc5.Packet)
	}{{m.session.Floor, m.receiveFloor}, {m.session.Speech, m.receiveSpeech}} {
		stop, err := m.ue.config.Bearer.Listen(port.dst, port.receive)
		if err != nil {
			return err
		}
		m.stopListening = append(m.stopListening, stop)
	}
	return nil
}

func (m *media) start(kind floorarb.CallKind, t monp.CallType, originator bool) {
	if m.stopListening != nil {
		m.driver.Run(m.floor.Start(kind, profile.FloorIndicator(t), originator))
	}
}

func (m *media) close() {
	m.driver.Run(m.floor.End())
	for _, stop := range m.stopListening {
		stop()
	}
	m.stopListening = nil
}

func (m *media) receiveFloor(p pc5.Packet) {
	messages, err := mcpt.Decode(p.Payload)
	for _, message := range messages {
		m.driver.Run(m.floor.Receive(message))
	}
	if err != nil {
		m.ue.discard(p, err)
	}
}

func (m *media) receiveSpeech(p pc5.Packet) {
	if rtcpapp.IsRTCP(p.Payload) {
		return
	}
	if err := speech.Unmarshal(&m.packet, p.Payload); err != nil {
		m.ue.discard(p, err)
	} else if m.packet.PayloadType != m.session.PayloadType {
		m.ue.discard(p, fmt.Errorf("payload type %d is not the call's", m.packet.PayloadType))
	} else {
		m.driver.Run(m.floor.Media(m.packet.SSRC))
	}
}

func (m *media) perform(a *fsm.Action) {
	switch a.Kind {
	case fsm.Send:
		m.ue.send(m.session.Floor, a.Message)
	case fsm.Tell:
		m.tell(a.Notice)
	case fsm.StartSpeech:
		m.stream.Start()
	case fsm.StopSpeech:
		m.stream.Stop()
	case fsm.SendSpeech:
		packet, err := m.stream.Packet(&m.session)
		m.ue.sendBytes(m.session.Speech, packet, err)
	}
}

func (m *media) tell(n *Notice) {
	n.Group = m.group.ID
	m.ue.tell(*n)
}

// do never refuses a button: one that does nothing in this state is still pressed.
func (m *media) do(c Command) error {
	switch c.Do {
	case adapter.PTTPress:
		if m.stopListening == nil {
			m.tell(&Notice{Event: "floor-denied", Detail: "there is no call"})
		}
		m.driver.Run(m.floor.Press())
	case adapter.PTTRelease:
		m.driver.Run(m.floor.Release())
	case adapter.QueuePosition:
		m.driver.Run(m.floor.AskPosition())
	case adapter.Withdraw:
		m.driver.Run(m.floor.Withdraw())
	default:
		return adapter.ErrUnsupported
	}
	return nil
}
