package report

import (
	"encoding/xml"
	"fmt"
	"io"
	"strconv"
	"strings"
	"time"

	"example.com/mcptt/internal/core/text"
	"example.com/mcptt/internal/core/trace"
)

type junitCounts struct {
	Tests    int `xml:"tests,attr"`
	Failures int `xml:"failures,attr"`
	Errors   int `xml:"errors,attr"`
	Skipped  int `xml:"skipped,attr,omitempty"`
}

type junitFile struct {
	XMLName xml.Name `xml:"testsuites"`
	Name    string   `xml:"name,attr"`
	junitCounts
	Suites []junitSuite `xml:"testsuite"`
}

type junitSuite struct {
	Name string `xml:"name,attr"`
	junitCounts
	Time       string          `xml:"time,attr"`
	Timestamp  string          `xml:"timestamp,attr,omitempty"`
	Properties []junitProperty `xml:"properties>property"`
	Cases      []junitCase     `xml:"testcase"`
	Output     string          `xml:"system-out"`
}

type junitProperty struct {
	Name  string `xml:"name,attr"`
	Value string `xml:"value,attr"`
}

type junitCase struct {
	Class   string        `xml:"classname,attr"`
	Name    string        `xml:"name,attr"`
	Failure *junitProblem `xml:"failure"`
	Error   *junitProblem `xml:"error"`
	Skipped *junitProblem `xml:"skipped"`
}

type junitProblem struct {
	Type    string `xml:"type,attr,omitempty"`
	Message string `xml:"message,attr"`
}

// writeJUnit writes a suite for each case and a test for each test purpose.
// Inconclusive is an error, not a skip, so that no CI shows it as green.
func writeJUnit(w io.Writer, attempts []*Attempt) error {
	file := junitFile{Name: "offnet"}
	for _, a := range attempts {
		r := a.Result
		suite := junitSuite{
			Name: text.Printable(r.Case), Time: seconds(r.Duration), Output: stepTable(r),
			Properties: []junitProperty{{"title", text.Printable(r.Title)}, {"seed", strconv.FormatUint(r.Seed, 10)}},
		}
		whole := "the capture"
		if r.StepsAre != "" {
			whole = "the case runs to its end"
			suite.Properties = append(suite.Properties, junitProperty{"steps", trace.DescribeSteps(r.StepsAre)})
		}
		suite.describeRun(a)
		worst := trace.Pass
		for _, p := range r.Purposes {
			verdict, reason := p.Verdict, p.Reason
			if verdict == trace.Inconclusive && r.Verdict == trace.Fail {
				verdict = trace.Skipped // one fault is one problem
			}
			if p.Verdict == trace.Inconclusive && r.Reason != reason {
				reason += "; " + r.Reason
			}
			suite.add(fmt.Sprintf("TP %d: %s", p.TP, p.Text), verdict, reason)
			worst = trace.Worse(worst, p.Verdict)
		}
		if worst != r.Verdict || len(r.Purposes) == 0 {
			suite.add(whole, r.Verdict, r.Reason)
		}
		file.Suites = append(file.Suites, suite)
		file.junitCounts = junitCounts{file.Tests + suite.Tests, file.Failures + suite.Failures, file.Errors + suite.Errors, file.Skipped + suite.Skipped}
	}
	body, err := xml.MarshalIndent(file, "", "  ")
	if err == nil {
		_, err = fmt.Fprintf(w, "%s%s\n", xml.Header, body)
	}
	return err
}

func (s *junitSuite) describeRun(a *Attempt) {
	if a.Date.IsZero() {
		return // there was no run
	}
	s.Timestamp = a.Date.UTC().Format("2006-01-02T15:04:05")
	b := &a.Begin
	for _, p := range []junitProperty{
		{"device", b.Subject()}, {"firmware", b.Setting("device.firmware")}, {"date", a.Date.UTC().Format(time.RFC3339)},
		{"operator", b.Setting("device.operator")}, {"note", b.Setting("device.note")},
	} {
		if p.Value != "" {
			s.Properties = append(s.Properties, junitProperty{p.Name, text.Printable(p.Value)})
		}
	}
}

func (s *junitSuite) add(name string, v trace.Verdict, reason string) {
	c := junitCase{Class: s.Name, Name: text.Printable(name)}
	problem := &junitProblem{string(v), text.Printable(reason)}
	switch s.Tests++; v {
	case trace.Fail:
		c.Failure = problem
		s.Failures++
	case trace.Inconclusive:
		c.Error = problem
		s.Errors++
	case trace.Skipped, trace.NotApplicable:
		c.Skipped = &junitProblem{Message: problem.Message}
		s.Skipped++
	}
	s.Cases = append(s.Cases, c)
}

func stepTable(r trace.Result) string {
	var b strings.Builder
	t := Table{Printer: &Printer{Out: &b}}
	t.Whole(&r)
	return b.String()
}
