package report

import (
	"os"
	"path/filepath"
	"slices"

	"example.com/mcptt/cmd/offnet/internal/report/page"
	"example.com/mcptt/internal/core/fsm"
	"example.com/mcptt/internal/core/trace"
	"example.com/mcptt/offnet"
	"example.com/mcptt/onnet"
)

const indexName = "index"

// IndexPath returns where a folder has its index.
func IndexPath(dir string) string { return filepath.Join(dir, indexName+pageExt) }

// HasIndex reports whether the pages in a folder can link to an index.
func HasIndex(dir string) bool { return isFile(IndexPath(dir)) }

// Sides returns the machines of both networks.
func Sides() []fsm.Side {
	return []fsm.Side{{Network: "off-network", Machines: offnet.Machines()}, {Network: "on-network", Machines: onnet.Machines()}}
}

// WriteIndex writes the index of the histories to a folder that has their
// pages. NotRun names cases that were selected and have no trace.
func WriteIndex(dir string, all []History, notRun, warnings []string) error {
	x := page.Index{NotRun: notRun, Warnings: warnings}
	entry := func(a *Attempt) page.Entry {
		file := a.Stem + pageExt
		if _, err := os.Stat(filepath.Join(dir, file)); err != nil {
			file = a.Stem + traceExt
		}
		return page.Entry{Result: a.Result, File: file, Begin: &a.Begin, Date: a.Date}
	}
	builtIn := true
	for _, h := range all {
		e := entry(h.Latest)
		for _, a := range h.Earlier {
			e.Earlier = append(e.Earlier, entry(a))
		}
		x.Runs, builtIn = append(x.Runs, e), builtIn && h.Latest.Begin.IsBuiltIn()
		for id := range h.Latest.rows {
			x.Coverage.Record(trace.Event{State: &trace.Transition{Machine: id.machine, Row: id.row}})
		}
	}
	if builtIn { // beside a device's verdicts, it would read as the device's coverage
		x.Sides = slices.DeleteFunc(Sides(), func(side fsm.Side) bool {
			return !slices.ContainsFunc(side.Machines, func(m fsm.Machine) bool { return len(x.Coverage.Missed(m)) < len(m.Rows) })
		})
	}
	return WriteFile(IndexPath(dir), x.Write)
}
