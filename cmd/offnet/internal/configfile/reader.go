package configfile

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"time"

	"example.com/mcptt/internal/core/setting"
	"example.com/mcptt/internal/core/text"
)

// A reader turns documents into settings. It keeps its first error.
type reader struct {
	settings *setting.Set
	warnings []string
	err      error

	taken map[string]setting.Entry // from the document at hand, by key
	group string                   // of the last group document
}

func (r *reader) readXML(file, source string) error {
	root, err := parseXML(file, source)
	if err != nil {
		return err
	}
	kind, err := text.Find("XML document", root.name, documents, func(d document) string { return d.root })
	if err != nil {
		return fmt.Errorf("%s: %w", root.place, err)
	}
	r.taken = map[string]setting.Entry{}
	if kind.read(r, root); len(r.taken) == 0 {
		r.warn(root, "this %s holds no off-network setting", kind.title)
	}
	return r.err
}

func (r *reader) warn(at *element, format string, args ...any) {
	const most = 50
	if len(r.warnings) < most {
		r.warnings = append(r.warnings, text.Printable(at.place+": "+fmt.Sprintf(format, args...)))
	} else if len(r.warnings) == most {
		r.warnings = append(r.warnings, "further warnings are left out")
	}
}

func (r *reader) fail(at *element, err error) {
	if r.err == nil && err != nil {
		r.err = fmt.Errorf("%s: <%s>: %w", at.place, at.name, err)
	}
}

// set stores a value. Of two for one key in a document, the first counts.
func (r *reader) set(at *element, key, value, unitAssumed string) {
	if r.err != nil {
		return
	}
	var checked setting.Set
	if r.fail(at, checked.Set(key, value, at.place)); r.err != nil {
		return
	}
	entry, _ := checked.Get(key)
	entry.UnitAssumed = unitAssumed
	if first, twice := r.taken[key]; !twice {
		r.taken[key] = entry
		r.fail(at, setting.Apply(r.settings, []setting.Entry{entry}))
	} else if first.Value != entry.Value {
		r.warn(at, "<%s> is not used: %s is already %s, from %s", at.name, key, first.Value, first.Origin)
	}
}

// A mapping names the setting that the element at a path gives.
type mapping struct{ path, key string }

func (r *reader) values(parent *element, mappings ...mapping) {
	for _, m := range mappings {
		for _, e := range parent.all(m.path) {
			r.set(e, m.key, e.text(), "")
		}
	}
}

func (r *reader) durations(parent *element, mappings ...mapping) {
	for _, m := range mappings {
		for _, e := range parent.all(m.path) {
			r.set(e, m.key, text.Duration(r.duration(e)), "")
		}
	}
}

// xsDuration leaves out years and months, unless they are zero: they have no fixed length.
var xsDuration = regexp.MustCompile(`^P(?:0+Y)?(?:0+M)?(?:(\d{1,4})D)?(?:T(?:(\d{1,6})H)?(?:(\d{1,7})M)?(?:(\d{1,9}(?:\.\d+)?)S)?)?$`)

// duration reads an xs:duration such as PT1M30S, or a time with its unit.
func (r *reader) duration(e *element) time.Duration {
	parts := xsDuration.FindStringSubmatch(strings.ToUpper(e.text()))
	if parts == nil || !strings.ContainsAny(parts[0], "0123456789") {
		d, err := text.ParseDuration(e.text())
		if err != nil {
			r.fail(e, fmt.Errorf("%.40q is not a duration in days, hours, minutes and seconds, such as PT1M30S", e.text()))
		}
		return d
	}
	var sum time.Duration
	for i, unit := range []time.Duration{24 * time.Hour, time.Hour, time.Minute, time.Second} {
		n, _ := strconv.ParseFloat(parts[i+1], 64) // 0 for a part that is left out
		sum += time.Duration(n * float64(unit)).Round(time.Microsecond)
	}
	return sum
}

// isTrue reads a boolean.
func (r *reader) isTrue(e *element) bool {
	value, err := text.ParseBool(e.text())
	r.fail(e, err)
	return value
}
