package report

import (
	"fmt"
	"io"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"example.com/mcptt/cmd/offnet/internal/report/page"
	"example.com/mcptt/cmd/offnet/internal/sim"
	"example.com/mcptt/internal/core/text"
	"example.com/mcptt/internal/core/trace"
	"example.com/mcptt/internal/core/version"
)

// SimPage writes the HTML page of a simulation, or of a sweep of several.
func SimPage(w io.Writer, results []*sim.Result, command string) error {
	f := page.Figures{Title: "Simulation", Verdict: trace.Pass, Command: command, Problems: simProblems(results)}
	violations := 0
	for _, r := range results {
		violations += r.Violations
	}
	if violations > 0 {
		f.Verdict = trace.Fail
	}
	const bins = "The later a column, the more milliseconds it spans."
	if r := results[0]; len(results) == 1 {
		f.About = fmt.Sprintf("%d x %d UEs for %s", r.Groups, r.UEs, text.Duration(time.Duration(r.Duration)))
		f.Sections = []page.Section{{Title: "Distributions", Plots: simHistograms(r), Note: bins}, {Title: "Totals", Table: simTotals(results)}}
	} else {
		f.About = fmt.Sprintf("a sweep of %d points", len(results))
		f.Sections = []page.Section{
			{Title: "Sweep", Plots: simCurves(results), Note: "The values of the sweep stand at equal steps, in the order given."},
			{Title: "Totals", Table: simTotals(results)}, {Title: "Distributions", Note: bins},
		}
		for _, r := range results {
			f.Sections = append(f.Sections, page.Section{Title: pointName(r, ""), Folded: true, Plots: simHistograms(r)})
		}
	}
	if fewest := slices.MinFunc(results, func(a, b *sim.Result) int { return a.Requests.Made - b.Requests.Made }).Requests.Made; fewest < 1000 {
		f.Problems = append(f.Problems, page.Problem{Verdict: trace.None, Text: fmt.Sprintf(
			"Some figures rest on only %d floor requests, so chance decides much of their 95th and 99th percentiles. Use more seeds or a longer duration.", fewest)})
	}
	f.About += fmt.Sprintf(" · %d violations · offnet %s", violations, version.String())
	return f.Write(w)
}

func simProblems(results []*sim.Result) []page.Problem {
	var violations, faults []page.Problem
	for _, r := range results {
		for _, f := range r.Findings {
			if f.Standard {
				reason := lawfulFault(r, f.Rule, f.Reason)
				faults = append(faults, page.Problem{Verdict: trace.None, Text: reason, Command: f.Command})
			} else {
				reason := fmt.Sprintf("Violation of %s, at %s s: %s", f.Rule, seconds(f.At), f.Reason)
				violations = append(violations, page.Problem{Verdict: trace.Fail, Text: reason, Command: f.Command})
			}
		}
	}
	return append(violations, faults...)
}

// lawfulFault words something that went wrong although every UE kept to its tables.
func lawfulFault(r *sim.Result, rule, reason string) string {
	what := "Rule " + rule + " was broken"
	if rule == "second-talker" {
		what = "Two UEs talked at once (second-talker)"
	}
	return fmt.Sprintf("%s, %d in all. This is no violation: each UE followed the standard as offnet reads it. The first time: %s", what, r.StandardFaults[rule], reason)
}

func simTotals(results []*sim.Result) [][]string {
	keys := slices.Sorted(maps.Keys(results[0].Point))
	rows := [][]string{slices.Concat(keys, []string{
		"Seed", "Seeds", "Sent", "Delivered", "Requests", "Granted %", "Denied %", "Queued %",
		"Access, ms: median / 95 % / 99 %", "Mouth-to-ear, ms", "Two talkers %", "Violations",
	})}
	for _, r := range results {
		q := r.Requests
		share := func(n int) string { return simShare(float64(n), float64(q.Made)) }
		rows = append(rows, slices.Concat(simPoint(r, keys), strings.Fields(fmt.Sprintln(r.Seed, r.Seeds, r.Sent, r.Delivered, q.Made)), []string{
			share(q.Granted), share(q.Denied), share(q.Queued), threePercentiles(r.AccessTime), threePercentiles(r.MouthToEar),
			simShare(float64(r.TwoTalkers), float64(r.TalkTime)), strconv.Itoa(r.Violations),
		}))
	}
	return rows
}

func threePercentiles(d sim.Distribution) string {
	return strings.Join(simPercentiles(d, "-", 50, 95, 99), " / ")
}

func simHistograms(r *sim.Result) (plots []page.Plot) {
	add := func(title string, d sim.Distribution) {
		if d.Count() == 0 {
			return
		}
		p := page.Plot{
			Title: title, About: fmt.Sprintf("median %d ms, 95 %% %d ms, 99 %% %d ms", d.Percentile(50), d.Percentile(95), d.Percentile(99)),
			X: "ms", Y: "count", Columns: true, Series: make([]page.Series, 1),
		}
		bins := d.Histogram()
		p.Labels = []string{strconv.FormatInt(bins[0].From, 10)}
		for _, b := range bins {
			p.Labels = append(p.Labels, strconv.FormatInt(b.To, 10))
			p.Series[0].Values = append(p.Series[0].Values, float64(b.Count))
		}
		plots = append(plots, p)
	}
	add("Access time", r.AccessTime)
	add("Mouth-to-ear delay", r.MouthToEar)
	add("Time in the queue", r.QueueTime)
	return plots
}

// A curve is one thing that a sweep plots.
type curve struct {
	name string
	of   func(*sim.Result) float64
}

var sweepPlots = []struct {
	title, unit string
	curves      []curve
}{
	{"Access time", "ms", percentileCurves(func(r *sim.Result) sim.Distribution { return r.AccessTime })},
	{"Mouth-to-ear delay", "ms", percentileCurves(func(r *sim.Result) sim.Distribution { return r.MouthToEar })},
	{"Floor requests", "%", []curve{
		{"granted", func(r *sim.Result) float64 { return percent(r.Requests.Granted, r.Requests.Made) }},
		{"denied", func(r *sim.Result) float64 { return percent(r.Requests.Denied, r.Requests.Made) }},
		{"queued first", func(r *sim.Result) float64 { return percent(r.Requests.Queued, r.Requests.Made) }},
	}},
	{"Talk time", "%", []curve{{"with two talkers", func(r *sim.Result) float64 { return percent(r.TwoTalkers, r.TalkTime) }}}},
}

// percent is NaN of nothing.
func percent[T int | trace.Seconds](part, whole T) float64 {
	return 100 * float64(part) / float64(whole)
}

func percentileCurves(of func(*sim.Result) sim.Distribution) []curve {
	at := func(name string, percent int) curve {
		return curve{name, func(r *sim.Result) float64 {
			if of(r).Count() == 0 {
				return math.NaN()
			}
			return float64(of(r).Percentile(percent))
		}}
	}
	return []curve{at("median", 50), at("95 %", 95), at("99 %", 99)}
}

// simCurves plots over the setting with the most values. If others vary too,
// each of their combinations is a line, and each curve a plot of its own.
func simCurves(results []*sim.Result) (plots []page.Plot) {
	var axis string
	var labels []string
	for _, key := range slices.Sorted(maps.Keys(results[0].Point)) {
		if values := distinct(results, func(r *sim.Result) string { return r.Point[key] }); len(values) > len(labels) {
			axis, labels = key, values
		}
	}
	others := distinct(results, func(r *sim.Result) string { return pointName(r, axis) })
	line := func(name, other string, c curve) page.Series {
		s := page.Series{Name: name, Values: slices.Repeat([]float64{math.NaN()}, len(labels))}
		for _, r := range results {
			if i := slices.Index(labels, r.Point[axis]); i >= 0 && pointName(r, axis) == other {
				s.Values[i] = c.of(r)
			}
		}
		return s
	}
	for _, p := range sweepPlots {
		plot := page.Plot{Title: p.title, X: axis, Y: p.unit, Labels: labels}
		if len(others) == 1 {
			for _, c := range p.curves {
				plot.Series = append(plot.Series, line(c.name, others[0], c))
			}
			plots = append(plots, plot)
			continue
		}
		for _, c := range p.curves {
			for some := range slices.Chunk(others, page.MaxSeries) {
				plot.Title, plot.Series = p.title+", "+c.name, nil
				for _, other := range some {
					plot.Series = append(plot.Series, line(other, other, c))
				}
				plots = append(plots, plot)
			}
		}
	}
	return plots
}

func distinct(results []*sim.Result, of func(*sim.Result) string) (values []string) {
	for _, r := range results {
		if v := of(r); !slices.Contains(values, v) {
			values = append(values, v)
		}
	}
	return values
}

// pointName lists the varied settings, but for one.
func pointName(r *sim.Result, without string) string {
	var settings []string
	for _, key := range slices.Sorted(maps.Keys(r.Point)) {
		if key != without {
			settings = append(settings, key+"="+r.Point[key])
		}
	}
	return strings.Join(settings, ", ")
}
