package report

import (
	"encoding/csv"
	"fmt"
	"io"
	"maps"
	"slices"
	"strconv"
	"strings"
	"time"

	"example.com/mcptt/cmd/offnet/internal/sim"
	"example.com/mcptt/internal/core/text"
)

// SimText prints one simulation in full, or a sweep with a line for each point.
// The findings come last.
func SimText(p *Printer, results []*sim.Result) {
	if len(results) == 1 {
		simDetail(p, results[0])
	} else {
		simSweep(p, results)
	}
	SimFindings(p, results)
}

// SimFindings prints the findings with the commands that repeat them, the violations last.
func SimFindings(p *Printer, results []*sim.Result) {
	for _, standard := range []bool{true, false} {
		for _, r := range results {
			simFindings(p, r, standard)
		}
	}
}

func simDetail(p *Printer, r *sim.Result) {
	seeds := fmt.Sprint("seed ", r.Seed)
	if r.Seeds > 1 {
		seeds = fmt.Sprintf("seeds %d to %d", r.Seed, r.Seed+uint64(r.Seeds)-1)
	}
	p.Linef("%d x %d UEs for %s, %s", r.Groups, r.UEs, text.Duration(time.Duration(r.Duration)), seeds)
	p.Linef("")
	q := r.Requests
	share := func(n int) string { return fmt.Sprintf("%d (%s %%)", n, simShare(float64(n), float64(q.Made))) }
	p.Columns([][]string{
		{"Datagrams", fmt.Sprintf("%d sent, %d delivered", r.Sent, r.Delivered)},
		{"Floor requests", fmt.Sprintf("%d: granted %s, denied %s, abandoned %s; queued first %s", q.Made, share(q.Granted), share(q.Denied), share(q.Abandoned), share(q.Queued))},
		{"Talk time", fmt.Sprintf("%s s, with two talkers %s s (%s %%)", seconds(r.TalkTime), seconds(r.TwoTalkers), simShare(float64(r.TwoTalkers), float64(r.TalkTime)))},
		{"Violations", strconv.Itoa(r.Violations)},
	})
	p.Linef("")
	rows := [][]string{{"In ms", "Count", "Median", "95 %", "99 %", "Longest"}}
	measures := []struct {
		name string
		sim.Distribution
	}{{"Access time", r.AccessTime}, {"Mouth-to-ear delay", r.MouthToEar}, {"Time in the queue", r.QueueTime}}
	for _, m := range measures {
		rows = append(rows, append([]string{m.name, strconv.Itoa(m.Count())}, simPercentiles(m.Distribution, "-", 50, 95, 99, 100)...))
	}
	p.Columns(rows)
	for _, m := range measures[:2] {
		simHistogram(p, m.name, m.Histogram())
	}
}

func simHistogram(p *Printer, name string, bins []sim.Bin) {
	if len(bins) == 0 {
		return
	}
	const width = 50
	most := slices.MaxFunc(bins, func(a, b sim.Bin) int { return a.Count - b.Count }).Count
	p.Linef("")
	p.Linef("%s, ms", name)
	for _, b := range bins {
		p.Linef("%6d to %-6d %8d %s", b.From, b.To-1, b.Count, strings.Repeat("#", (b.Count*width+most-1)/most))
	}
}

func simSweep(p *Printer, results []*sim.Result) {
	keys := slices.Sorted(maps.Keys(results[0].Point))
	rows := [][]string{slices.Concat(keys, []string{"Requests", "Granted %", "Denied %", "Queued %", "Access ms", "Mouth-to-ear ms", "Two talkers %", "Violations"})}
	for _, r := range results {
		q := r.Requests
		share := func(n int) string { return simShare(float64(n), float64(q.Made)) }
		rows = append(rows, append(simPoint(r, keys), strconv.Itoa(q.Made), share(q.Granted), share(q.Denied), share(q.Queued),
			strings.Join(simPercentiles(r.AccessTime, "-", 50, 95, 99), " / "), strings.Join(simPercentiles(r.MouthToEar, "-", 50, 95, 99), " / "),
			simShare(float64(r.TwoTalkers), float64(r.TalkTime)), strconv.Itoa(r.Violations)))
	}
	p.Columns(rows)
	p.Linef("Times are median / 95 %% / 99 %%. Two talkers is a share of the talk time.")
}

func simFindings(p *Printer, r *sim.Result, standard bool) {
	for _, f := range r.Findings {
		if f.Standard != standard {
			continue
		}
		p.Linef("")
		if standard {
			p.Linef("%s", lawfulFault(r, f.Rule, f.Reason))
		} else {
			p.Linef("VIOLATION %s, at %s s: %s", f.Rule, seconds(f.At), f.Reason)
		}
		p.Linef("  %s", f.Command)
	}
}

// SimCSV writes a row for each result. A value that a spreadsheet would take
// for a formula gets an apostrophe.
func SimCSV(w io.Writer, results []*sim.Result) error {
	keys := slices.Sorted(maps.Keys(results[0].Point))
	head := slices.Concat(keys, strings.Fields("seed seeds groups ues duration_s sent delivered requests granted denied abandoned queued talk_time_s two_talkers_s violations standard_faults"))
	for _, measure := range []string{"access", "mouth_to_ear", "queue"} {
		head = append(head, measure+"_median_ms", measure+"_p95_ms", measure+"_p99_ms")
	}
	rows := [][]string{head}
	for _, r := range results {
		q, standard := r.Requests, 0
		for _, n := range r.StandardFaults {
			standard += n
		}
		row := simPoint(r, keys)
		for i, cell := range row {
			if strings.IndexAny(cell, "=+-@") == 0 {
				row[i] = "'" + cell
			}
		}
		row = append(row, strings.Fields(fmt.Sprintln(r.Seed, r.Seeds, r.Groups, r.UEs, seconds(r.Duration), r.Sent, r.Delivered,
			q.Made, q.Granted, q.Denied, q.Abandoned, q.Queued, seconds(r.TalkTime), seconds(r.TwoTalkers), r.Violations, standard))...)
		for _, d := range []sim.Distribution{r.AccessTime, r.MouthToEar, r.QueueTime} {
			row = append(row, simPercentiles(d, "", 50, 95, 99)...)
		}
		rows = append(rows, row)
	}
	return csv.NewWriter(w).WriteAll(rows)
}

func simPoint(r *sim.Result, keys []string) (cells []string) {
	for _, key := range keys {
		cells = append(cells, r.Point[key])
	}
	return cells
}

func simPercentiles(d sim.Distribution, none string, percents ...int) (cells []string) {
	for _, percent := range percents {
		if d.Count() == 0 {
			cells = append(cells, none)
		} else {
			cells = append(cells, strconv.FormatInt(d.Percentile(percent), 10))
		}
	}
	return cells
}

func simShare(part, whole float64) string {
	if whole == 0 {
		return "0"
	}
	return strconv.FormatFloat(100*part/whole, 'f', 1, 64)
}
