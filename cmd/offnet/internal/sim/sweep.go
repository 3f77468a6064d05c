package sim

import (
	"fmt"
	"maps"

	"example.com/mcptt/internal/core/setting"
)

// maxPoints is the size of the largest sweep.
const maxPoints = 1000

// An Axis is a setting with the values that it is to take.
type Axis struct {
	Key    string
	Values []string
	Origin string
}

// A Point is one combination of the values of a sweep.
type Point struct {
	Settings *setting.Set
	Varied   map[string]string // by key, of the axes that have several values
}

// Sweep returns every combination, with the last axis changing fastest.
func Sweep(base *setting.Set, axes []Axis) ([]Point, error) {
	points, seen := []Point{{base, nil}}, map[string]string{}
	for _, axis := range axes {
		known, err := base.Get(axis.Key)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", axis.Origin, err)
		}
		if other, twice := seen[known.Key]; twice {
			return nil, fmt.Errorf("%s and %s both give %s", other, axis.Origin, known.Key)
		}
		if seen[known.Key] = axis.Origin; len(points)*len(axis.Values) > maxPoints {
			return nil, fmt.Errorf("the sweep has more than the limit of %d points", maxPoints)
		}
		var grown []Point
		for _, p := range points {
			for _, value := range axis.Values {
				next := Point{p.Settings.Clone(), map[string]string{}}
				if err := next.Settings.Set(known.Key, value, axis.Origin); err != nil {
					return nil, fmt.Errorf("%s: %w", axis.Origin, err)
				}
				if maps.Copy(next.Varied, p.Varied); len(axis.Values) > 1 {
					entry, _ := next.Settings.Get(known.Key) // just set
					next.Varied[known.Key] = entry.Value
				}
				grown = append(grown, next)
			}
		}
		points = grown
	}
	return points, nil
}
