package gnss

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

const (
	targetForms = "tcp://HOST:PORT, udp://HOST:PORT, pty, pty:LINK, serial:DEVICE?baud=N or file:PATH"
	nmeaPort    = "10110"
	mostTargets = 16
)

// A slower line than the first cannot carry a burst in its second.
var baudRates = []int{4800, 9600, 19200, 38400, 57600, 115200, 230400}

// A target is a place for NMEA sentences.
type target struct {
	scheme, where string
	baud          int
}

func parseTargets(s string) (targets []target, err error) {
	if s == "" || strings.EqualFold(s, none) {
		return nil, nil
	}
	for each := range strings.SplitSeq(s, ",") {
		t, err := parseTarget(strings.TrimSpace(each))
		switch {
		case err != nil:
			return nil, err
		case slices.Contains(targets, t):
			return nil, fmt.Errorf("%s is named twice", t)
		case len(targets) == mostTargets:
			return nil, fmt.Errorf("more than the limit of %d feeds", mostTargets)
		}
		targets = append(targets, t)
	}
	return targets, nil
}

func parseTarget(s string) (t target, err error) {
	t.scheme, t.where, _ = strings.Cut(s, ":")
	t.scheme, t.where = strings.ToLower(t.scheme), strings.TrimPrefix(t.where, "//")
	switch {
	case t.scheme == "pty", t.scheme == "file" && t.where != "":
	case t.where != "" && (t.scheme == "tcp" || t.scheme == "udp"):
		if t.where, err = parseEndpoint(t.where, nmeaPort); t.scheme == "udp" && strings.HasSuffix(t.where, ":0") {
			err = fmt.Errorf("%s names no port to send to", s)
		}
	case t.where != "" && t.scheme == "serial":
		var option string
		t.where, option, _ = strings.Cut(t.where, "?")
		t.baud, err = strconv.Atoi(strings.TrimPrefix(cmp.Or(option, "4800"), "baud="))
		if err != nil || !slices.Contains(baudRates, t.baud) {
			err = fmt.Errorf("%q is not baud=N with N among %v", option, baudRates)
		}
	default:
		err = fmt.Errorf("%q is none of %s", s, targetForms)
	}
	return t, err
}

func (t target) String() string {
	switch {
	case t.scheme == "tcp" || t.scheme == "udp":
		return t.scheme + "://" + t.where
	case t.scheme == "serial":
		return fmt.Sprintf("serial:%s?baud=%d", t.where, t.baud)
	case t.where == "":
		return t.scheme
	}
	return t.scheme + ":" + t.where
}

func formatTargets(targets []target) string {
	each := make([]string, len(targets))
	for i, t := range targets {
		each[i] = t.String()
	}
	return cmp.Or(strings.Join(each, ","), none)
}
