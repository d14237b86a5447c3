package studio

import (
	"context"
	"path/filepath"
	"slices"

	"github.com/bpmnchor/bpmnchor/conformance"
)

// Drawing is a choreography that can be downloaded.
type Drawing struct {
	Title string `json:"title"`
	// Name is that of its first file, without the folder.
	Name string `json:"name"`
	// Files holds positions among the request's files, and Model the id of the model in a single file.
	Files []int  `json:"files"`
	Model string `json:"model"`
}

func drawingsOf(results []*conformance.Result, files []File) (drawings []Drawing) {
	for _, r := range results {
		if r.Fidelity == "" && !isGlobal(r) {
			continue
		}
		drawing := Drawing{Title: titleOf(r), Name: filepath.Base(r.File)}
		for _, name := range slices.Concat([]string{r.File}, r.Joined) {
			drawing.Files = append(drawing.Files, indexOf(files, name))
		}
		if len(r.Joined) == 0 {
			drawing.Model = r.Model
		}
		drawings = append(drawings, drawing)
	}
	return drawings
}

func draw(ctx context.Context, options conformance.Options, request Request) Reply {
	var files []conformance.File
	for position, file := range request.Files {
		if slices.Contains(request.Drawing.Files, position) {
			files = append(files, file.Input())
		}
	}
	options.Select = request.Drawing.Model
	product, result := conformance.Convert(ctx, options, conformance.Format(request.Task), files...)
	if product == nil {
		return Reply{Problem: "The choreography cannot be written: " + obstacle(result)}
	}
	return Reply{Product: string(product)}
}

// obstacle says why a conversion has written nothing.
func obstacle(result *conformance.Result) string {
	obstacles := []conformance.Rule{conformance.InvalidInput, conformance.NotExpressible, conformance.InternalError}
	for _, f := range result.Findings {
		if slices.Contains(obstacles, f.Rule) {
			return f.Message
		}
	}
	if result.ExitCode() == conformance.ExitUndecided {
		return "the work reached a limit."
	}
	return "with --strict, that takes a session-compatible model."
}
