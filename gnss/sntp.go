package gnss

import (
	"encoding/binary"
	"net"
	"time"

	"example.com/mcptt/internal/radio/udpaddr"
)

// The header of RFC 4330.
const (
	sntpSize           = 48
	modeActive         = 1
	modePassive        = 2
	modeClient         = 3
	modeServer         = 4
	leapUnsynchronised = 3
)

func (s *Station) serveSNTP(address string) error {
	listener, err := net.ListenPacket("udp", address)
	if err != nil {
		return err
	}
	conn, control := listener.(*net.UDPConn), make([]byte, udpaddr.ControlSize)
	udpaddr.Enable(conn)
	s.onStop(func() { hangUp(conn) })
	s.logf("SNTP on %s", conn.LocalAddr())
	s.workers.Go(func() {
		request := make([]byte, 1<<16) // on Windows, a datagram that is cut short is an error
		for {
			n, controlSize, _, client, err := conn.ReadMsgUDPAddrPort(request, control)
			if err != nil {
				if s.ctx.Err() == nil {
					s.fail("SNTP", err)
				}
				return
			}
			arrival := time.Now()
			if reply := sntpReply(request[:n], s.fixAt(arrival), time.Since(arrival)); reply != nil {
				_ = udpaddr.Send(conn, reply, udpaddr.Destination(control[:controlSize]), client) // a client out of reach is no concern of the others
			}
		}
	})
	return nil
}

// sntpReply answers a client's request, which came at the fix and has been held since. All else gets nil.
func sntpReply(request []byte, f fix, held time.Duration) []byte {
	if len(request) < sntpSize {
		return nil
	}
	version, mode := request[0]>>3&7, request[0]&7
	if mode != modeClient && mode != modeActive || version < 1 || version > 4 {
		return nil
	}
	first, stratum, reference := version<<3|modeServer, byte(1), "GPS\x00"
	if mode == modeActive {
		first = version<<3 | modePassive
	}
	if !f.valid {
		first, stratum, reference = first|leapUnsynchronised<<6, 0, "INIT"
	}
	reply := append([]byte{
		first, stratum, request[2], 0xec, // the client's poll interval, a precision of 2^-20 s
		0, 0, 0, 0, // root delay
		0, 0, 0, 0x42, // root dispersion: 1 ms
	}, reference...)
	reply = appendNTPTime(reply, f.utc.Truncate(time.Second))
	reply = append(reply, request[40:48]...)
	return appendNTPTime(appendNTPTime(reply, f.utc), f.utc.Add(held))
}

// appendNTPTime lets the seconds wrap, as they do in 2036.
func appendNTPTime(b []byte, t time.Time) []byte {
	b = binary.BigEndian.AppendUint32(b, uint32(t.Unix()+ntpEpoch))
	return binary.BigEndian.AppendUint32(b, uint32(uint64(t.Nanosecond())<<32/uint64(time.Second)))
}
