package peer

import (
	"net/netip"

	"example.com/mcptt/internal/core/fsm"
	"example.com/mcptt/internal/core/loop"
	"example.com/mcptt/internal/core/setting"
	"example.com/mcptt/internal/core/trace"
)

// A Server is the Peer of the on-network cases, at which a client registers.
type Server interface {
	Peer
	// Addr returns where it listens for SIP, over UDP and TCP.
	Addr() netip.AddrPort
	// Sent returns how many SIP and control messages it has sent.
	Sent() int
	// Unattended says that nobody works the client. Its messages may then come
	// before the user steps that should cause them, and are kept for those.
	Unattended()
}

// ServerConfig is what a Server needs.
type ServerConfig struct {
	Loop     *loop.Loop // in real time
	Settings *setting.Set
	Address  string // HOST:PORT; port 0 is any
	Seed     uint64
	Trace    *trace.Source
	Listener Listener
}

// ClientHooks let the bench into the built-in on-network client.
type ClientHooks struct {
	Trace *trace.Source
	// TracePackets adds the packets to the trace. A Server has them already.
	TracePackets bool
	// Received is called for each SIP and control message that is taken in.
	Received func()
	// Edits and Rewrite are for faults. Rewrite changes each SIP and control
	// message that is sent; nil loses it.
	Edits   []fsm.Edit
	Rewrite func([]byte) []byte
}
