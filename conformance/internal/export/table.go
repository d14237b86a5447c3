// Package export holds the table of output formats, and the code that writes them. Each writer runs the pipeline only
// as far as its format needs. Whatever is derived through a net is also drawn, read back and played against the
// conversation, so that a fault in synthesis or drawing ends in an error and not in a wrong file.
package export

import (
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/bpmnchor/bpmnchor/bpmn"
)

// Format is one kind of output.
type Format struct {
	// Name is also an extension of its files, beside the Extensions.
	Name       string
	Extensions []string
	// Convert, Project and Layout write it for the commands of those names. A command offers the formats that have
	// a writer for it.
	Convert, Project, Layout Writer
	// IsPage says that the output is the page of the result, for which the writer only draws.
	IsPage bool
}

// Writer writes one format. An error may come with what was established before it.
type Writer func(context.Context, Source) (Output, error)

// table lists the formats. The first is the default.
var table = formats()

func formats() []Format {
	essential := []Format{
		{Name: "bpmn", Convert: convertToBPMN, Project: projectTo(writeXML), Layout: layoutAsBPMN},
		pictureFormat("svg", writeSVG),
	}
	if slim {
		return essential // and the linker drops the writers of the others
	}
	return append(essential, []Format{
		pictureFormat("png", writePNG),
		{Name: "html", Extensions: []string{"htm"}, Convert: convertTo(writeNothing), IsPage: true},
		{Name: "mermaid", Extensions: []string{"mmd"}, Convert: fromDiagram(writeMermaid)},
		{Name: "global", Convert: convertToGlobal},
		{Name: "local", Convert: writeLocals, Project: writeLocals},
		{Name: "classic", Convert: fromClassic(writeClassic)},
		{Name: "scribble", Extensions: []string{"scr"}, Convert: fromClassic(writeScribble)},
		{Name: "nuscr", Convert: fromClassic(writeNuscr)},
		{Name: "fsm", Convert: fromMachines(writeFSM), Project: fromMachines(writeFSM)},
		{Name: "pnml", Convert: fromNet(writePNML)},
		{Name: "dot", Extensions: []string{"gv"}, Convert: convertToDOT, Project: fromMachines(writeMachineGraphs)},
	}...)
}

// pictureFormat is a format that can show any laid-out diagram, and so serves every command.
func pictureFormat(name string, render renderer) Format {
	return Format{Name: name, Convert: convertTo(render), Project: projectTo(render), Layout: layoutAs(render)}
}

// Command picks one command's writer from a format.
type Command func(Format) Writer

// The commands that write.
var (
	Convert Command = func(f Format) Writer { return f.Convert }
	Project Command = func(f Format) Writer { return f.Project }
	Layout  Command = func(f Format) Writer { return f.Layout }
)

// Names lists the formats that the command offers.
func (c Command) Names() (names []string) {
	for _, format := range table {
		if c(format) != nil {
			names = append(names, format.Name)
		}
	}
	return names
}

// Find returns the format of a name. It is an error if the command does not offer it.
func (c Command) Find(name string) (Format, error) {
	for _, format := range table {
		if format.Name == name && c(format) != nil {
			return format, nil
		}
	}
	cause := fmt.Sprintf("cannot write %q here; the formats are %s", name, strings.Join(c.Names(), " "))
	return Format{}, &bpmn.Error{Cause: cause}
}

// NameFor tells a format from a file's extension. It is the default for one that names no other.
func NameFor(file string) string {
	extension := strings.ToLower(strings.TrimPrefix(filepath.Ext(file), "."))
	for _, format := range table {
		if format.Name == extension || slices.Contains(format.Extensions, extension) {
			return format.Name
		}
	}
	return table[0].Name
}
