package sim

import (
	"encoding/json"
	"maps"
	"slices"
	"time"

	"example.com/mcptt/internal/core/trace"
)

// maxFindings is how many violations a result lists. Of each fault of the
// standard it lists the first. All are counted.
const maxFindings = 10

// A Result is what a simulation measured. It depends on settings and seed alone.
type Result struct {
	Sent       uint64 `json:"sent"`      // datagrams
	Delivered  uint64 `json:"delivered"` // datagrams, once for each receiver
	Violations int    `json:"violations"`

	Seed     uint64        `json:"seed"`
	Seeds    int           `json:"seeds"` // pooled, from Seed on
	Groups   int           `json:"groups"`
	UEs      int           `json:"ues"` // in each group
	Duration trace.Seconds `json:"duration"`
	// Point holds the settings that a sweep varies.
	Point map[string]string `json:"point,omitempty"`

	Requests Requests `json:"requests"`
	// AccessTime runs from the press to the permission to talk, of requests that
	// were not queued; QueueTime likewise of those that were.
	AccessTime Distribution `json:"access_time"`
	QueueTime  Distribution `json:"queue_time"`
	// MouthToEar runs from the start of a talk burst to the first frame that each
	// listener plays, and includes the 20 ms that the frame takes to speak.
	MouthToEar Distribution  `json:"mouth_to_ear"`
	TalkTime   trace.Seconds `json:"talk_time"`   // with one talker or more
	TwoTalkers trace.Seconds `json:"two_talkers"` // or more

	// StandardFaults counts, by name, what goes wrong although every UE follows the standard.
	StandardFaults map[string]int `json:"standard_faults"`
	Findings       []Finding      `json:"findings,omitempty"`
}

// Requests counts floor requests. Each is granted, denied or abandoned in the
// end, and may be queued before.
type Requests struct {
	Made      int `json:"made"`
	Granted   int `json:"granted"`
	Denied    int `json:"denied"`
	Abandoned int `json:"abandoned"`
	Queued    int `json:"queued"`
}

// A Finding is a violation, or an instance of a fault of the standard's.
type Finding struct {
	Rule     string        `json:"rule"`
	Standard bool          `json:"standard,omitempty"`
	Reason   string        `json:"reason"`
	Seed     uint64        `json:"seed"`
	Group    int           `json:"group"`
	At       trace.Seconds `json:"at"`
	Command  string        `json:"command,omitempty"` // that repeats it
}

func (r *Result) note(f Finding) {
	listed := 0
	for _, other := range r.Findings {
		if other.Standard == f.Standard && (!f.Standard || other.Rule == f.Rule) {
			listed++
		}
	}
	if listed == 0 || !f.Standard && listed < maxFindings {
		r.Findings = append(r.Findings, f)
	}
}

func (r *Result) add(g *Result) {
	r.Sent, r.Delivered, r.Violations = r.Sent+g.Sent, r.Delivered+g.Delivered, r.Violations+g.Violations
	a, b := r.Requests, g.Requests
	r.Requests = Requests{a.Made + b.Made, a.Granted + b.Granted, a.Denied + b.Denied, a.Abandoned + b.Abandoned, a.Queued + b.Queued}
	r.AccessTime.merge(g.AccessTime)
	r.QueueTime.merge(g.QueueTime)
	r.MouthToEar.merge(g.MouthToEar)
	r.TalkTime, r.TwoTalkers = r.TalkTime+g.TalkTime, r.TwoTalkers+g.TwoTalkers
	for name, n := range g.StandardFaults {
		r.StandardFaults[name] += n
	}
	for _, f := range g.Findings {
		r.note(f)
	}
}

// A Distribution holds times, to the millisecond.
type Distribution struct {
	counts map[int64]int // by milliseconds
	total  int
}

// A Bin counts the times from From up to, but not including, To, in milliseconds.
type Bin struct {
	From  int64 `json:"from_ms"`
	To    int64 `json:"to_ms"`
	Count int   `json:"count"`
}

func (d *Distribution) add(t time.Duration) { d.count(t.Round(time.Millisecond).Milliseconds(), 1) }

func (d *Distribution) count(ms int64, n int) {
	if d.counts == nil {
		d.counts = map[int64]int{}
	}
	d.counts[ms] += n
	d.total += n
}

func (d *Distribution) merge(other Distribution) {
	for ms, n := range other.counts {
		d.count(ms, n)
	}
}

// Count returns how many times were measured.
func (d Distribution) Count() int { return d.total }

// Percentile returns the least time, in milliseconds, that so many percent do
// not exceed. It is 0 if nothing was measured.
func (d Distribution) Percentile(percent int) int64 {
	seen := 0
	for _, ms := range slices.Sorted(maps.Keys(d.counts)) {
		if seen += d.counts[ms]; 100*seen >= percent*d.total {
			return ms
		}
	}
	return 0
}

// Histogram returns bins from the least time to the greatest. They widen with
// the time, so that one picture shows both the bulk and the tail.
func (d Distribution) Histogram() []Bin {
	bins := []Bin{}
	next := func(edge int64) int64 {
		for _, band := range [][2]int64{{100, 10}, {200, 20}, {300, 50}, {500, 100}, {1000, 500}, {5000, 1000}} {
			if edge < band[0] {
				return edge + band[1]
			}
		}
		return 2 * edge
	}
	bin := Bin{To: next(0)}
	for _, ms := range slices.Sorted(maps.Keys(d.counts)) {
		for ; ms >= bin.To; bin = (Bin{From: bin.To, To: next(bin.To)}) {
			if bin.Count > 0 || len(bins) > 0 {
				bins = append(bins, bin)
			}
		}
		bin.Count += d.counts[ms]
	}
	if bin.Count > 0 {
		bins = append(bins, bin)
	}
	return bins
}

// MarshalJSON gives the count, the percentiles and the histogram. Without a
// measurement there are no percentiles.
func (d Distribution) MarshalJSON() ([]byte, error) {
	at := func(percent int) *int64 {
		if d.total == 0 {
			return nil
		}
		return new(d.Percentile(percent))
	}
	return json.Marshal(struct {
		Count     int    `json:"count"`
		Median    *int64 `json:"median_ms"`
		P95       *int64 `json:"p95_ms"`
		P99       *int64 `json:"p99_ms"`
		Max       *int64 `json:"max_ms"`
		Histogram []Bin  `json:"histogram"`
	}{d.total, at(50), at(95), at(99), at(100), d.Histogram()})
}
