package timers

import (
	"strconv"
	"time"

	"example.com/mcptt/internal/core/setting"
	"example.com/mcptt/internal/core/text"
)

// Values holds the configured timers and the limits of the counters.
type Values struct {
	Timer [NumTimers]time.Duration // 0 for a calculated timer
	Limit [NumCounters]int
}

// A timer of 0 runs for Shortest, or one that starts itself again would never
// let time pass. Longest is the limit of the settings, not of the standard.
const (
	Shortest = time.Millisecond
	Longest  = 24 * time.Hour
)

var timerKeys, counterKeys = defineSettings()

func defineSettings() (ts [NumTimers]setting.Key[time.Duration], cs [NumCounters]setting.Key[int]) {
	for t, info := range timerTable {
		if info.Formula != "" {
			setting.Refuse("timers."+info.Name, "is calculated, not set: "+info.Formula)
			continue
		}
		ts[t] = setting.Define("timers."+info.Name, text.Duration(info.Default), setting.Duration(0, Longest), info.Purpose)
	}
	// The XML documents have one element for the waits of both ends.
	ts[TFP9].Follow(ts[TFP2])
	for n := 7; n <= 10; n++ {
		setting.Refuse("timers.TFG"+strconv.Itoa(n), "does not exist: the standard has TFG1 to TFG6 and TFG11 to TFG14")
	}
	for c, info := range counterTable {
		cs[c] = setting.Define("counters."+info.Name, strconv.Itoa(info.Default), setting.Number(0, 255), info.Purpose)
	}
	return ts, cs
}

// InForce returns the value of a timer's or a counter's entry as From takes it.
func InForce(e setting.Entry) string {
	switch e.Value {
	case "0":
		return "1"
	case text.Duration(0):
		return text.Duration(Shortest)
	}
	return e.Value
}

// From returns the values in force: no timer below Shortest, and no limit below one copy.
func From(settings *setting.Set) *Values {
	var v Values
	for t, key := range timerKeys {
		if timerTable[t].Formula == "" {
			v.Timer[t] = max(key.Get(settings), Shortest)
		}
	}
	for c, key := range counterKeys {
		v.Limit[c] = max(key.Get(settings), 1)
	}
	return &v
}
