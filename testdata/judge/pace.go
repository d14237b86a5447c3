package judge

import (
	"github.com/bpmnchor/bpmnchor/testdata/executor"
	"github.com/bpmnchor/bpmnchor/testdata/rawbpmn"
)

// lostAtAnyPace looks for a lost conversation where each token of the mended model may be slow to get to its next wait.
//
// A pool takes the oldest message that it is waiting for. While one of its parallel branches is still at a gateway,
// another can take a younger message first. A repair that only takes that gateway away loses no conversation.
func (r repair) lostAtAnyPace(p play) (lost string, decided bool) {
	file, err := rawbpmn.Parse(p.mended)
	if err != nil {
		return err.Error(), true
	}
	for _, flow := range file.Tagged("sequenceFlow") {
		source, target := file.At(flow, rawbpmn.Source), file.At(flow, rawbpmn.Target)
		if file.IsBroken(flow) || source.Tag == "eventBasedGateway" || source.Tag == "exclusiveGateway" {
			continue
		}
		if target.Tag == "eventBasedGateway" || len(file.Received(target)) > 0 {
			delay := file.AddNode(target, "exclusiveGateway", "", "")
			file.Attach(flow, rawbpmn.Target, delay)
			file.Connect(flow.Tag, delay, target)
		}
	}
	slow, err := executor.Collaboration(file.Bytes(), p.options)
	if err != nil {
		return err.Error(), true
	}
	if p.after = slow.Space(); p.after.Exhausted {
		return "", false
	}
	return r.compare(p, identify(p.before, p.after)).lostConversation()
}
