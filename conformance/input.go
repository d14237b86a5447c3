package conformance

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"regexp"
	"sync"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/gmst"
	"github.com/bpmnchor/bpmnchor/gmst/classic"
)

// File is an input. Its kind is told from its content: BPMN, machines, local types or a global type.
type File struct {
	Name string
	// Content is read once. If it is nil, the file of that name is.
	Content io.Reader
}

func (f File) read() ([]byte, error) {
	var buffer bytes.Buffer
	content := f.Content
	if content == nil {
		file, err := os.Open(f.Name)
		if err != nil {
			return nil, err
		}
		defer file.Close() //nolint:errcheck // it is only read
		if info, err := file.Stat(); err == nil && info.Size() > bpmn.MaxSize {
			return nil, fmt.Errorf("the file is larger than %d MB", bpmn.MaxSize>>20)
		} else if err == nil {
			buffer.Grow(int(info.Size()) + bytes.MinRead)
		}
		content = file
	}
	_, err := buffer.ReadFrom(io.LimitReader(content, bpmn.MaxSize+1))
	return buffer.Bytes(), err
}

// input is a parsed file. It has a document, or machines, or a global type of either kind.
type input struct {
	name     string
	doc      *bpmn.Document
	machines *cfsm.System
	locals   []*gmst.Local
	global   *gmst.Global
	classic  *classic.Global
}

// decode returns the file as UTF-8.
func (f File) decode() ([]byte, error) {
	data, err := f.read()
	if pathError := (*fs.PathError)(nil); errors.As(err, &pathError) {
		err = pathError.Err
	}
	if err != nil {
		return nil, &bpmn.Error{File: f.Name, Cause: "cannot read it: " + err.Error()}
	}
	return bpmn.Decode(f.Name, data)
}

func load(f File) (*input, error) {
	data, err := f.decode()
	if err != nil {
		return nil, err
	}
	in := &input{name: f.Name}
	switch kindOf(data) {
	case xmlText:
		in.doc, err = bpmn.Read(f.Name, data)
	case machineText:
		in.machines, err = cfsm.Parse(string(data))
	case globalText:
		in.global, err = gmst.ParseGlobal(string(data))
	case localText:
		in.locals, err = gmst.ParseLocals(string(data))
	case classicGlobalText:
		in.classic, err = classic.ParseGlobal(string(data))
	case classicLocalText:
		var locals []*classic.Local
		locals, err = classic.ParseLocals(string(data))
		in.machines = &cfsm.System{}
		for _, l := range locals {
			in.machines.Machines = append(in.machines.Machines, l.Machine())
		}
	case otherText:
		err = &bpmn.Error{File: f.Name, Line: 1, Cause: "this is neither BPMN, nor machines, nor a session type"}
	}
	if syntax := (*cfsm.SyntaxError)(nil); errors.As(err, &syntax) {
		err = &fileError{f.Name, syntax}
	}
	return in, err
}

// fileError is a syntax error with its file.
type fileError struct {
	file string
	*cfsm.SyntaxError
}

type textKind uint8

const (
	otherText textKind = iota
	xmlText
	machineText
	globalText
	localText
	classicGlobalText
	classicLocalText
)

// openings are compiled on first use, so that reading BPMN does not pay for them.
var openings = sync.OnceValue(func() (list []*regexp.Regexp) {
	const (
		gap  = `(?:\s|--.*\n|//.*\n|/\*(?s:.*?)\*/)*`
		name = `(?:"(?:[^"\\]|\\.)*"|[\pL\pN_']+)` + gap
	)
	for _, opening := range []string{
		`\.(?:outputs|state)`, `def\s`, name + `:` + gap + `def\s`, `(?:rec\s|μ|end` + gap + `$|` + name + `(?:->|→))`, name + `:`,
	} {
		list = append(list, regexp.MustCompile(`^`+gap+opening))
	}
	return list
})

func kindOf(data []byte) textKind {
	if start := bytes.TrimSpace(data); len(start) == 0 || start[0] == '<' {
		return xmlText
	}
	for i, opening := range openings() {
		if opening.Match(data) {
			return machineText + textKind(i)
		}
	}
	switch {
	case bytes.Contains(data, []byte("\n.state graph")):
		return machineText
	case bytes.Contains(data, []byte("/BPMN/")):
		return xmlText
	}
	return otherText
}

func loadAll(files []File) (inputs []*input, err error) {
	if len(files) == 0 {
		return nil, &bpmn.Error{Cause: "no file was given"}
	}
	for _, f := range files {
		in, err := load(f)
		if err != nil {
			return nil, err
		}
		inputs = append(inputs, in)
	}
	return inputs, nil
}
