package conformance

import (
	"context"
	"io"

	"github.com/bpmnchor/bpmnchor/conformance/internal/input"
)

// File is an input. Its kind is told from its content: BPMN, machines, local types or a global type.
type File struct {
	Name string
	// Content is read once. If it is nil, the file of that name is.
	Content io.Reader
}

// Expand replaces each folder by the models in and below it, in the order of their names. It passes over hidden
// folders, node_modules and the copies in build folders, and takes an .xml or .txt file only if it looks like a model.
// A folder without models is an error, so that a gate cannot pass by checking nothing.
func Expand(files ...File) (found []File, err error) {
	for _, file := range files {
		models, err := input.Expand(input.File(file))
		if err != nil {
			return nil, err
		}
		found = append(found, publicFiles(models)...)
	}
	return found, nil
}

// Gather is [Expand] for files that are to be joined. It returns them in the order of their names, with equal files in
// folders only once. What a folder holds beside processes goes to others: choreographies, machines and types.
func Gather(files ...File) (processes, others []File, err error) {
	joined, apart, err := input.Gather(internalFiles(files))
	return publicFiles(joined), publicFiles(apart), err
}

func sorted(files []File) []File { return publicFiles(input.Sorted(internalFiles(files))) }

func parse(ctx context.Context, files ...File) ([]*input.Parsed, error) {
	return input.ParseAll(ctx, internalFiles(files))
}

func internalFiles(files []File) (converted []input.File) {
	for _, file := range files {
		converted = append(converted, input.File(file))
	}
	return converted
}

func publicFiles(files []input.File) (converted []File) {
	for _, file := range files {
		converted = append(converted, File(file))
	}
	return converted
}
