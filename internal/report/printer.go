// Package report holds the views of a trace: the terminal's, and the files of --out.
package report

import (
	"fmt"
	"io"
	"strings"
	"text/tabwriter"

	"example.com/mcptt/internal/text"
)

// A Printer writes lines, and keeps the first error for its owner to report.
type Printer struct {
	Out io.Writer
	err error
}

// Linef writes one line. Whatever it holds is made safe for a terminal.
func (p *Printer) Linef(format string, args ...any) {
	if p.err == nil {
		_, p.err = fmt.Fprintln(p.Out, strings.TrimRight(text.Printable(fmt.Sprintf(format, args...)), " "))
	}
}

// Err returns the first error in writing.
func (p *Printer) Err() error { return p.err }

// Columns writes rows with their cells aligned.
func (p *Printer) Columns(rows [][]string) {
	var b strings.Builder
	w := tabwriter.NewWriter(&b, 0, 0, 2, ' ', 0)
	for _, row := range rows {
		for _, cell := range row {
			fmt.Fprint(w, text.Printable(cell), "\t")
		}
		fmt.Fprintln(w)
	}
	_ = w.Flush() // a Builder cannot fail
	for line := range strings.Lines(b.String()) {
		p.Linef("%s", strings.TrimSuffix(line, "\n"))
	}
}
