package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"runtime"
	"strings"

	"github.com/spf13/cobra"

	"github.com/bpmnchor/bpmnchor/conformance"
)

func (p *program) rootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:   "bpmnchor",
		Short: "Check BPMN collaborations and turn them into choreographies",
		Long: lines(
			"bpmnchor tells whether the pools of a BPMN collaboration fit together, mends them if they do not,",
			"and draws their whole conversation as a choreography. It also checks collaborations against",
			"choreographies, compares versions, and reads communicating machines and session types.",
			"",
			"A file named - is standard input. "+
				"Exit codes: 0 passed, 1 errors found, 2 unusable input or flags, 3 undecided,",
			"70 a bug in bpmnchor, 130 stopped with Ctrl-C.",
		),
		Example: lines(
			"  bpmnchor check --suggest order.bpmn",
			"  bpmnchor serve models",
			"  bpmnchor convert order.bpmn -o order.svg",
		),
		Version:       version(),
		SilenceUsage:  true,
		SilenceErrors: true,
	}
	root.AddCommand(
		p.convertCommand(),
		p.checkCommand(),
		p.fixCommand(),
		p.conformCommand(),
		p.diffCommand(),
		p.projectCommand(),
		p.layoutCommand(),
		p.serveCommand(),
		p.explainCommand(),
	)
	root.SetFlagErrorFunc(func(cmd *cobra.Command, err error) error {
		return fmt.Errorf("%w; see %s --help", err, cmd.CommandPath())
	})
	return root
}

func lines(texts ...string) string { return strings.Join(texts, "\n") }

func (p *program) convertCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "convert FILE|DIR...",
		Short: "Derive the choreography of a collaboration, or any stage on the way",
		Long: lines(
			"Checks a collaboration, machines or local types, and writes their conversation. "+
				"Several BPMN files, or the processes",
			"in a folder, are joined into one system. A choreography or global type is converted as it is.",
			"Findings go to standard error.",
			"",
			"An unsafe collaboration still gets a diagram of the runs that complete, and exit code 1. "+
				"If none of them has a message,",
			"or with --show-stuck, the other runs are drawn as far as they go, "+
				"up to a red end that says who waits for what.",
			"With --strict, only a session-compatible collaboration is written.",
		),
		Example: lines(
			"  bpmnchor convert order.bpmn -o order-choreography.bpmn",
			"  bpmnchor convert shop.bpmn customer.bpmn -o order.svg",
			"  bpmnchor convert src/main/resources -o project.svg",
			"  bpmnchor convert order.bpmn --to global",
		),
		Args: cobra.MinimumNArgs(1),
		RunE: p.producing(p.convert),
	}
	p.addAnalysisFlags(cmd)
	p.addSharedDecisionFlag(cmd)
	p.addProductFlags(cmd, conformance.Formats()...)
	p.addPageWidthFlag(cmd)
	addChoiceFlag(cmd, &p.options.Stage, "stage", "what --to dot shows: %s (default global)",
		conformance.MachineStage, conformance.TransitionStage, conformance.NetStage, conformance.GlobalStage)
	addChoiceFlag(cmd, &p.options.Order, "order", "show messages in the order in which they are: %s (default received)",
		conformance.OrderReceived, conformance.OrderSent)
	cmd.Flags().BoolVar(&p.options.ShowStuck, "show-stuck", false,
		"also draw the runs that do not complete, and mark where they stop")
	cmd.Flags().BoolVar(&p.options.OneWay, "one-way", false, "keep a request and its direct reply in two tasks")
	return cmd
}

func (p *program) convert(ctx context.Context, files []conformance.File) ([]byte, *conformance.Result, error) {
	processes, _, err := p.gather(files...)
	if err != nil {
		return nil, nil, err
	}
	product, result := conformance.Convert(ctx, p.options, p.productFormat, processes...)
	return product, result, nil
}

func (p *program) checkCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "check FILE|DIR...",
		Short: "Tell whether the parties fit together",
		Long: lines(
			"Finds where a pool gets stuck, a message goes unread or the drawing has a slip, and shows a run that",
			"leads there. Folders are searched for models. The highest exit code wins.",
			"",
			"Collaborations, machines and local types are checked for safety and session compatibility.",
			"Choreographies and global types are checked for whether their parties can carry them out.",
		),
		Example: lines(
			"  bpmnchor check order.bpmn",
			"  bpmnchor check --suggest order.bpmn -o report.html",
			"  bpmnchor check models --format sarif -o bpmnchor.sarif",
			"  bpmnchor check --together shop.bpmn customer.bpmn",
			"  bpmnchor check --together src/main/resources",
		),
		Args: cobra.MinimumNArgs(1),
		RunE: p.reporting(p.check),
	}
	p.addReportFlags(cmd)
	cmd.Flags().BoolVar(&p.together, "together", false,
		"join the files by the names of pools and messages; parts that never talk are reported apart")
	cmd.Flags().BoolVar(&p.options.Suggest, "suggest", false,
		"also search for a repair, and show it under each finding")
	cmd.Flags().BoolVar(&p.options.LeastK, "least-k", false, "also find the least k for k-multiparty compatibility")
	return cmd
}

func (p *program) check(ctx context.Context, filesAndFolders []conformance.File) ([]*conformance.Result, error) {
	if p.together {
		return p.checkTogether(ctx, filesAndFolders)
	}
	files, err := conformance.Expand(filesAndFolders...)
	if err != nil {
		return nil, err
	}
	// The output may be one of the models in a folder.
	if err := p.refuseOverwriting(files...); err != nil {
		return nil, err
	}
	defer runtime.KeepAlive(ballastFor(len(files)))
	return conformance.CheckEach(ctx, p.options, files...), nil
}

func (p *program) conformCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "conform [COLLABORATION... [CHOREOGRAPHY]]",
		Short: "Tell whether a collaboration follows a choreography",
		Long: lines(
			"Compares the conversation of a collaboration with the runs of a choreography or global type. "+
				"One file may hold both.",
			"Of several files, the last is the choreography and the others are joined.",
			"With none, the configuration's pairs are checked.",
		),
		Example: lines(
			"  bpmnchor conform order.bpmn agreed.bpmn",
			"  bpmnchor conform src/main/resources agreed.bpmn",
			"  bpmnchor conform shop.bpmn agreed.bpmn --participant Shop",
		),
		RunE: p.reporting(p.conform),
	}
	p.addReportFlags(cmd)
	addChoiceFlag(cmd, &p.options.Relation, "relation", "how the runs must relate: %s (default equal)",
		conformance.Equal, conformance.Subset, conformance.Bisimilar)
	cmd.Flags().StringVar(&p.options.Participant, "participant", "",
		"check only this party's process against its part, by `name` or id")
	return cmd
}

func (p *program) conform(ctx context.Context, files []conformance.File) ([]*conformance.Result, error) {
	if len(files) == 0 {
		return p.conformConfiguredPairs(ctx)
	}
	files, err := p.pairOf(files)
	if err != nil {
		return nil, err
	}
	return []*conformance.Result{conformance.Conform(ctx, p.options, files...)}, nil
}

func (p *program) conformConfiguredPairs(ctx context.Context) ([]*conformance.Result, error) {
	var pairs []conformance.Pair
	if p.options.Config != nil {
		pairs = p.options.Config.Pairs()
	}
	if len(pairs) == 0 {
		return nil, errors.New("name a collaboration and a choreography, or list pairs in " + conformance.ConfigName)
	}
	for i, pair := range pairs {
		var files []conformance.File
		for _, name := range pair.Files {
			files = append(files, conformance.File{Name: name})
		}
		files, err := p.pairOf(files)
		if err = cmp.Or(err, p.refuseOverwriting(files...)); err != nil {
			return nil, err
		}
		pairs[i].Files = nil
		for _, file := range files {
			pairs[i].Files = append(pairs[i].Files, file.Name)
		}
	}
	defer runtime.KeepAlive(ballastFor(len(pairs)))
	return conformance.ConformEach(ctx, p.options, pairs...), nil
}

func (p *program) projectCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "project CHOREOGRAPHY",
		Short: "Turn a choreography into pools, local types or machines",
		Long: lines(
			"Writes each participant's part of a choreography or global type.",
			"If the participants cannot carry that out, it says why and writes nothing.",
		),
		Example: lines(
			"  bpmnchor project agreed.bpmn -o collaboration.bpmn",
			"  bpmnchor project agreed.bpmn --participant Shop -o shop.bpmn",
		),
		Args: cobra.ExactArgs(1),
		RunE: p.producing(p.project),
	}
	p.addAnalysisFlags(cmd)
	p.addProductFlags(cmd, conformance.ProjectFormats()...)
	cmd.Flags().StringVar(&p.options.Participant, "participant", "",
		"model only this party, by `name` or id; the others are black boxes")
	return cmd
}

func (p *program) project(ctx context.Context, files []conformance.File) ([]byte, *conformance.Result, error) {
	product, result := conformance.Project(ctx, p.options, p.productFormat, files[0])
	return product, result, nil
}

func (p *program) layoutCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "layout CHOREOGRAPHY",
		Short: "Draw a choreography anew",
		Long: lines(
			"Lays out the choreographies of a file.",
			"Ids, documentation and vendor extensions are kept, and what the schema requires is mended.",
		),
		Example: "  bpmnchor layout sketch.bpmn -o tidy.bpmn",
		Args:    cobra.ExactArgs(1),
		RunE:    p.producing(p.layout),
	}
	p.addFileFlags(cmd)
	p.addProductFlags(cmd, conformance.LayoutFormats()...)
	p.addPageWidthFlag(cmd)
	return cmd
}

func (p *program) layout(ctx context.Context, files []conformance.File) ([]byte, *conformance.Result, error) {
	product, result := conformance.Layout(ctx, p.options, p.productFormat, files[0])
	return product, result, nil
}

func (p *program) explainCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "explain [RULE]",
		Short: "Say what a rule means, or list the rules",
		Long: lines(
			"Each finding names its rule in brackets. This says what that rule means, with an example and a remedy.",
			"For a repair that fits your own model, use check --suggest.",
		),
		Example: "  bpmnchor explain deadlock",
		Args:    cobra.MaximumNArgs(1),
		RunE: func(_ *cobra.Command, args []string) error {
			if len(args) == 0 {
				return p.listRules()
			}
			return p.explain(args[0])
		},
	}
	// These only serve the shell's completion: for any other name, explain suggests the nearest.
	for _, e := range conformance.Rules() {
		cmd.ValidArgs = append(cmd.ValidArgs, string(e.Rule))
	}
	return cmd
}

func (p *program) listRules() error {
	var table []byte
	for _, e := range conformance.Rules() {
		// The columns are one wider than "multiparty-compatibility" and "warning".
		table = fmt.Appendf(table, "%-25s %-8s %s\n", e.Rule, e.Severity, e.Meaning)
	}
	return p.writeOutput(table)
}

func (p *program) explain(rule string) error {
	e, known := conformance.Rule(rule).Explain()
	if !known {
		return fmt.Errorf("there is no rule %q; did you mean %s?", rule, conformance.NearestRule(rule))
	}
	return p.writeOutput(fmt.Appendf(nil, "%s (%s)\n\n%s\n\nExample: %s\n\nRemedy: %s\n",
		e.Rule, e.Severity, e.Meaning, e.Example, e.Remedy))
}
