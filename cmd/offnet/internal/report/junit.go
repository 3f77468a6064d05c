package report

import (
	"encoding/xml"
	"fmt"
	"io"
	"strconv"
	"strings"

	"example.com/mcptt/internal/core/text"
	"example.com/mcptt/internal/core/trace"
)

type junitCounts struct {
	Tests    int `xml:"tests,attr"`
	Failures int `xml:"failures,attr"`
	Errors   int `xml:"errors,attr"`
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
}

type junitProblem struct {
	Type    string `xml:"type,attr"`
	Message string `xml:"message,attr"`
}

// WriteJUnit writes a suite for each case and a test for each test purpose.
// Inconclusive is an error, not a skip, so that no CI shows it as green.
func WriteJUnit(w io.Writer, results []trace.Result) error {
	file := junitFile{Name: "offnet"}
	for _, r := range results {
		suite := junitSuite{
			Name: text.Printable(r.Case), Time: seconds(r.Duration), Output: stepTable(r),
			Properties: []junitProperty{{"title", text.Printable(r.Title)}, {"seed", strconv.FormatUint(r.Seed, 10)}},
		}
		whole := "the capture"
		if r.StepsAre != "" {
			whole = "the case runs to its end"
			suite.Properties = append(suite.Properties, junitProperty{"steps", trace.DescribeSteps(r.StepsAre)})
		}
		worst := trace.Pass
		for _, p := range r.Purposes {
			reason := p.Reason
			if p.Verdict == trace.Inconclusive && r.Reason != reason {
				reason += "; " + r.Reason
			}
			suite.add(fmt.Sprintf("TP %d: %s", p.TP, p.Text), p.Verdict, reason)
			worst = trace.Worse(worst, p.Verdict)
		}
		if worst != r.Verdict || len(r.Purposes) == 0 {
			suite.add(whole, r.Verdict, r.Reason)
		}
		file.Suites = append(file.Suites, suite)
		file.junitCounts = junitCounts{file.Tests + suite.Tests, file.Failures + suite.Failures, file.Errors + suite.Errors}
	}
	body, err := xml.MarshalIndent(file, "", "  ")
	if err == nil {
		_, err = fmt.Fprintf(w, "%s%s\n", xml.Header, body)
	}
	return err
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
	}
	s.Cases = append(s.Cases, c)
}

func stepTable(r trace.Result) string {
	var b strings.Builder
	t := Table{Printer: &Printer{Out: &b}}
	t.whole(&r)
	return b.String()
}
