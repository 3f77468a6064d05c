package page

import (
	"fmt"
	"io"
	"math"
	"strconv"

	"example.com/mcptt/internal/core/trace"
)

// Figures is a page of tables and plots.
type Figures struct {
	Title, About string
	Verdict      trace.Verdict
	Command      string
	Problems     []Problem
	Sections     []Section
}

// A Problem is a finding, with the command that shows it again.
type Problem struct {
	Verdict       trace.Verdict
	Text, Command string
}

// A Section is a heading with what belongs under it. The first row of a table is its head.
type Section struct {
	Title, Note string
	Folded      bool
	Prose       bool // the table holds sentences, not figures
	Table       [][]string
	Plots       []Plot
}

// A Plot shows values over labels at equal steps: as a line for each series, or
// as columns, each between two labels.
type Plot struct {
	Title, About string
	X, Y         string
	Labels       []string
	Columns      bool
	Series       []Series
}

// MaxSeries is how many series of a plot can be told apart.
const MaxSeries = 6

// A Series has a value for each label, NaN where there is none.
type Series struct {
	Name   string
	Values []float64
}

// Write writes the page.
func (f *Figures) Write(w io.Writer) error { return write(w, "figures.html", f) }

// The plotting area, within the view box of figures.html.
const plotLeft, plotRight, plotTop, plotBottom = 52, 470, 22, 190

// A Shape is a plot in the coordinates of its picture.
type Shape struct {
	Grid, Labels []point
	Series       []shapedSeries
	ColumnWidth  float64
}

type shapedSeries struct {
	Path  string
	Spots []point
}

type point struct {
	X, Y, Height float64
	Text         string
}

// Shape lays the plot out. The axis of values always begins at zero.
func (p Plot) Shape() Shape {
	var most float64
	for _, s := range p.Series {
		for _, v := range s.Values {
			if v > most {
				most = v
			}
		}
	}
	step := roundStep(most / 4)
	if p.Columns {
		step = math.Ceil(step) // they count
	}
	steps := max(1, math.Ceil(most/step))
	pitch := float64(plotRight-plotLeft) / float64(max(1, len(p.Labels)))
	if p.Columns {
		pitch = min(pitch, 48)
	}
	x := func(i int) float64 { return tenths(plotLeft + pitch*(float64(i)+0.5)) }
	y := func(v float64) float64 { return tenths(plotBottom - v/(steps*step)*(plotBottom-plotTop)) }

	shape := Shape{ColumnWidth: tenths(pitch * 0.9)}
	for i := range int(steps) + 1 {
		shape.Grid = append(shape.Grid, point{Y: y(float64(i) * step), Text: number(float64(i) * step)})
	}
	free := math.Inf(-1)
	for i, label := range p.Labels {
		at := x(i)
		if p.Columns {
			at = tenths(at - pitch/2) // a label is a column's lower edge
		}
		if half := 3.7*float64(len(label)) + 3; at-half >= free {
			shape.Labels, free = append(shape.Labels, point{X: at, Text: label}), at+half
		}
	}
	for _, s := range p.Series {
		var shaped shapedSeries
		pen := "M"
		for i, v := range s.Values {
			if math.IsNaN(v) {
				pen = "M"
				continue
			}
			at := point{X: x(i), Y: y(v), Text: fmt.Sprintf("%s %s: %s %s", p.X, p.Labels[i], number(v), p.Y)}
			if p.Columns && v > 0 {
				at.Text = fmt.Sprintf("%s to %s %s: %s", p.Labels[i], p.Labels[i+1], p.X, number(v))
				at.Height = max(1, tenths(plotBottom-at.Y)) // the rarest value shows too
				at.X, at.Y = tenths(at.X-shape.ColumnWidth/2), plotBottom-at.Height
			}
			shaped.Path, pen = shaped.Path+fmt.Sprint(pen, at.X, " ", at.Y), "L"
			shaped.Spots = append(shaped.Spots, at)
		}
		shape.Series = append(shape.Series, shaped)
	}
	return shape
}

// roundStep returns the least of 1, 2 or 5 times a power of ten that is not below least.
func roundStep(least float64) float64 {
	if least <= 0 {
		return 1
	}
	unit := math.Pow(10, math.Floor(math.Log10(least)))
	for _, factor := range []float64{1, 2, 5} {
		if factor*unit >= least {
			return factor * unit
		}
	}
	return 10 * unit
}

func tenths(f float64) float64 { return math.Round(f*10) / 10 }

func number(f float64) string { return strconv.FormatFloat(math.Round(f*1e4)/1e4, 'f', -1, 64) }
