// Package report holds the views of a trace: the terminal's, and the files of --out.
package report

import (
	"fmt"
	"io"
	"os"
	"runtime"
	"strings"
	"text/tabwriter"

	"golang.org/x/term"

	"example.com/mcptt/internal/core/text"
	"example.com/mcptt/internal/core/trace"
)

// A Printer writes lines, and keeps the first error for its owner to report.
type Printer struct {
	Out io.Writer
	err error
}

// Linef writes one line. Whatever it holds is made safe for a terminal.
func (p *Printer) Linef(format string, args ...any) { p.write(safe(format, args...)) }

var colours = map[trace.Verdict]string{trace.Pass: "\x1b[32m", trace.Fail: "\x1b[1;31m", trace.Inconclusive: "\x1b[1;33m"}

// Verdictf is Linef for a line with a verdict in capitals, which a terminal shows in colour.
func (p *Printer) Verdictf(v trace.Verdict, format string, args ...any) {
	line := safe(format, args...)
	if colour := colours[v]; colour != "" && takesColour(p.Out) {
		line = strings.Replace(line, word(v), colour+word(v)+"\x1b[0m", 1)
	}
	p.write(line)
}

func takesColour(w io.Writer) bool {
	f, ok := w.(*os.File)
	// The old console of Windows would show the codes.
	known := runtime.GOOS != "windows" || os.Getenv("WT_SESSION") != "" || os.Getenv("TERM") != ""
	return ok && known && os.Getenv("NO_COLOR") == "" && os.Getenv("TERM") != "dumb" && term.IsTerminal(int(f.Fd()))
}

func safe(format string, args ...any) string {
	return strings.TrimRight(text.Printable(fmt.Sprintf(format, args...)), " ")
}

func (p *Printer) write(line string) {
	if p.err == nil {
		_, p.err = fmt.Fprintln(p.Out, line)
	}
}

// Err returns the first error in writing.
func (p *Printer) Err() error { return p.err }

// Columns writes rows with their cells aligned.
func (p *Printer) Columns(rows [][]string) {
	for _, line := range align(rows) {
		p.Linef("%s", line)
	}
}

func align(rows [][]string) []string {
	var b strings.Builder
	w := tabwriter.NewWriter(&b, 0, 0, 2, ' ', 0)
	for _, row := range rows {
		for _, cell := range row {
			fmt.Fprint(w, text.Printable(cell), "\t")
		}
		fmt.Fprintln(w)
	}
	_ = w.Flush() // a Builder cannot fail
	return strings.Split(b.String(), "\n")[:len(rows)]
}
