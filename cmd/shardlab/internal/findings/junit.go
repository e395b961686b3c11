package findings

import (
	"encoding/xml"
	"slices"
	"strings"
	"time"

	"github.com/shardlab/shardlab/cmd/shardlab/internal/console"
	"github.com/shardlab/shardlab/sandbox/explore"
)

const suiteName = "shardlab explore"

type junitSuite struct {
	Name     string      `xml:"name,attr"`
	Tests    int         `xml:"tests,attr"`
	Failures int         `xml:"failures,attr"`
	Errors   int         `xml:"errors,attr"`
	Skipped  int         `xml:"skipped,attr"`
	Seconds  float64     `xml:"time,attr"`
	Cases    []junitCase `xml:"testcase"`
	Notes    string      `xml:"system-out,omitempty"`
}

type junitCase struct {
	Class   string     `xml:"classname,attr"`
	Name    string     `xml:"name,attr"`
	Seconds float64    `xml:"time,attr"`
	Failure *junitNote `xml:"failure"`
	Error   *junitNote `xml:"error"`
	Skipped *junitNote `xml:"skipped"`
}

type junitNote struct {
	Message string `xml:"message,attr"`
	Text    string `xml:",chardata"`
}

// JUnit returns a test case for each fault that applies to a kind. One that has proved nothing is skipped.
func (f Findings) JUnit() []byte {
	suite := junitSuite{Name: suiteName, Seconds: f.Took.Round(time.Millisecond).Seconds(), Notes: strings.Join(f.Notes, "\n")}
	for _, r := range slices.Concat(f.Rows...) {
		c := junitCase{Class: suiteName, Name: r.Fault + " on " + kindOf(r), Seconds: r.Took.Round(time.Millisecond).Seconds()}
		switch r.Verdict {
		case explore.Inapplicable:
			continue
		case explore.Passes:
		case explore.Fails, explore.Hangs:
			c.Failure = &junitNote{console.Line(r.Story), f.account(r)}
			suite.Failures++
		case explore.Untried:
			c.Skipped = &junitNote{Message: "not tried: " + f.Stopped}
			suite.Skipped++
		default:
			c.Skipped = &junitNote{cells[r.Verdict], f.account(r)}
			suite.Skipped++
		}
		suite.Cases = append(suite.Cases, c)
	}
	return suite.encode()
}

// JUnitError returns the report of a search that could not be made.
func JUnitError(err error) []byte {
	text := console.Text(err.Error())
	message, _, _ := strings.Cut(text, "\n")
	return junitSuite{Name: suiteName, Errors: 1, Cases: []junitCase{{Class: suiteName, Name: "no fault", Error: &junitNote{message, text}}}}.encode()
}

func (s junitSuite) encode() []byte {
	s.Tests = len(s.Cases)
	data, err := xml.MarshalIndent(struct {
		XMLName xml.Name   `xml:"testsuites"`
		Suite   junitSuite `xml:"testsuite"`
	}{Suite: s}, "", "  ")
	if err != nil {
		panic(err) // Only a type that XML cannot hold fails.
	}
	return slices.Concat([]byte(xml.Header), data, []byte("\n"))
}
