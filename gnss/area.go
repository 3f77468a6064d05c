package gnss

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
)

const (
	leastCorners, mostCorners = 3, 15 // TS 23.032
	mostAreas                 = 32
)

// A polygon is a geographical area. Its edges are straight in latitude and
// longitude, either winding will do, and the edge is inside.
type polygon []Position

// areas are where a UE may send. With none it may send anywhere.
type areas []polygon

func (g polygon) edge(i int) (Position, Position) { return g[i], g[(i+1)%len(g)] }

func (g polygon) contains(p Position) (inside bool) {
	for i := range g {
		a, b := g.edge(i)
		if onEdge(p, a, b) {
			return true
		}
		if (a.Latitude > p.Latitude) != (b.Latitude > p.Latitude) && (a.to(b).cross(a.to(p)) > 0) == (b.Latitude > a.Latitude) {
			inside = !inside
		}
	}
	return inside
}

func onEdge(p, a, b Position) bool {
	const slack = 1e-9 // degrees: a tenth of a millimetre
	between := func(x, a, b float64) bool { return min(a, b)-slack <= x && x <= max(a, b)+slack }
	edge := a.to(b)
	return between(p.Latitude, a.Latitude, b.Latitude) && between(p.Longitude, a.Longitude, b.Longitude) &&
		math.Abs(edge.cross(a.to(p))) <= slack*math.Hypot(edge.north, edge.east)
}

func (s areas) contain(p Position) bool {
	return len(s) == 0 || slices.ContainsFunc(s, func(g polygon) bool { return g.contains(p) })
}

// meets returns the multiple of v at which the line from p meets the edge from a to b.
func meets(p Position, v vector, a, b Position) (float64, bool) {
	const slack = 1e-9 // so that no line slips through a corner
	edge := a.to(b)
	turn := v.cross(edge)
	along := p.to(a).cross(v) / turn
	return p.to(a).cross(edge) / turn, turn != 0 && along >= -slack && along <= 1+slack
}

// stretch returns the first stretch of the ray from p, in multiples of v, that
// is inside the areas or, with inside false, outside them. It may end at infinity.
func (s areas) stretch(p Position, v vector, inside bool) (from, to float64, found bool) {
	cuts := []float64{0, math.Inf(1)}
	for _, g := range s {
		for i := range g {
			a, b := g.edge(i)
			if at, ok := meets(p, v, a, b); ok && at > 0 {
				cuts = append(cuts, at)
			}
		}
	}
	slices.Sort(cuts)
	for i, to := range cuts[1:] {
		from := cuts[i]
		if s.contain(p.plus(v, min((from+to)/2, from+1))) == inside {
			return from, to, true
		}
	}
	return 0, 0, false
}

// centre returns the mean of the corners or, where that is outside, a place
// inside on the same latitude.
func (g polygon) centre() Position {
	c := Position{Height: defaultHeight}
	for _, p := range g {
		c.Latitude += p.Latitude / float64(len(g))
		c.Longitude += p.Longitude / float64(len(g))
	}
	c.Latitude, c.Longitude = math.Round(c.Latitude*1e6)/1e6, math.Round(c.Longitude*1e6)/1e6
	if g.contains(c) {
		return c
	}
	c.Longitude = -180
	east := vector{east: 1}
	from, to, _ := areas{g}.stretch(c, east, true)
	return c.plus(east, (from+to)/2)
}

func (g polygon) check() error {
	if len(g) < leastCorners || len(g) > mostCorners {
		return fmt.Errorf("it has %d corners, and needs %d to %d", len(g), leastCorners, mostCorners)
	}
	for i := range g {
		a, b := g.edge(i)
		if math.Abs(a.to(b).east) > 180 {
			return errors.New("it crosses longitude 180; split it in two there")
		}
		for j := range g {
			c, d := g.edge(j)
			if j == i || (j+1)%len(g) == i {
				continue
			}
			if onEdge(a, c, d) {
				return fmt.Errorf("corner %d lies on the edge from corner %d", i+1, j+1)
			}
			if at, ok := meets(a, a.to(b), c, d); ok && j != (i+1)%len(g) && at >= 0 && at <= 1 {
				return fmt.Errorf("the edges from corners %d and %d cross", i+1, j+1)
			}
		}
	}
	return nil
}

// parseAreas reads "(LAT,LON LAT,LON LAT,LON),(...)" or "anywhere".
func parseAreas(s string) (all areas, err error) {
	if strings.EqualFold(s, "anywhere") {
		return nil, nil
	}
	for rest := s; rest != "" || all == nil; rest = strings.TrimLeft(rest, ", \t\n") {
		var corners string
		var closed bool
		if corners, rest, closed = strings.Cut(rest, ")"); !closed || !strings.HasPrefix(corners, "(") {
			return nil, errors.New("write each area as (LAT,LON LAT,LON LAT,LON ...), or write anywhere")
		}
		if len(all) == mostAreas {
			return nil, fmt.Errorf("more than the limit of %d areas", mostAreas)
		}
		g, err := parsePolygon(corners[1:])
		if err != nil {
			return nil, fmt.Errorf("area %d: %w", len(all)+1, err)
		}
		all = append(all, g)
	}
	return all, nil
}

func parsePolygon(s string) (g polygon, err error) {
	numbers := strings.Fields(strings.ReplaceAll(s, ",", " "))
	if len(numbers)%2 != 0 {
		return nil, errors.New("each corner needs a latitude and a longitude, and no height")
	}
	for pair := range slices.Chunk(numbers, 2) {
		p, err := ParsePosition(pair[0] + "," + pair[1])
		if err != nil {
			return nil, err
		}
		g = append(g, p)
	}
	if last := len(g) - 1; last > 0 && g[0] == g[last] {
		g = g[:last] // map tools repeat the first corner
	}
	return g, g.check()
}

func (g polygon) String() string {
	corners := make([]string, len(g))
	for i, p := range g {
		corners[i] = formatNumber(p.Latitude) + "," + formatNumber(p.Longitude)
	}
	return "(" + strings.Join(corners, " ") + ")"
}

func (s areas) String() string {
	if len(s) == 0 {
		return "anywhere"
	}
	each := make([]string, len(s))
	for i, g := range s {
		each[i] = g.String()
	}
	return strings.Join(each, ",")
}
