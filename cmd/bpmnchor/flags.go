package main

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/conformance"
	"github.com/bpmnchor/bpmnchor/conformance/report"
)

// standardStream is the file name for standard input or output.
const standardStream = "-"

// flags holds the flags of all commands. Those that the library takes as they are go straight into options.
type flags struct {
	options         conformance.Options
	configFile      string             // --config
	output          string             // --output; empty for standard output
	sharedDecisions []string           // --shared-decision
	productFormat   conformance.Format // --to
	reportFormat    report.Format      // --format
	together        bool               // --together
	compareOnly     bool               // --check

	// formatNotice warns that the output's name promises another format than it gets.
	formatNotice string
}

// In a flag's usage, the word in back quotes is also the placeholder for its value.

func (f *flags) addFileFlags(cmd *cobra.Command) {
	cmd.Flags().StringVar(&f.options.Select, "select", "", "the collaboration or choreography to use, by `id` or name")
	cmd.Flags().StringVarP(&f.output, "output", "o", "",
		"write to this `file`, whole or not at all (default: standard output)")
}

func (f *flags) addAnalysisFlags(cmd *cobra.Command) {
	f.addFileFlags(cmd)
	f.addSearchFlags(cmd)
}

// addSearchFlags leaves every default at zero, so that the configuration applies unless a flag overrides it.
func (f *flags) addSearchFlags(cmd *cobra.Command) {
	addChoiceFlag(cmd, &f.options.Channels, "channels",
		"what a receiver may take: %s (default: mailbox for BPMN, else fifo)", cfsm.Mailbox, cfsm.FIFO, cfsm.Unordered)
	set := cmd.Flags()
	set.IntVar(&f.options.Bound, "bound", 0, "let at most `n` messages wait on a channel (default: try up to 16)")
	set.IntVar(&f.options.MaxStates, "max-states", 0,
		fmt.Sprintf("give up a search after `n` states (default %d)", conformance.DefaultMaxStates))
	set.DurationVar(&f.options.Timeout, "timeout", 0,
		fmt.Sprintf("give up a model after this `time` (default %s)", conformance.DefaultTimeout))
	set.BoolVar(&f.options.Strict, "strict", false, "count warnings as errors")
	set.StringVar(&f.configFile, "config", "",
		"the configuration `file` (default: the nearest "+conformance.ConfigName+")")
	set.BoolVar(&f.options.Unreduced, "unreduced", false, "search without any reduction, as a baseline")
}

func (f *flags) addSharedDecisionFlag(cmd *cobra.Command) {
	cmd.Flags().StringArrayVar(&f.sharedDecisions, "shared-decision", nil,
		"two exclusive gateways that always choose alike, by id or name: `A=B`")
}

func (f *flags) addReportFlags(cmd *cobra.Command) {
	f.addAnalysisFlags(cmd)
	f.addSharedDecisionFlag(cmd)
	addChoiceFlag(cmd, &f.reportFormat, "format",
		"the report: %s (default: by the output's extension, else text)", report.Formats()...)
}

func (f *flags) addProductFlags(cmd *cobra.Command, formats ...conformance.Format) {
	addChoiceFlag(cmd, &f.productFormat, "to",
		"what to write: %s (default: by the output's extension, else bpmn)", formats...)
	cmd.Flags().BoolVar(&f.compareOnly, "check", false, "write nothing, and fail if the output file is out of date")
}

func (f *flags) addPageWidthFlag(cmd *cobra.Command) {
	cmd.Flags().IntVar(&f.options.PageWidth, "page-width", 0, "wrap the diagram at this many `pixels`")
}

// resolve checks the parsed flags, and fills in what follows from them and from the configuration.
func (f *flags) resolve(cmd *cobra.Command) error {
	if err := f.checkLimits(cmd); err != nil {
		return err
	}
	if err := f.parseSharedDecisions(); err != nil {
		return err
	}
	if err := f.resolveOutput(cmd); err != nil {
		return err
	}
	return f.loadConfig(cmd)
}

// checkLimits refuses an explicit 0 too, which the library would take for "not set".
func (f *flags) checkLimits(cmd *cobra.Command) error {
	limits := []struct {
		flag     string
		positive bool
	}{
		{"bound", f.options.Bound > 0},
		{"max-states", f.options.MaxStates > 0},
		{"timeout", f.options.Timeout > 0},
		{"page-width", f.options.PageWidth > 0},
	}
	for _, limit := range limits {
		if cmd.Flags().Changed(limit.flag) && !limit.positive {
			return fmt.Errorf("--%s must be more than 0", limit.flag)
		}
	}
	return nil
}

func (f *flags) parseSharedDecisions() error {
	for _, pair := range f.sharedDecisions {
		first, second, _ := strings.Cut(pair, "=")
		if first == "" || second == "" {
			return fmt.Errorf("--shared-decision takes two gateways as A=B, not %q", pair)
		}
		f.options.Shared = append(f.options.Shared, [2]string{first, second})
	}
	return nil
}

func (f *flags) resolveOutput(cmd *cobra.Command) error {
	if f.output == standardStream {
		f.output = ""
	}
	if f.compareOnly && f.output == "" {
		return errors.New("--check needs -o, the file to compare with")
	}
	if f.productFormat == "" && hasFlag(cmd, "to") {
		f.productFormat = conformance.FormatOf(f.output)
		if f.productFormat == conformance.BPMN {
			f.noticeFallback("BPMN XML", "--to", ".bpmn", ".bpmn2", ".xml")
		}
	}
	if f.reportFormat == "" && hasFlag(cmd, "format") {
		f.reportFormat = reportFormatOf(f.output)
		if f.reportFormat == report.Text {
			f.noticeFallback("plain text", "--format", ".txt", ".text", ".log", ".out")
		}
		// SARIF's standard allows this name too, and a service that is given the JSON report under it refuses that.
		if strings.HasSuffix(strings.ToLower(f.output), ".sarif.json") {
			f.formatNotice = "warning: " + f.output + " holds the JSON report, not SARIF; add --format sarif for that"
		}
	}
	f.options.OutputFile = f.output
	f.options.Illustrate = f.reportFormat == report.HTML
	return nil
}

// noticeFallback prepares a warning, unless the output has no extension or one that suits the default format.
func (f *flags) noticeFallback(written, flag string, suitable ...string) {
	if extension := extensionOf(f.output); extension != "" && !slices.Contains(suitable, extension) {
		f.formatNotice = fmt.Sprintf("warning: %s holds %s, since %s names no format here; choose one with %s",
			f.output, written, extension, flag)
	}
}

func extensionOf(file string) string { return strings.ToLower(filepath.Ext(file)) }

func reportFormatOf(file string) report.Format {
	switch extensionOf(file) {
	case ".json":
		return report.JSON
	case ".sarif":
		return report.SARIF
	case ".xml":
		return report.JUnit
	case ".html", ".htm":
		return report.HTML
	default:
		return report.Text
	}
}

func (f *flags) loadConfig(cmd *cobra.Command) (err error) {
	if f.configFile == "" && hasFlag(cmd, "config") {
		f.configFile = conformance.FindConfig(".")
	}
	if f.configFile != "" {
		f.options.Config, err = conformance.LoadConfig(conformance.File{Name: f.configFile})
	}
	return err
}

// hasFlag tells whether the command declares the flag, given or not.
func hasFlag(cmd *cobra.Command, name string) bool { return cmd.Flags().Lookup(name) != nil }
