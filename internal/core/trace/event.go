// Package trace holds the typed events of a run. Every output is a view of them.
package trace

import (
	"encoding/hex"
	"encoding/json"
	"fmt"
	"math"
	"net/netip"
	"strconv"
	"time"
)

// Format is the version of the stored trace: one Event a line, as JSON.
const Format = 1

// An Event is one thing that happened. Exactly one of its pointers is set.
type Event struct {
	At    Seconds   `json:"at"`   // monotonic, since the run began
	Time  time.Time `json:"time"` // the bench's UTC
	Party string    `json:"party,omitempty"`

	Begin   *Begin      `json:"begin,omitempty"`
	Packet  *Packet     `json:"packet,omitempty"`
	Frame   *Frame      `json:"frame,omitempty"`
	State   *Transition `json:"state,omitempty"`
	Timer   *Timer      `json:"timer,omitempty"`
	User    *UserAction `json:"user,omitempty"`
	Notice  *Notice     `json:"notice,omitempty"`
	Log     *Log        `json:"log,omitempty"`
	Step    *Step       `json:"step,omitempty"`
	Finding *Finding    `json:"finding,omitempty"`
	End     *Result     `json:"end,omitempty"`
}

// Begin opens a trace with what is needed to audit and repeat the run.
type Begin struct {
	Format     int       `json:"format"`
	Version    string    `json:"version"`
	Command    string    `json:"command,omitempty"`
	Case       string    `json:"case,omitempty"`
	Title      string    `json:"title,omitempty"`
	Source     string    `json:"source,omitempty"`
	StepsAre   string    `json:"steps_are,omitempty"`
	Capture    string    `json:"capture,omitempty"` // the file that is checked or replayed
	Bearer     string    `json:"bearer"`
	Device     string    `json:"device"`
	Virtual    bool      `json:"virtual"`
	TimeSource string    `json:"time_source"`
	Seed       uint64    `json:"seed"`
	Settings   []Setting `json:"settings"`
	Date       time.Time `json:"date,omitzero"` // by the host's clock, which the bench's need not follow
}

// A Setting is a value in force and where it came from.
type Setting struct {
	Key    string `json:"key"`
	Value  string `json:"value"`
	Origin string `json:"origin"`
}

// A Packet is a UDP datagram, or one message of a TCP stream. The event's party is its sender.
type Packet struct {
	Frame     int            `json:"frame,omitempty"` // its number in the capture that it was read from
	Src       netip.AddrPort `json:"src"`
	Dst       netip.AddrPort `json:"dst"`
	TTL       uint8          `json:"ttl"`
	NoTTL     bool           `json:"no_ttl,omitempty"` // the capture that it was read from has none
	TCP       bool           `json:"tcp,omitempty"`
	PPPP      uint8          `json:"pppp,omitempty"`      // the ProSe per-packet priority, where the sender is ours and gave one
	Discovery bool           `json:"discovery,omitempty"` // a PC5_DISCOVERY message, which has no addresses
	Messages  []Message      `json:"messages"`
	Bytes     Bytes          `json:"bytes"` // as on the wire
	// Protection is set for SRTP and SRTCP, and Plain too if the packet was opened.
	Protection string `json:"protection,omitempty"`
	Plain      Bytes  `json:"plain,omitempty"`
}

// Octets returns the plain octets where they are known, and else those of the wire.
func (p *Packet) Octets() []byte {
	if p.Plain != nil {
		return p.Plain
	}
	return p.Bytes
}

// A Frame is a sidelink MAC PDU to or from an SDR. The packets in it have
// events of their own.
type Frame struct {
	Sent     bool  `json:"sent"`
	DFN      int   `json:"dfn"`
	Subframe int   `json:"subframe"`
	Bytes    Bytes `json:"bytes"`
}

// A Message is what a packet, or a part of it, decodes to.
type Message struct {
	Protocol string          `json:"protocol,omitempty"`
	Name     string          `json:"message,omitempty"`
	Fields   json.RawMessage `json:"fields,omitempty"`
	Error    string          `json:"error,omitempty"`
}

// A Transition is a row that a machine took. From and To may be the same.
type Transition struct {
	Machine  string `json:"machine"`
	Instance string `json:"instance,omitempty"`
	From     string `json:"from"`
	To       string `json:"to"`
	On       string `json:"on"`
	Guard    string `json:"guard,omitempty"`
	Clause   string `json:"clause,omitempty"`
	Row      int    `json:"row"` // from 1; 0 for a row that a fault put in
}

// What can happen to a timer.
const (
	TimerStarted = "started"
	TimerStopped = "stopped"
	TimerExpired = "expired"
)

// A Timer is a protocol timer's start, stop or expiry.
type Timer struct {
	Name     string  `json:"name"`
	Instance string  `json:"instance,omitempty"`
	What     string  `json:"what"`
	For      Seconds `json:"for,omitempty"`
}

// A UserAction is a command to a device, or with Reply set its answer.
type UserAction struct {
	Command string `json:"command"`
	Reply   string `json:"reply,omitempty"`
}

// A Notice is something that a device tells its user.
type Notice struct {
	Event    string `json:"event"`
	Group    string `json:"group,omitempty"`
	User     string `json:"user,omitempty"`
	CallType string `json:"call_type,omitempty"`
	Detail   string `json:"detail,omitempty"`
}

// A Log is a line of free text.
type Log struct {
	Text string `json:"text"`
}

// Seconds is a duration that JSON shows as a number of seconds.
type Seconds time.Duration

// MarshalJSON implements json.Marshaler.
func (s Seconds) MarshalJSON() ([]byte, error) {
	return strconv.AppendFloat(nil, float64(s)/float64(time.Second), 'f', -1, 64), nil
}

// UnmarshalJSON implements json.Unmarshaler.
func (s *Seconds) UnmarshalJSON(b []byte) error {
	// ParseDuration is exact, but other programs write 0.00001 as 1e-05.
	if d, err := time.ParseDuration(string(b) + "s"); err == nil {
		*s = Seconds(d)
		return nil
	}
	f, err := strconv.ParseFloat(string(b), 64)
	if f *= float64(time.Second); err != nil || math.Abs(f) >= math.MaxInt64 {
		return fmt.Errorf("%.20s is not a number of seconds", b)
	}
	*s = Seconds(math.Round(f))
	return nil
}

// Bytes are octets that JSON shows in hexadecimal.
type Bytes []byte

// MarshalText implements encoding.TextMarshaler.
func (b Bytes) MarshalText() ([]byte, error) { return hex.AppendEncode(nil, b), nil }

// UnmarshalText implements encoding.TextUnmarshaler.
func (b *Bytes) UnmarshalText(digits []byte) (err error) {
	*b, err = hex.AppendDecode(nil, digits)
	return err
}
