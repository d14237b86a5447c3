// Package studio answers the requests of the front end in package web. The server and the engine in the browser both
// pass them on to it, so the two give the same answers. It reads no file: each request brings its own.
package studio

import (
	"bytes"
	"context"
	"fmt"
	"io"

	"github.com/bpmnchor/bpmnchor/conformance"
)

// Task is what a request asks for.
type Task string

// The tasks. Repair is Check with the search for repairs, which can take much longer.
const (
	Check  Task = "check"
	Repair Task = "repair"
	BPMN   Task = "bpmn"
	SVG    Task = "svg"
)

// Request is a task for some files. Its JSON, and that of [Reply], is described again in the front end's types.js.
type Request struct {
	Task Task `json:"task"`
	// Files are joined as by check --together.
	Files []File `json:"files"`
	// Drawing is one of those that a check of the same files has offered. BPMN and SVG need it.
	Drawing Drawing `json:"drawing"`
	// Focus, unless empty, names the file whose results alone are shown.
	Focus string `json:"-"`
}

// File is a file with its content.
type File struct {
	Name    string `json:"name"`
	Content []byte `json:"content"`
	// Failure is why the content could not be read.
	Failure error `json:"-"`
}

// Reply is the answer to a request.
type Reply struct {
	// Problem says why there is no answer. A model that cannot be used is no such problem: its page gives the cause.
	Problem string `json:"problem,omitempty"`

	Page     string    `json:"page,omitempty"`
	Verdict  Verdict   `json:"verdict,omitzero"`
	Drawings []Drawing `json:"drawings,omitempty"`
	// Faulty says that a search for repairs is worth asking for.
	Faulty bool     `json:"faulty,omitempty"`
	Mended []Mended `json:"mended,omitempty"`
	// Verdicts has one for each file by its name, whatever the focus.
	Verdicts map[string]Verdict `json:"-"`

	// Product is the BPMN or SVG.
	Product string `json:"product,omitempty"`
}

// Mended is a file after a repair.
type Mended struct {
	File
	// Title names the model that was repaired, and Passes says that no error remains in it.
	Title  string `json:"title"`
	Passes bool   `json:"passes"`
}

// Answer carries out a request. What it returns after the context has ended means nothing.
func Answer(ctx context.Context, options conformance.Options, request Request) Reply {
	if len(request.Files) == 0 {
		return Reply{Problem: "No file was given."}
	}
	switch request.Task {
	case Check, Repair:
		return show(ctx, options, request)
	case BPMN, SVG:
		return draw(ctx, options, request)
	default:
		return Reply{Problem: fmt.Sprintf("There is no task %q.", request.Task)}
	}
}

// Input is the file as the library takes it. It always has a content, or the library would open the file of that name.
func (f File) Input() conformance.File {
	var content io.Reader = bytes.NewReader(f.Content)
	if f.Failure != nil {
		content = failing{f.Failure}
	}
	return conformance.File{Name: f.Name, Content: content}
}

type failing struct{ err error }

func (r failing) Read([]byte) (int, error) { return 0, r.err }
