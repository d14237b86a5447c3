package main

import (
	"bytes"
	"context"
	"errors"

	"github.com/spf13/cobra"

	"github.com/bpmnchor/bpmnchor/conformance"
	"github.com/bpmnchor/bpmnchor/conformance/report"
)

type (
	// A producer makes a product, such as a diagram. The product is nil if there is nothing to write.
	producer func(context.Context, []conformance.File) ([]byte, *conformance.Result, error)
	// A checker only has results to report.
	checker func(context.Context, []conformance.File) ([]*conformance.Result, error)
)

// producing runs a command whose product goes to the output, and whose findings go to standard error.
func (p *program) producing(produce producer) func(*cobra.Command, []string) error {
	return func(cmd *cobra.Command, args []string) error {
		files, err := p.prepare(cmd, args)
		if err != nil {
			return err
		}
		if p.productFormat == conformance.PNG && p.writesToTerminal() {
			return errors.New("a PNG is not for the terminal; name a file with -o")
		}
		var product []byte
		var result *conformance.Result
		err = p.await(cmd.Context(), func() (err error) {
			product, result, err = produce(cmd.Context(), files)
			return err
		})
		if err != nil {
			return err
		}
		p.raiseExitCode(result.ExitCode())
		if err := report.Write(p.stderr, report.Options{Colour: wantsColour(p.stderr)}, result); err != nil {
			return err
		}
		switch {
		case product == nil:
			p.say("nothing was written")
			return nil
		case p.compareOnly:
			return p.compareOutput(product)
		default:
			return p.writeOutput(product)
		}
	}
}

// reporting runs a command whose report goes to the output.
func (p *program) reporting(check checker) func(*cobra.Command, []string) error {
	return func(cmd *cobra.Command, args []string) error {
		files, err := p.prepare(cmd, args)
		if err != nil {
			return err
		}
		var results []*conformance.Result
		err = p.await(cmd.Context(), func() (err error) {
			results, err = check(cmd.Context(), files)
			return err
		})
		if err != nil {
			return err
		}
		for _, result := range results {
			p.raiseExitCode(result.ExitCode())
		}
		options := report.Options{
			Format:  p.reportFormat,
			Colour:  p.output == "" && wantsColour(p.stdout),
			Version: version(),
		}
		var rendered bytes.Buffer
		if err := report.Write(&rendered, options, results...); err != nil {
			return err
		}
		return p.writeOutput(rendered.Bytes())
	}
}

// prepare resolves the flags, and returns the input files that the arguments name.
func (p *program) prepare(cmd *cobra.Command, args []string) ([]conformance.File, error) {
	if err := p.resolve(cmd); err != nil {
		return nil, err
	}
	var files []conformance.File
	stdinTaken := false
	for _, name := range args {
		file := conformance.File{Name: name}
		if name == standardStream {
			if stdinTaken {
				return nil, errors.New("standard input can be read only once")
			}
			stdinTaken = true
			file.Content = p.stdin
		}
		files = append(files, file)
	}
	if err := p.refuseOverwriting(conformance.File{Name: p.configFile}); err != nil {
		return nil, err
	}
	return files, p.refuseOverwriting(files...)
}
