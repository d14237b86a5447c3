package judge

import (
	"slices"
	"strings"

	"github.com/beevik/etree"

	"github.com/bpmnchor/bpmnchor/testdata/rawbpmn"
)

// connectWhatTouches connects each loose end that is drawn at exactly one step.
func connectWhatTouches(file *rawbpmn.File) {
	for _, flow := range flowsOf(file) {
		for _, end := range rawbpmn.Ends {
			if file.At(flow, end) != nil {
				continue
			}
			touched := slices.DeleteFunc(file.Touched(flow, end, touchingDistance), func(e *element) bool {
				return !rawbpmn.IsNode(e) || flow.Tag == "sequenceFlow" && e.Parent() != flow.Parent()
			})
			if len(touched) == 1 {
				file.Attach(flow, end, touched[0])
			}
		}
	}
}

// adoptConnections gives the broken file what the repair makes of its broken flows, and the flows that it draws to
// steps that nothing led to. A flow whose ends are not both in the broken file stays out.
func (r repair) adoptConnections() {
	endsOf := func(flow *element) (source, target *element) {
		return r.before.ByID(rawbpmn.Reference(flow, "sourceRef")), r.before.ByID(rawbpmn.Reference(flow, "targetRef"))
	}
	for _, flow := range flowsOf(r.before) {
		if !r.before.IsBroken(flow) {
			continue
		}
		mended := r.counterpart(flow)
		if source, target := endsOf(mended); source != nil && target != nil {
			r.before.Recast(flow, mended.Tag, source, target)
			flow.CreateAttr("id", rawbpmn.ID(mended))
		}
	}
	for _, flow := range r.after.Tagged("sequenceFlow") {
		source, target := endsOf(flow)
		if source != nil && target != nil && len(r.before.Incoming(target)) == 0 &&
			rawbpmn.Child(target.Parent(), "startEvent") != nil {
			r.before.Connect(flow.Tag, source, target)
		}
	}
}

// plain writes a file as the executor reads it: with bare references, without vendors' attributes, and with a name of
// its own for each pool.
func plain(file *rawbpmn.File) []byte {
	for _, e := range file.All(func(*element) bool { return true }) {
		e.Attr = slices.DeleteFunc(e.Attr, func(a etree.Attr) bool { return a.Space != "" && a.Space != "xmlns" })
		for i, attribute := range e.Attr {
			if strings.HasSuffix(attribute.Key, "Ref") || attribute.Key == "calledElement" {
				e.Attr[i].Value = rawbpmn.Reference(e, attribute.Key)
			}
		}
		if e.Tag == "participant" {
			e.CreateAttr("name", rawbpmn.ID(e))
		}
	}
	for _, diagram := range file.Tagged("BPMNDiagram") {
		diagram.Parent().RemoveChild(diagram)
	}
	return file.Bytes()
}
