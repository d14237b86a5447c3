// Package bpmn is the model of a BPMN 2.0 file, with its reader and writer.
//
// [Read] takes files as any tool saves them and keeps the line of every element. The model holds what can change which
// messages flow, and the drawing. All else stays in the XML, to which each element keeps a pointer, and
// [Document.Write] carries it over from there. So the model stays small, and a vendor's extensions survive.
//
// The reader is lenient and the writer is strict: [Document.Mend] completes what a choreography leaves out, and the
// writer repairs the ids and attribute values that the schema would refuse.
package bpmn
