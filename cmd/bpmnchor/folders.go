package main

import (
	"context"
	"fmt"
	"os"
	"slices"

	"github.com/bpmnchor/bpmnchor/conformance"
)

// gather lists the processes that files and folders hold, and the other models in the folders.
func (p *program) gather(filesAndFolders ...conformance.File) (processes, others []conformance.File, err error) {
	processes, others, err = conformance.Gather(filesAndFolders...)
	if err != nil {
		return nil, nil, err
	}
	if len(processes) == 0 {
		return nil, nil, fmt.Errorf("%s holds no BPMN process; name one of its files", filesAndFolders[0].Name)
	}
	return processes, others, p.refuseOverwriting(processes...)
}

// checkTogether checks the parts of a project, and each other model in its folders by itself.
func (p *program) checkTogether(ctx context.Context, given []conformance.File) ([]*conformance.Result, error) {
	processes, others, err := conformance.Gather(given...)
	if err == nil {
		err = p.refuseOverwriting(slices.Concat(processes, others)...)
	}
	if err != nil {
		return nil, err
	}
	var results []*conformance.Result
	if len(processes) > 0 {
		results = conformance.CheckTogether(ctx, p.options, processes...)
	}
	return append(results, conformance.CheckEach(ctx, p.options, others...)...), nil
}

// pairOf expands the folders among the files of a collaboration. A folder by itself must hold one choreography.
func (p *program) pairOf(files []conformance.File) ([]conformance.File, error) {
	if !slices.ContainsFunc(files, isFolder) {
		return files, nil
	}
	last := len(files) - 1
	if last > 0 && isFolder(files[last]) {
		return nil, fmt.Errorf("%s is a folder; name the choreography last", files[last].Name)
	}
	processes, others, err := p.gather(files[:max(last, 1)]...)
	if err != nil {
		return nil, err
	}
	if last > 0 {
		return append(processes, files[last]), nil
	}
	if len(others) != 1 {
		return nil, fmt.Errorf("%s holds %d models beside its processes; name the choreography after it",
			files[0].Name, len(others))
	}
	return append(processes, others[0]), p.refuseOverwriting(others...)
}

func isFolder(file conformance.File) bool {
	info, err := os.Stat(file.Name)
	return file.Content == nil && err == nil && info.IsDir()
}
