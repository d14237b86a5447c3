// Package report renders results for people and for pipelines.
package report

import (
	"encoding/json"
	"fmt"
	"io"
	"strings"
	"unicode"

	"github.com/bpmnchor/bpmnchor/conformance"
)

// Format is a kind of report.
type Format string

// The formats. SARIF is version 2.1.0, and GitHub is the annotations of GitHub Actions.
const (
	Text   Format = "text"
	JSON   Format = "json"
	SARIF  Format = "sarif"
	JUnit  Format = "junit"
	GitHub Format = "github"
	HTML   Format = "html"
)

// Formats lists what Write can write.
func Formats() []Format { return []Format{Text, JSON, SARIF, JUnit, GitHub, HTML} }

// Options steer a report.
type Options struct {
	// Format defaults to Text.
	Format Format
	// Colour marks severities in Text with terminal colours.
	Colour bool
	// Version is the version of the program, for SARIF.
	Version string
}

// Write renders the results.
func Write(w io.Writer, options Options, results ...*conformance.Result) error {
	var data []byte
	var err error
	switch options.Format {
	case Text, "":
		data = text(results, options.Colour)
	case JSON:
		data, err = indented(struct {
			Version int                   `json:"version"`
			Results []*conformance.Result `json:"results"`
		}{1, append([]*conformance.Result{}, results...)})
	case SARIF:
		data, err = indented(sarif(results, options.Version))
	case JUnit:
		data, err = junit(results)
	case GitHub:
		data = github(results)
	case HTML:
		data = conformance.Page(results...)
	default:
		err = fmt.Errorf("there is no report format %q", options.Format)
	}
	if err == nil {
		_, err = w.Write(data)
	}
	return err
}

func indented[T any](value T) ([]byte, error) {
	data, err := json.MarshalIndent(value, "", "  ")
	return append(data, '\n'), err
}

// Printable replaces the characters that would steer a terminal or reorder its text by their escapes.
func Printable(text string) string {
	var out strings.Builder
	for _, r := range text {
		if unicode.IsControl(r) || unicode.In(r, unicode.Bidi_Control, unicode.Zl, unicode.Zp) {
			out.WriteString(strings.Trim(fmt.Sprintf("%+q", r), "'"))
		} else {
			out.WriteRune(r)
		}
	}
	return out.String()
}

// withRun is a finding's message and its run, line by line.
func withRun(f conformance.Finding) string {
	lines := []string{Printable(f.Message)}
	for i, s := range f.Trace {
		lines = append(lines, fmt.Sprintf("%d. %s", i+1, Printable(s.Text)))
	}
	return strings.Join(lines, "\n")
}
