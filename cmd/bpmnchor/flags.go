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

// flags holds the flags of all commands.
type flags struct {
	options          conformance.Options
	config, output   string
	shared           []string
	to               conformance.Format
	format           report.Format
	together, verify bool
}

// choice is a flag with a fixed set of values.
type choice[T ~string] struct {
	value  *T
	values []string
}

func (c choice[T]) String() string { return string(*c.value) }

func (c choice[T]) Type() string { return "name" }

func (c choice[T]) Set(text string) error {
	if !slices.Contains(c.values, text) {
		return errors.New("use " + strings.Join(c.values, ", "))
	}
	*c.value = T(text)
	return nil
}

func addChoice[T ~string](c *cobra.Command, value *T, name, usage string, values ...T) {
	flag := choice[T]{value: value}
	for _, v := range values {
		flag.values = append(flag.values, string(v))
	}
	c.Flags().Var(flag, name, fmt.Sprintf(usage, strings.Join(flag.values, ", ")))
	cobra.CheckErr(c.RegisterFlagCompletionFunc(name, cobra.FixedCompletions(flag.values, cobra.ShellCompDirectiveNoFileComp)))
}

func (f *flags) addInput(c *cobra.Command) {
	c.Flags().StringVar(&f.options.Select, "select", "", "the collaboration or choreography to use, by `id` or name")
	c.Flags().StringVarP(&f.output, "output", "o", "", "write to this `file`, whole or not at all (default: standard output)")
}

func (f *flags) addAnalysis(c *cobra.Command) {
	f.addInput(c)
	set, o := c.Flags(), &f.options
	addChoice(c, &o.Channels, "channels", "what a receiver may take: %s (default: mailbox for BPMN, else fifo)", cfsm.Mailbox, cfsm.FIFO, cfsm.Unordered)
	set.IntVar(&o.Bound, "bound", 0, "let at most `n` messages wait on a channel (default: try up to 16)")
	set.IntVar(&o.MaxStates, "max-states", 0, fmt.Sprintf("give up a search after `n` states (default %d)", conformance.DefaultMaxStates))
	set.DurationVar(&o.Timeout, "timeout", 0, fmt.Sprintf("give up a model after this `time` (default %s)", conformance.DefaultTimeout))
	set.BoolVar(&o.Strict, "strict", false, "count warnings as errors")
	set.StringVar(&f.config, "config", "", "the configuration `file` (default: the nearest "+conformance.ConfigName+")")
	set.BoolVar(&o.Unreduced, "unreduced", false, "search without any reduction, as a baseline")
}

func (f *flags) addShared(c *cobra.Command) {
	c.Flags().StringArrayVar(&f.shared, "shared-decision", nil, "two exclusive gateways that always choose alike, by id or name: `A=B`")
}

func (f *flags) addReport(c *cobra.Command) {
	f.addAnalysis(c)
	f.addShared(c)
	addChoice(c, &f.format, "format", "the report: %s (default: by the output's extension, else text)", report.Formats()...)
}

func (f *flags) addProduct(c *cobra.Command, formats ...conformance.Format) {
	addChoice(c, &f.to, "to", "what to write: %s (default: by the output's extension, else bpmn)", formats...)
	c.Flags().BoolVar(&f.verify, "check", false, "write nothing, and fail if the output file is out of date")
}

func (f *flags) addPageWidth(c *cobra.Command) {
	c.Flags().IntVar(&f.options.PageWidth, "page-width", 0, "wrap the diagram at this many `pixels`")
}

// settle completes the options from the flags and the configuration.
func (f *flags) settle(c *cobra.Command) (err error) {
	o := &f.options
	for _, limit := range []struct {
		name  string
		value int64
	}{{"bound", int64(o.Bound)}, {"max-states", int64(o.MaxStates)}, {"timeout", int64(o.Timeout)}, {"page-width", int64(o.PageWidth)}} {
		if limit.value <= 0 && c.Flags().Changed(limit.name) {
			return fmt.Errorf("--%s must be more than 0", limit.name)
		}
	}
	for _, pair := range f.shared {
		first, second, _ := strings.Cut(pair, "=")
		if first == "" || second == "" {
			return fmt.Errorf("--shared-decision takes two gateways as A=B, not %q", pair)
		}
		o.Shared = append(o.Shared, [2]string{first, second})
	}
	if f.output == "-" {
		f.output = ""
	}
	if f.verify && f.output == "" {
		return errors.New("--check needs -o, the file to compare with")
	}
	if f.to == "" {
		f.to = conformance.FormatOf(f.output)
	}
	if f.format == "" && c.Flags().Lookup("format") != nil {
		f.format = map[string]report.Format{".json": report.JSON, ".sarif": report.SARIF, ".xml": report.JUnit, ".html": report.HTML}[filepath.Ext(f.output)]
	}
	if o.Illustrate = f.format == report.HTML; f.config == "" && c.Flags().Lookup("config") != nil {
		f.config = conformance.FindConfig(".")
	}
	if f.config != "" {
		o.Config, err = conformance.LoadConfig(conformance.File{Name: f.config})
	}
	return err
}
