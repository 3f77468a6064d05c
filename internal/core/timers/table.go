// Package timers is the one table of timers and counters. Settings, help text
// and the manual come from it.
package timers

import "time"

// A Timer is one of the standard's timers.
type Timer uint8

// The timers of TS 24.379 annex B.3, TS 24.380 clause 11.1 and TS 24.581. The
// last reuses the numbers of TS 24.380, so its timers have a V here.
const (
	TFG1 Timer = iota
	TFG2
	TFG3
	TFG4
	TFG5
	TFG6
	TFG11
	TFG12
	TFG13
	TFG14
	TFB1
	TFB2
	TFB3
	TFP1
	TFP2
	TFP3
	TFP4
	TFP5
	TFP6
	TFP7
	TFP8
	TFP9
	TFE1
	TFE2
	T201
	T203
	T204
	T205
	T206
	T207
	T230
	T233
	T100
	T101
	T103
	T104
	T132
	TV100
	TV101
	TV102
	NumTimers
)

// TimerInfo is a timer's row in the table.
type TimerInfo struct {
	Name, Purpose string
	Default       time.Duration
	Max           time.Duration // the standard's; 0 where it has none
	Formula       string        // set for a timer that is calculated, not configured
	Clause        string        // gives the default or the formula of an off-network timer
}

const ms, s = time.Millisecond, time.Second

// A maximum is that of the timer's clause or, where that has none, the end of
// the range in TS 24.484 7.2.2.6 or TS 24.483. TFP5 alone has no default in the standard.
var timerTable = [NumTimers]TimerInfo{
	TFG1:  {Name: "TFG1", Purpose: "wait for a call announcement", Default: 150 * ms, Max: 65535 * ms, Clause: "TS 24.379 B.3.1.1"},
	TFG2:  {Name: "TFG2", Purpose: "call announcement", Formula: "group.refresh-interval x (2/3 to 4/3), or 0 to 1/12 s after a probe", Clause: "TS 24.379 B.3.1.1"},
	TFG3:  {Name: "TFG3", Purpose: "call probe retransmission", Default: 40 * ms, Max: 65535 * ms, Clause: "TS 24.379 B.3.1.1"},
	TFG4:  {Name: "TFG4", Purpose: "wait for the user", Default: 30 * s, Max: 60 * s, Clause: "TS 24.379 B.3.1.1"},
	TFG5:  {Name: "TFG5", Purpose: "ignore a call that was left or refused", Default: 30 * s, Max: 255 * s, Clause: "TS 24.379 B.3.1.1"},
	TFG6:  {Name: "TFG6", Purpose: "maximum call duration", Formula: "group.max-duration less the age of the call", Clause: "TS 24.379 B.3.1.1"},
	TFG11: {Name: "TFG11", Purpose: "emergency end retransmission", Default: 1 * s, Max: 65535 * ms, Clause: "TS 24.379 B.3.1.2"},
	TFG12: {Name: "TFG12", Purpose: "imminent peril end retransmission", Default: 1 * s, Max: 65535 * ms, Clause: "TS 24.379 B.3.1.2"},
	TFG13: {Name: "TFG13", Purpose: "implicit end of an emergency", Formula: "group.emergency-cancel less the time since the last call type change", Clause: "TS 24.379 B.3.1.2"},
	TFG14: {Name: "TFG14", Purpose: "implicit end of an imminent peril", Formula: "group.imminent-peril-cancel less the time since the last call type change", Clause: "TS 24.379 B.3.1.2"},
	TFB1:  {Name: "TFB1", Purpose: "maximum broadcast duration", Default: 300 * s, Max: 600 * s, Clause: "TS 24.379 B.3.3"},
	TFB2:  {Name: "TFB2", Purpose: "broadcast retransmission", Default: 3 * s, Max: 10 * s, Clause: "TS 24.379 B.3.3"},
	TFB3:  {Name: "TFB3", Purpose: "wait for the user to answer a broadcast", Default: 30 * s, Max: 60 * s, Clause: "TS 24.379 B.3.3"},
	TFP1:  {Name: "TFP1", Purpose: "private call request retransmission", Default: 40 * ms, Max: 65535 * ms, Clause: "TS 24.379 B.3.2"},
	TFP2:  {Name: "TFP2", Purpose: "wait for the user to answer a private call", Default: 30 * s, Max: 60 * s, Clause: "TS 24.379 B.3.2"},
	TFP3:  {Name: "TFP3", Purpose: "private call release retransmission", Default: 40 * ms, Max: 65535 * ms, Clause: "TS 24.379 B.3.2"},
	TFP4:  {Name: "TFP4", Purpose: "private call accept retransmission", Default: 40 * ms, Max: 65535 * ms, Clause: "TS 24.379 B.3.2"},
	TFP5:  {Name: "TFP5", Purpose: "maximum private call duration", Default: 255 * s, Max: 65535 * s, Clause: "TS 24.379 B.3.2"},
	TFP6:  {Name: "TFP6", Purpose: "private emergency cancel retransmission", Default: 40 * ms, Max: 65535 * ms, Clause: "TS 24.379 B.3.2"},
	TFP7:  {Name: "TFP7", Purpose: "ignore the identifier of an ended private call", Default: 1 * s, Max: 255 * s, Clause: "TS 24.379 B.3.2"},
	TFP8:  {Name: "TFP8", Purpose: "implicit end of a private emergency", Default: 180 * s, Max: 65535 * s, Clause: "TS 24.379 B.3.2"},
	TFP9:  {Name: "TFP9", Purpose: "the caller's wait for a manual answer", Default: 30 * s, Max: 60 * s, Clause: "TS 24.379 B.3.2"},
	TFE1:  {Name: "TFE1", Purpose: "life of a received emergency alert", Default: 30 * s, Max: 60 * s, Clause: "TS 24.379 B.3.4"},
	TFE2:  {Name: "TFE2", Purpose: "emergency alert retransmission", Default: 5 * s, Max: 10 * s, Clause: "TS 24.379 B.3.4"},
	T201:  {Name: "T201", Purpose: "Floor Request retransmission", Default: 40 * ms, Max: 65535 * ms, Clause: "TS 24.380 11.1.2"},
	T203:  {Name: "T203", Purpose: "end of RTP media", Default: 4 * s, Max: 6 * s, Clause: "TS 24.380 11.1.2"},
	T204:  {Name: "T204", Purpose: "Floor Queue Position Request retransmission", Default: 80 * ms, Max: 255 * s, Clause: "TS 24.380 11.1.2"},
	T205:  {Name: "T205", Purpose: "Floor Granted retransmission", Default: 80 * ms, Max: 255 * s, Clause: "TS 24.380 11.1.2"},
	T206:  {Name: "T206", Purpose: "talk time until the warning", Default: 27 * s, Max: 65535 * s, Clause: "TS 24.380 11.1.2"},
	T207:  {Name: "T207", Purpose: "talk time after the warning", Default: 3 * s, Max: 255 * s, Clause: "TS 24.380 11.1.2"},
	T230:  {Name: "T230", Purpose: "floor inactivity", Default: 600 * s, Max: 65535 * s, Clause: "TS 24.380 11.1.2"},
	T233:  {Name: "T233", Purpose: "wait for the user after a grant from the queue", Default: 3 * s, Max: 5 * s, Clause: "TS 24.380 11.1.2"},
	T100:  {Name: "T100", Purpose: "on-network Floor Release retransmission", Default: 1 * s},
	T101:  {Name: "T101", Purpose: "on-network Floor Request retransmission", Default: 1 * s},
	T103:  {Name: "T103", Purpose: "on-network end of RTP media", Default: 4 * s},
	T104:  {Name: "T104", Purpose: "on-network Floor Queue Position Request retransmission", Default: 1 * s},
	T132:  {Name: "T132", Purpose: "on-network wait for the user after a grant from the queue", Default: 2 * s},
	TV100: {Name: "TV100", Purpose: "Transmission Request retransmission (MCVideo's T100)", Default: 1 * s},
	TV101: {Name: "TV101", Purpose: "Transmission End Request retransmission (MCVideo's T101)", Default: 1 * s},
	TV102: {Name: "TV102", Purpose: "Queue Position Request retransmission (MCVideo's T102)", Default: 1 * s},
}

// A Counter is one of the standard's counters. It counts the first
// transmission too, so its limit is the number of copies sent.
type Counter uint8

// The counters of TS 24.379 annex C.2, TS 24.380 clause 11.2 and TS 24.581.
const (
	CFG11 Counter = iota
	CFG12
	CFP1
	CFP3
	CFP4
	CFP6
	C201
	C204
	C205
	C100
	C101
	C104
	CV100
	CV101
	CV102
	NumCounters
)

// CounterInfo is a counter's row in the table.
type CounterInfo struct {
	Name, Purpose string
	Default       int
}

var counterTable = [NumCounters]CounterInfo{
	CFG11: {"CFG11", "copies of GROUP CALL EMERGENCY END", 5},
	CFG12: {"CFG12", "copies of GROUP CALL IMMINENT PERIL END", 5},
	CFP1:  {"CFP1", "copies of PRIVATE CALL SETUP REQUEST", 3},
	CFP3:  {"CFP3", "copies of PRIVATE CALL RELEASE", 3},
	CFP4:  {"CFP4", "copies of PRIVATE CALL ACCEPT", 3},
	CFP6:  {"CFP6", "copies of PRIVATE EMERGENCY CALL CANCEL", 3},
	C201:  {"C201", "Floor Requests before the floor is taken", 3},
	C204:  {"C204", "copies of Floor Queue Position Request", 3},
	C205:  {"C205", "copies of Floor Granted", 4},
	C100:  {"C100", "on-network copies of Floor Release", 3},
	C101:  {"C101", "on-network copies of Floor Request", 3},
	C104:  {"C104", "on-network copies of Floor Queue Position Request", 3},
	CV100: {"CV100", "copies of Transmission Request (MCVideo's C100)", 3},
	CV101: {"CV101", "copies of Transmission End Request (MCVideo's C101)", 3},
	CV102: {"CV102", "copies of Queue Position Request (MCVideo's C102)", 3},
}

// Info returns the timer's row.
func (t Timer) Info() TimerInfo { return timerTable[t] }

func (t Timer) String() string { return timerTable[t].Name }

// Info returns the counter's row.
func (c Counter) Info() CounterInfo { return counterTable[c] }

func (c Counter) String() string { return counterTable[c].Name }
