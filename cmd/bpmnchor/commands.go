package main

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/bpmnchor/bpmnchor/conformance"
)

func (p *program) convert() *cobra.Command {
	c := &cobra.Command{
		Use:   "convert FILE...",
		Short: "Derive the choreography of a collaboration, or any stage on the way",
		Long: `Checks a collaboration, machines or local types, and writes their conversation. Several BPMN files are joined into
one system. A choreography or global type is converted as it is. Findings go to standard error.

An unsafe collaboration still gets a diagram of the runs that complete, and exit code 1. With --strict, only a
session-compatible one is written.`,
		Example: "  bpmnchor convert order.bpmn -o order-choreography.bpmn\n  bpmnchor convert shop.bpmn customer.bpmn -o order.svg\n  bpmnchor convert order.bpmn --to global",
		Args:    cobra.MinimumNArgs(1),
		RunE: p.producing(func(ctx context.Context, files []conformance.File) ([]byte, *conformance.Result) {
			return conformance.Convert(ctx, p.options, p.to, files...)
		}),
	}
	p.addAnalysis(c)
	p.addShared(c)
	p.addProduct(c, conformance.Formats()...)
	p.addPageWidth(c)
	addChoice(c, &p.options.Stage, "stage", "what --to dot shows: %s (default global)",
		conformance.MachineStage, conformance.TransitionStage, conformance.NetStage, conformance.GlobalStage)
	c.Flags().BoolVar(&p.options.OneWay, "one-way", false, "keep a request and its direct reply in two tasks")
	return c
}

func (p *program) check() *cobra.Command {
	c := &cobra.Command{
		Use:   "check FILE|DIR...",
		Short: "Tell whether the parties fit together",
		Long: `Decides whether collaborations, machines or local types are safe and session-compatible, and whether choreographies
or global types can be realised. Folders are searched for models. The highest exit code wins.`,
		Example: "  bpmnchor check order.bpmn\n  bpmnchor check models --format sarif -o bpmnchor.sarif\n  bpmnchor check --together shop.bpmn customer.bpmn",
		Args:    cobra.MinimumNArgs(1),
		RunE: p.reporting(func(ctx context.Context, files []conformance.File) ([]*conformance.Result, error) {
			files, err := conformance.Expand(files...)
			switch {
			case err != nil:
				return nil, err
			case p.together:
				return conformance.Check(ctx, p.options, files...), p.spare(files)
			}
			return conformance.CheckEach(ctx, p.options, files...), p.spare(files)
		}),
	}
	p.addReport(c)
	c.Flags().BoolVar(&p.together, "together", false, "join the files into one system, by the names of pools and messages")
	c.Flags().BoolVar(&p.options.LeastK, "least-k", false, "also find the least k for k-multiparty compatibility")
	return c
}

func (p *program) conform() *cobra.Command {
	c := &cobra.Command{
		Use:   "conform [COLLABORATION... [CHOREOGRAPHY]]",
		Short: "Tell whether a collaboration follows a choreography",
		Long: `Compares the conversation of a collaboration with the runs of a choreography or global type. One file may hold both.
Of several files, the last is the choreography and the others are joined. With none, the configuration's pairs are checked.`,
		Example: "  bpmnchor conform order.bpmn agreed.bpmn\n  bpmnchor conform shop.bpmn agreed.bpmn --participant Shop",
		RunE: p.reporting(func(ctx context.Context, files []conformance.File) ([]*conformance.Result, error) {
			if len(files) > 0 {
				return []*conformance.Result{conformance.Conform(ctx, p.options, files...)}, nil
			}
			if p.options.Config == nil || len(p.options.Config.Pairs()) == 0 {
				return nil, errors.New("name a collaboration and a choreography, or list pairs in " + conformance.ConfigName)
			}
			for _, pair := range p.options.Config.Pairs() {
				for _, name := range pair.Files {
					files = append(files, conformance.File{Name: name})
				}
			}
			return conformance.ConformEach(ctx, p.options, p.options.Config.Pairs()...), p.spare(files)
		}),
	}
	p.addReport(c)
	addChoice(c, &p.options.Relation, "relation", "how the runs must relate: %s (default equal)", conformance.Equal, conformance.Subset, conformance.Bisimilar)
	c.Flags().StringVar(&p.options.Participant, "participant", "", "check only this party's process against its part, by `name` or id")
	return c
}

func (p *program) project() *cobra.Command {
	c := &cobra.Command{
		Use:     "project CHOREOGRAPHY",
		Short:   "Turn a choreography into pools, local types or machines",
		Long:    "Writes each participant's part of a choreography or global type. If that cannot be realised, it says why and writes nothing.",
		Example: "  bpmnchor project agreed.bpmn -o collaboration.bpmn\n  bpmnchor project agreed.bpmn --participant Shop -o shop.bpmn",
		Args:    cobra.ExactArgs(1),
		RunE: p.producing(func(ctx context.Context, files []conformance.File) ([]byte, *conformance.Result) {
			return conformance.Project(ctx, p.options, p.to, files[0])
		}),
	}
	p.addAnalysis(c)
	p.addProduct(c, conformance.BPMN, conformance.SVG, conformance.PNG, conformance.Local, conformance.FSM, conformance.DOT)
	c.Flags().StringVar(&p.options.Participant, "participant", "", "model only this party, by `name` or id; the others are black boxes")
	return c
}

func (p *program) layout() *cobra.Command {
	c := &cobra.Command{
		Use:     "layout CHOREOGRAPHY",
		Short:   "Draw a choreography anew",
		Long:    "Lays out the choreographies of a file. Ids, documentation and vendor extensions are kept, and what the schema requires is mended.",
		Example: "  bpmnchor layout sketch.bpmn -o tidy.bpmn",
		Args:    cobra.ExactArgs(1),
		RunE: p.producing(func(ctx context.Context, files []conformance.File) ([]byte, *conformance.Result) {
			return conformance.Layout(ctx, p.options, p.to, files[0])
		}),
	}
	p.addInput(c)
	p.addProduct(c, conformance.BPMN, conformance.SVG, conformance.PNG)
	p.addPageWidth(c)
	return c
}

func (p *program) explain() *cobra.Command {
	c := &cobra.Command{
		Use:   "explain [RULE]",
		Short: "Say what a rule means, or list the rules",
		Args:  cobra.MaximumNArgs(1),
		RunE: func(_ *cobra.Command, args []string) error {
			var text strings.Builder
			if len(args) == 0 {
				for _, e := range conformance.Rules() {
					fmt.Fprintf(&text, "%-25s %-8s %s\n", e.Rule, e.Severity, e.Meaning)
				}
			} else if e, known := conformance.Rule(args[0]).Explain(); known {
				fmt.Fprintf(&text, "%s (%s)\n\n%s\n\nExample: %s\n\nRemedy: %s\n", e.Rule, e.Severity, e.Meaning, e.Example, e.Remedy)
			} else {
				return fmt.Errorf("there is no rule %q; did you mean %s?", args[0], conformance.NearestRule(args[0]))
			}
			return p.deliver([]byte(text.String()))
		},
	}
	for _, e := range conformance.Rules() {
		c.ValidArgs = append(c.ValidArgs, string(e.Rule))
	}
	return c
}
