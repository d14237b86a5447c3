package input

import (
	"context"
	"errors"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/conformance/internal/finding"
	"github.com/bpmnchor/bpmnchor/gmst"
	"github.com/bpmnchor/bpmnchor/gmst/classic"
)

// Parsed is a file that has been read. Beside its name, just one of its fields is set.
type Parsed struct {
	Name     string
	Document *bpmn.Document
	// Original comes with a Document, and is its file as it is stored.
	Original []byte
	// Machines also stands for classical local types.
	Machines *cfsm.System
	Locals   []*gmst.Local
	Global   *gmst.Global
	Classic  *classic.Global
}

// Parse reads a file of any kind.
func Parse(ctx context.Context, file File) (*Parsed, error) {
	stored, err := file.Bytes()
	if stopped := ctx.Err(); stopped != nil {
		return nil, stopped // which may also be why a stream could not be read
	}
	if err != nil {
		return nil, err
	}
	text, err := bpmn.Decode(file.Name, stored)
	if err != nil {
		return nil, err
	}
	in := &Parsed{Name: file.Name}
	switch kindOf(text) {
	case xmlText:
		in.Original = stored
		in.Document, err = bpmn.ReadContext(ctx, file.Name, text)
	case machineText:
		in.Machines, err = cfsm.ParseContext(ctx, string(text))
	case globalText:
		in.Global, err = gmst.ParseGlobal(string(text))
	case localText:
		in.Locals, err = gmst.ParseLocals(string(text))
	case classicGlobalText:
		in.Classic, err = classic.ParseGlobal(string(text))
	case classicLocalText:
		in.Machines, err = parseClassicLocals(string(text))
	case otherText:
		err = &bpmn.Error{File: file.Name, Line: 1, Cause: "this is neither BPMN, nor machines, nor a session type"}
	}
	if syntax, is := errors.AsType[*cfsm.SyntaxError](err); is {
		err = &finding.SyntaxError{File: file.Name, SyntaxError: syntax}
	}
	return in, err
}

func parseClassicLocals(text string) (*cfsm.System, error) {
	locals, err := classic.ParseLocals(text)
	if err != nil {
		return nil, err
	}
	system := &cfsm.System{}
	for _, local := range locals {
		system.Machines = append(system.Machines, local.Machine())
	}
	return system, nil
}

// ParseAll reads one or more files.
func ParseAll(ctx context.Context, files []File) ([]*Parsed, error) {
	if len(files) == 0 {
		return nil, &bpmn.Error{Cause: "no file was given"}
	}
	var inputs []*Parsed
	for _, file := range files {
		in, err := Parse(ctx, file)
		if err != nil {
			return nil, err
		}
		inputs = append(inputs, in)
	}
	return inputs, nil
}
