package setting

import (
	"fmt"
	"strconv"
	"strings"
)

// Chance is a probability, as 0.05 or 5%.
var Chance = Type[float64]{
	Parse: func(s string) (float64, error) {
		number, percent := strings.CutSuffix(s, "%")
		p, err := strconv.ParseFloat(strings.TrimSpace(number), 64)
		if percent {
			p /= 100
		}
		if err != nil || !(p >= 0 && p <= 1) {
			return 0, fmt.Errorf("%q is not a chance from 0 to 1, such as 0.05 or 5%%", s)
		}
		return p, nil
	},
	Format: func(p float64) string { return strconv.FormatFloat(p, 'f', -1, 64) },
}
