package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"github.com/spf13/cobra"

	"github.com/bpmnchor/bpmnchor/conformance"
	"github.com/bpmnchor/bpmnchor/conformance/report"
)

// fixing is one run of the command fix.
type fixing struct {
	*program
	inPlace bool
	// folder, unless empty, gets a file of its name for each input.
	folder string
}

func (p *program) fixCommand() *cobra.Command {
	f := &fixing{program: p}
	cmd := &cobra.Command{
		Use:   "fix FILE|DIR...",
		Short: "Mend a collaboration by the fewest edits that make it pass",
		Long: lines(
			"Searches for the smallest repair, checks it, and writes it into a copy of your file. "+
				"All else in the file keeps its bytes.",
			"The edits, and the findings that are left, go to standard error. "+
				"Exit code 0 means that the result passes check.",
			"",
			"Each file is mended by itself, unless you add --together. "+
				"Several files need --in-place, or a folder after -o.",
			"",
			"Kinds of edit:",
			"  connect  connect a loose end, or a step that nothing leads to",
			"  turn     make a sequence flow a message flow or the other way round, or reverse a flow",
			"  wait     let the message decide, at an event-based gateway",
			"  join     make a join or merge match its split",
			"  tell     tell a partner of an outcome, by a new message",
			"  take     take a reminder, an optional or a late message where it can come",
			"  swap     swap steps where each pool waits for the other",
		),
		Example: lines(
			"  bpmnchor fix order.bpmn -o mended.bpmn",
			"  bpmnchor fix models --in-place --only connect,turn",
			"  bpmnchor fix order.bpmn --participant Shop -o mended.bpmn",
		),
		Args: cobra.MinimumNArgs(1),
		RunE: f.run,
	}
	p.addAnalysisFlags(cmd)
	p.addSharedDecisionFlag(cmd)
	addChoicesFlag(cmd, &p.options.Only, "only", "make only these kinds of edit: %s", conformance.EditKinds()...)
	cmd.Flags().BoolVar(&f.inPlace, "in-place", false, "replace each file, whole or not at all")
	cmd.Flags().BoolVar(&p.together, "together", false, "join the files by the names of pools and messages")
	cmd.Flags().StringVar(&p.options.Participant, "participant", "", "change only this pool, by `name` or id")
	cmd.MarkFlagsMutuallyExclusive("in-place", "output")
	return cmd
}

func (f *fixing) run(cmd *cobra.Command, args []string) error {
	given, err := f.prepare(cmd, args)
	if err != nil {
		return err
	}
	systems, err := f.systemsOf(given)
	if err != nil {
		return err
	}
	if err := f.chooseOutput(slices.Concat(systems...)); err != nil {
		return err
	}
	for _, files := range systems {
		if err := f.fix(cmd.Context(), files); err != nil {
			return err
		}
	}
	return nil
}

// systemsOf lists the groups of files that are mended as one.
func (f *fixing) systemsOf(given []conformance.File) ([][]conformance.File, error) {
	if f.together {
		processes, _, err := f.gather(given...)
		return [][]conformance.File{processes}, err
	}
	files, err := conformance.Expand(given...)
	return slices.Collect(slices.Chunk(files, 1)), err
}

// chooseOutput makes sure that each file has a place of its own, before any is written.
func (f *fixing) chooseOutput(files []conformance.File) error {
	readsStream := slices.ContainsFunc(files, func(file conformance.File) bool {
		info, err := os.Stat(file.Name)
		return file.Content != nil || err == nil && !info.Mode().IsRegular()
	})
	switch {
	case f.inPlace && readsStream:
		return errors.New("--in-place needs files; name an output with -o")
	case f.inPlace:
		return nil
	case f.output != "" && isFolder(conformance.File{Name: f.output}) && !readsStream:
		f.folder = f.output
	case len(files) > 1:
		return errors.New("several files need --in-place, or an existing folder after -o")
	}
	if f.folder == "" && conformance.FormatOf(f.output) != conformance.BPMN {
		f.formatNotice = "warning: " + f.output + " holds BPMN XML, although its extension names another format"
	}
	owners := map[string]string{}
	for _, file := range files {
		f.output = f.outputFor(file.Name)
		if other, isTaken := owners[f.output]; isTaken {
			return fmt.Errorf("%s and %s would both be written to %s", other, file.Name, f.output)
		}
		owners[f.output] = file.Name
		if err := f.refuseOverwriting(files...); err != nil {
			return err
		}
	}
	return nil
}

func (f *fixing) outputFor(name string) string {
	switch {
	case f.inPlace:
		return name
	case f.folder != "":
		return filepath.Join(f.folder, filepath.Base(name))
	}
	return f.output
}

func (f *fixing) fix(ctx context.Context, files []conformance.File) error {
	var mended []conformance.Mended
	var results []*conformance.Result
	err := f.await(ctx, func() error {
		mended, results = conformance.Fix(ctx, f.options, files...)
		return ctx.Err()
	})
	if err != nil {
		return err
	}
	if err := report.Write(f.stderr, report.Options{Colour: wantsColour(f.stderr)}, results...); err != nil {
		return err
	}
	for _, result := range results {
		f.raiseExitCode(result.ExitCode())
	}
	if len(mended) == 0 {
		f.say("nothing was written")
		return nil
	}
	if !slices.ContainsFunc(results, func(r *conformance.Result) bool { return r.Repair != nil }) {
		f.sayWhyUnchanged(results)
	}
	// One file that cannot be written should not cost the others their repairs.
	if err := f.write(mended); err != nil {
		f.say(err.Error())
		f.raiseExitCode(conformance.ExitUnusable)
	}
	return nil
}

func (f *fixing) sayWhyUnchanged(results []*conformance.Result) {
	fails := func(r *conformance.Result) bool { return r.ExitCode() != conformance.ExitPassed }
	switch {
	case !slices.ContainsFunc(results, fails):
		f.say("the check passes, and no edit was made")
	case len(f.options.Only) > 0 || f.options.Participant != "":
		f.say("no repair was found among the edits that are allowed")
	default:
		f.say("no repair was found")
	}
}

func (f *fixing) write(mended []conformance.Mended) error {
	if f.inPlace {
		isUnchanged := func(m conformance.Mended) bool { return bytes.Equal(m.Content, m.Original) }
		mended = slices.DeleteFunc(mended, isUnchanged)
		// The files of one system are mended to fit each other, so none is replaced unless all can be.
		for _, file := range mended {
			if err := checkReplaceable(file); err != nil {
				return fmt.Errorf("cannot write %s: %w", file.Name, err)
			}
		}
	}
	for _, file := range mended {
		f.output = f.outputFor(file.Name)
		if err := f.writeOutput(file.Content); err != nil {
			return err
		}
	}
	return nil
}

// checkReplaceable also fails if somebody has saved the file during the search.
func checkReplaceable(file conformance.Mended) error {
	info, err := os.Stat(file.Name)
	if err != nil {
		return err
	}
	if err := checkWritable(file.Name, info); err != nil {
		return err
	}
	stored, err := os.ReadFile(file.Name)
	if err == nil && !bytes.Equal(stored, file.Original) {
		return errors.New("it has changed since it was read")
	}
	return err
}
