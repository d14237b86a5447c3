// Package bpmn is the model of a BPMN 2.0 file, with its reader and writer.
//
// [Read] takes files as any tool saves them and keeps the line of every element. The model holds what can change which
// messages flow, and the drawing. All else stays in the XML, to which each element keeps a pointer, and
// [Document.Write] carries it over from there. So the model stays small, and a vendor's extensions survive.
//
// The reader is lenient and the writer is strict: [Document.Mend] completes what a choreography leaves out, and the
// writer repairs the ids and attribute values that the schema would refuse.
//
// [Rewrite] is for a file that remains its author's. It writes only the differences between two models into the
// original bytes. It first works out what follows from them, then edits the XML, and last reads the result back.
package bpmn
