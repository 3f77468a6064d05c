// Package page writes the HTML pages. Each is one file that loads nothing.
package page

import (
	"bufio"
	"crypto/sha256"
	"embed"
	"encoding/base64"
	"fmt"
	"html/template"
	"io"
	"strings"
	"sync"
	"time"
	"unicode/utf8"

	"example.com/mcptt/internal/core/text"
	"example.com/mcptt/internal/core/trace"
)

var (
	//go:embed assets/*.html
	sources embed.FS
	//go:embed assets/style.css
	style string
	//go:embed assets/ladder.js
	script string
)

// Generator is in the head of every page.
const Generator = `<meta name="generator" content="offnet">`

var templates = sync.OnceValue(func() *template.Template {
	return template.Must(template.New("").Funcs(template.FuncMap{
		"generator": func() template.HTML { return Generator },
		"style":     func() template.CSS { return template.CSS(style) },
		"script":    func() template.JS { return template.JS(script) },
		"policy":    policy,
		"text":      clean,
		"word":      word,
		"tone":      tone,
		"stepsAre":  trace.DescribeSteps,
		"duration":  brief,
		"date":      date,
		"seconds":   func(s trace.Seconds) string { return fmt.Sprintf("%.1f", time.Duration(s).Seconds()) },
	}).ParseFS(sources, "assets/*.html"))
})

// policy has the browser itself refuse any other script, and every request.
func policy() string {
	return fmt.Sprintf("default-src 'none'; img-src data:; style-src '%s'; script-src '%s'", digest(style), digest(script))
}

// digest hashes what a browser reads, which has no carriage returns.
func digest(s string) string {
	sum := sha256.Sum256([]byte(strings.ReplaceAll(s, "\r\n", "\n")))
	return "sha256-" + base64.StdEncoding.EncodeToString(sum[:])
}

func write(w io.Writer, name string, view any) error {
	buffer := bufio.NewWriterSize(w, 1<<16)
	if err := templates().ExecuteTemplate(buffer, name, view); err != nil {
		return err
	}
	return buffer.Flush()
}

// maxText is the length of the longest text on a page, in bytes.
const maxText = 4096

// clean makes invisible characters visible, and bounds the length. The
// templates and the script see to it that markup stays text.
func clean(s string) string { return text.Printable(clip(s)) }

func clip(s string) string {
	if len(s) <= maxText {
		return s
	}
	end := maxText
	for end > maxText-utf8.UTFMax && !utf8.RuneStart(s[end]) {
		end--
	}
	return s[:end] + "…"
}

func word(v trace.Verdict) string {
	switch v {
	case trace.Pass, trace.Fail, trace.Inconclusive:
		return strings.ToUpper(string(v))
	case trace.None, "":
		return "DONE"
	case trace.NotRun:
		return "not run"
	case trace.NotApplicable:
		return "not applicable"
	}
	return clean(string(v))
}

// tone is the style sheet's class for a verdict.
func tone(v trace.Verdict) string {
	switch v {
	case trace.Pass, trace.Fail, trace.Inconclusive:
		return string(v)
	case trace.Skipped, trace.NotRun, trace.NotApplicable:
		return "idle"
	}
	return "plain"
}

func measured(s trace.Seconds) string { return text.Measured(time.Duration(s)) }

func date(t time.Time) string {
	if t.IsZero() {
		return ""
	}
	return t.UTC().Format("2006-01-02 15:04 UTC")
}

// labNotes returns what the lab has said of a run, beside the device's name.
func labNotes(b *trace.Begin) (notes []string) {
	if operator := b.Setting("device.operator"); operator != "" {
		notes = append(notes, "run by "+operator)
	}
	return addNew(notes, b.Setting("device.note"))
}

// A fact is a line of a list of names and values.
type fact struct {
	Name  string `json:"name"`
	Value string `json:"value"`
}

// facts takes names and values by turns, and leaves out what has no value.
func facts(pairs ...string) (all []fact) {
	for i := 0; i < len(pairs); i += 2 {
		if pairs[i+1] != "" {
			all = append(all, fact{pairs[i], clean(pairs[i+1])})
		}
	}
	return all
}
