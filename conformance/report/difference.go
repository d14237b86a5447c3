package report

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"strings"

	"github.com/bpmnchor/bpmnchor/conformance"
)

// The further formats of [WriteDifference]. Markdown is GitHub's, for a comment on a pull request.
const (
	Markdown Format = "markdown"
	SVG      Format = "svg"
	PNG      Format = "png"
)

// DifferenceFormats lists what WriteDifference can write.
func DifferenceFormats() []Format { return []Format{Text, JSON, Markdown, HTML, SVG, PNG} }

// WriteDifference renders the comparison of two versions, and writes it in one call. The context ends the drawing of
// a picture.
func WriteDifference(ctx context.Context, w io.Writer, options Options, d *conformance.Difference) (err error) {
	var data []byte
	switch options.Format {
	case "", Text:
		data = differenceAsText(d, options.Colour)
	case JSON:
		data, err = json.MarshalIndent(jsonDifference{jsonVersion, d.ExitCode(), d.Summary(), d}, "", "  ")
		data = append(data, '\n')
	case Markdown:
		data = differenceAsMarkdown(d)
	case HTML:
		data, err = differenceAsHTML(ctx, d)
	case SVG, PNG:
		data, _, err = d.Picture(ctx, conformance.Format(options.Format))
	default:
		err = fmt.Errorf("there is no format %q for changes", options.Format)
	}
	if err == nil {
		_, err = w.Write(data)
	}
	return err
}

type jsonDifference struct {
	Version  int    `json:"version"`
	ExitCode int    `json:"exitCode"`
	Summary  string `json:"summary"`
	*conformance.Difference
}

// section is a part of the report on a difference, in words that each format only has to escape.
type section struct {
	Title   string
	Entries []entry
}

type entry struct {
	// Sign is a mark or a word that leads the text.
	Sign, Text string
	colour     colour
	// Caption says whose run it is. Skipped counts the steps before those of Run.
	Caption string
	Run     []string
	Skipped int
}

func (e entry) withRun(caption string, run []string) entry {
	e.Caption = caption
	e.Skipped = max(0, len(run)-maxShownSteps)
	e.Run = run[e.Skipped:]
	return e
}

// sectionsOf leaves out the sections that would be empty.
func sectionsOf(d *conformance.Difference) (sections []section) {
	add := func(title string, entries []entry) {
		if len(entries) > 0 {
			sections = append(sections, section{Title: title, Entries: entries})
		}
	}
	var changes, findings, upgrades, remarks []entry
	for _, change := range d.Changes {
		changes = append(changes, changeEntry(change))
	}
	for _, f := range d.Findings {
		e := entry{Sign: string(f.Severity), colour: severityColours[f.Severity]}
		e.Text = fmt.Sprintf("[%s] %s: %s", f.Rule, f.Location, f.Message)
		if !f.Consequence {
			e = e.withRun("", f.Run())
		}
		findings = append(findings, e)
	}
	for _, mix := range d.First {
		upgrades = append(upgrades, firstEntry(mix))
	}
	if mix := d.Later; mix != nil {
		text := fmt.Sprintf("With only %s upgraded: %s", strings.Join(mix.Upgraded, " and "), mix.Fault.Message)
		upgrades = append(upgrades, entry{Sign: "warning", colour: yellow, Text: text}.withRun("", mix.Fault.Run()))
	}
	for _, remark := range d.Remarks {
		remarks = append(remarks,
			entry{Sign: string(remark.Severity), colour: severityColours[remark.Severity], Text: remark.Text})
	}
	add("Changes", changes)
	add("Findings", findings)
	add("Who can go first", upgrades)
	add("Remarks", remarks)
	return sections
}

func changeEntry(change conformance.Change) entry {
	e := entry{Sign: "~", colour: cyan, Text: change.Text}
	switch {
	case strings.HasSuffix(change.Kind, "-added"):
		e.Sign, e.colour = "+", green
	case strings.HasSuffix(change.Kind, "-lost"):
		e.Sign, e.colour = "-", red
	}
	// A pool's own steps are in the sentence already, as far as they matter.
	if len(change.Trace) == 0 || change.Trace[0].Action != conformance.Exchange {
		return e
	}
	run := conformance.Finding{Trace: change.Trace}.Run()
	return e.withRun("Only the "+change.Version+" version has this run:", run)
}

func firstEntry(mix conformance.Mix) entry {
	party := mix.Upgraded[0]
	switch {
	case mix.Works == conformance.Yes && mix.Bounded:
		return entry{Sign: "yes", colour: yellow, Text: party + " can go first, as far as a bounded search can tell."}
	case mix.Works == conformance.Yes:
		return entry{Sign: "yes", colour: green, Text: party + " can go first."}
	case mix.Works == conformance.No:
		text := fmt.Sprintf("%s cannot go first. With the others as they were: %s", party, mix.Fault.Message)
		return entry{Sign: "no", colour: red, Text: text}.withRun("", mix.Fault.Run())
	}
	text := fmt.Sprintf("It is not known whether %s can go first. %s", party, mix.Fault.Message)
	return entry{Sign: "undecided", colour: yellow, Text: text}
}

// lead is the sign as it stands before the text: a word gets a colon.
func (e entry) lead() string {
	if len(e.Sign) > 1 {
		return e.Sign + ":"
	}
	return e.Sign
}

// versionsOf names the files that were checked, with their verdicts.
func versionsOf(d *conformance.Difference) (lines []string) {
	if d.Old != nil {
		lines = append(lines, fmt.Sprintf("old: %s: %s", d.Old.File, d.Old.Status()))
	}
	if d.New != nil {
		lines = append(lines, fmt.Sprintf("new: %s: %s", d.New.File, d.New.Status()))
	}
	return lines
}

func differenceAsText(d *conformance.Difference, coloured bool) []byte {
	var out bytes.Buffer
	painter := &textWriter{coloured: coloured}
	for _, s := range sectionsOf(d) {
		fmt.Fprintln(&out, s.Title)
		for _, e := range s.Entries {
			fmt.Fprintf(&out, "  %s %s\n", painter.paint(e.lead(), e.colour), Printable(e.Text))
			if e.Caption != "" {
				fmt.Fprintf(&out, "      %s\n", e.Caption)
			}
			if e.Skipped > 0 {
				fmt.Fprintf(&out, "      (%d earlier steps)\n", e.Skipped)
			}
			for i, line := range e.Run {
				fmt.Fprintf(&out, "      %d. %s\n", e.Skipped+i+1, Printable(line))
			}
		}
		out.WriteByte('\n')
	}
	for _, line := range versionsOf(d) {
		fmt.Fprintln(&out, Printable(line))
	}
	colours := map[int]colour{conformance.ExitPassed: green, conformance.ExitUndecided: yellow}
	fmt.Fprintln(&out, painter.paint(Printable(d.Summary()), cmp.Or(colours[d.ExitCode()], red)))
	return out.Bytes()
}
