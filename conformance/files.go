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
// folders and node_modules, and takes an .xml or .txt file only if it looks like a model. A folder without models is
// an error, so that a gate cannot pass by checking nothing.
func Expand(files ...File) (found []File, err error) {
	for _, file := range files {
		models, err := input.Expand(input.File(file))
		if err != nil {
			return nil, err
		}
		for _, m := range models {
			found = append(found, File(m))
		}
	}
	return found, nil
}

func parse(ctx context.Context, files ...File) ([]*input.Parsed, error) {
	unread := make([]input.File, len(files))
	for i, file := range files {
		unread[i] = input.File(file)
	}
	return input.ParseAll(ctx, unread)
}
