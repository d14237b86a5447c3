// Package report renders results for people and for pipelines.
//
// A report only presents what a [conformance.Result] holds: it decides no verdict and no exit code. Names and
// messages come from users' files, so each writer escapes whatever its reader would take for markup or a command.
package report

import (
	"cmp"
	"fmt"
	"io"
	"slices"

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

// writer renders the whole report of one format.
type writer struct {
	format Format
	render func([]*conformance.Result, Options) ([]byte, error)
}

// writers is the table of formats, in the order in which the command's help lists them.
var writers = []writer{
	{Text, renderText},
	{JSON, renderJSON},
	{SARIF, renderSARIF},
	{JUnit, renderJUnit},
	{GitHub, renderGitHub},
	{HTML, renderHTML},
}

// toolName is how reports name the program.
const toolName = "bpmnchor"

// Formats lists what Write can write.
func Formats() []Format {
	var formats []Format
	for _, w := range writers {
		formats = append(formats, w.format)
	}
	return formats
}

// Options steer a report.
type Options struct {
	// Format defaults to Text.
	Format Format
	// Colour marks severities in Text with terminal colours.
	Colour bool
	// Version is the version of the program, for SARIF.
	Version string
}

// Write renders the results, and writes them in one call. A format that [Formats] does not list is an error.
func Write(w io.Writer, options Options, results ...*conformance.Result) error {
	format := cmp.Or(options.Format, Text)
	at := slices.IndexFunc(writers, func(candidate writer) bool { return candidate.format == format })
	if at < 0 {
		return fmt.Errorf("there is no report format %q", format)
	}
	data, err := writers[at].render(results, options)
	if err != nil {
		return err
	}
	_, err = w.Write(data)
	return err
}

func renderHTML(results []*conformance.Result, _ Options) ([]byte, error) {
	return conformance.Page(results...), nil
}
