package timers

import (
	"cmp"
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

var timerKeys, counterKeys = defineSettings()

func defineSettings() (ts [NumTimers]setting.Key[time.Duration], cs [NumCounters]setting.Key[int]) {
	for t, info := range timerTable {
		if info.Formula != "" {
			setting.Refuse("timers."+info.Name, "is calculated, not set: "+info.Formula)
			continue
		}
		bounds := setting.Duration(time.Millisecond, cmp.Or(info.Max, 24*time.Hour))
		ts[t] = setting.Define("timers."+info.Name, text.Duration(info.Default), bounds, info.Purpose)
	}
	for n := 7; n <= 10; n++ {
		setting.Refuse("timers.TFG"+strconv.Itoa(n), "does not exist: the standard has TFG1 to TFG6 and TFG11 to TFG14")
	}
	for c, info := range counterTable {
		cs[c] = setting.Define("counters."+info.Name, strconv.Itoa(info.Default), setting.Number(1, 255), info.Purpose)
	}
	return ts, cs
}

// From returns the values in force.
func From(settings *setting.Set) *Values {
	var v Values
	for t, key := range timerKeys {
		if timerTable[t].Formula == "" {
			v.Timer[t] = key.Get(settings)
		}
	}
	for c, key := range counterKeys {
		v.Limit[c] = key.Get(settings)
	}
	return &v
}
