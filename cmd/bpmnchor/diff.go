package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/bpmnchor/bpmnchor/conformance"
	"github.com/bpmnchor/bpmnchor/conformance/report"
)

func (p *program) diffCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "diff OLD NEW",
		Short: "Tell what has changed for the partners, and who can upgrade first",
		Long: lines(
			"Compares two versions of a collaboration or choreography. It lists the parties, messages and orders",
			"that are added or lost. Ids, layout and inner steps are no change. It checks each changed party with its",
			"old partners, and gives an order in which the parties can upgrade.",
			"",
			"Name /dev/null for a version that does not exist.",
			"Exit codes: 0 every party can go first, 1 not, or the new version has a new error, 3 undecided.",
		),
		Example: lines(
			"  bpmnchor diff order-1.bpmn order-2.bpmn",
			"  git show HEAD~1:order.bpmn | bpmnchor diff - order.bpmn --format markdown",
			"  bpmnchor diff order-1.bpmn order-2.bpmn -o changes.svg",
		),
		Args: cobra.ExactArgs(2),
		RunE: p.diff,
	}
	p.addAnalysisFlags(cmd)
	p.addSharedDecisionFlag(cmd)
	addChoiceFlag(cmd, &p.reportFormat, "format",
		"the report: %s (default: by the output's extension, else text)", report.DifferenceFormats()...)
	return cmd
}

var differenceFormats = map[string]report.Format{
	".json": report.JSON, ".md": report.Markdown, ".markdown": report.Markdown, ".html": report.HTML,
	".htm": report.HTML, ".svg": report.SVG, ".png": report.PNG,
}

func (p *program) diff(cmd *cobra.Command, args []string) error {
	if p.reportFormat == "" {
		if p.reportFormat = differenceFormats[extensionOf(p.output)]; p.reportFormat == "" {
			p.reportFormat = report.Text
			p.noticeFallback("plain text", "--format", ".txt", ".text", ".log", ".out")
		}
	}
	files, err := p.prepare(cmd, args)
	if err != nil {
		return err
	}
	if p.reportFormat == report.PNG && p.writesToTerminal() {
		return errors.New("a PNG is not for the terminal; name a file with -o")
	}
	var difference *conformance.Difference
	ctx := cmd.Context()
	err = p.await(ctx, func() error {
		difference = conformance.Diff(ctx, p.options, files[0], files[1])
		return nil
	})
	if err != nil {
		return err
	}
	p.raiseExitCode(difference.ExitCode())
	if p.reportFormat == report.SVG || p.reportFormat == report.PNG {
		return p.drawDifference(ctx, difference)
	}
	var rendered bytes.Buffer
	options := report.Options{Format: p.reportFormat, Colour: p.output == "" && wantsColour(p.stdout)}
	if err := report.WriteDifference(ctx, &rendered, options, difference); err != nil {
		return err
	}
	return p.writeOutput(rendered.Bytes())
}

// drawDifference writes the picture to the output and, as a picture has no room for runs, the text to standard error.
func (p *program) drawDifference(ctx context.Context, difference *conformance.Difference) error {
	options := report.Options{Colour: wantsColour(p.stderr)}
	if err := report.WriteDifference(ctx, p.stderr, options, difference); err != nil {
		return err
	}
	if code := difference.ExitCode(); code == conformance.ExitUnusable || code == conformance.ExitBug {
		p.say("nothing was written")
		return nil
	}
	picture, missing, err := difference.Picture(ctx, conformance.Format(p.reportFormat))
	if err != nil {
		return fmt.Errorf("cannot draw the changes: %w", err)
	}
	if len(missing) > 0 {
		p.say(fmt.Sprintf("warning: no font on this machine has the characters %q; use --format svg", string(missing)))
	}
	return p.writeOutput(picture)
}
