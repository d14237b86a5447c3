package conformance_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/beevik/etree"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/layout"
	"github.com/bpmnchor/bpmnchor/conformance"
	"github.com/bpmnchor/bpmnchor/testdata/sketch"
)

// withDrawing lays out the first collaboration or choreography of a file.
func withDrawing(t *testing.T, xml []byte) *etree.Document {
	t.Helper()
	doc := parsed(t, xml)
	diagram, err := layout.Diagram(t.Context(), doc, slices.Concat(doc.Collaborations, doc.Choreographies)[0], 0)
	require.NoError(t, err)
	doc.Diagrams = []*bpmn.Diagram{diagram}
	xml, err = doc.Write()
	require.NoError(t, err)
	tree := etree.NewDocument()
	require.NoError(t, tree.ReadFromBytes(xml))
	return tree
}

func bytesOf(t *testing.T, tree *etree.Document) []byte {
	t.Helper()
	xml, err := tree.WriteToBytes()
	require.NoError(t, err)
	return xml
}

// brokenFlows lists the elements of each such finding.
func brokenFlows(r *conformance.Result) (elements [][]string) {
	for _, f := range r.Findings {
		if f.Rule == conformance.BrokenFlow {
			elements = append(elements, f.Elements)
		}
	}
	return elements
}

const booking = "pool Guest\nstart -> ask=!Hotel:booking -> ?Hotel:key -> !Post:card -> end\nbox Post\n" +
	"pool Hotel\nstart/message ?Guest:booking -> give=!Guest:key -> end"

func TestEveryEndOfADrawingIsAnalysedAsItLooks(t *testing.T) {
	t.Parallel()
	agreed, _ := conformance.Convert(t.Context(), conformance.Options{}, conformance.BPMN, sketched(booking))
	tree := withDrawing(t, []byte(sketch.BPMN(booking)))
	for _, flow := range tree.FindElements("//*[@sourceRef]") {
		for _, ends := range [][]string{{"sourceRef"}, {"targetRef"}, {"sourceRef", "targetRef"}} {
			id := flow.SelectAttrValue("id", "")
			loose, want := tree.Copy(), []string{id}
			for _, end := range ends {
				want = append(want, flow.SelectAttrValue(end, ""))
				loose.FindElement("//*[@id='"+id+"']").CreateAttr(end, map[string]string{"targetRef": "gone"}[end])
			}
			file := func() conformance.File { return inMemory("sketch.bpmn", bytesOf(t, loose)) }
			diagram, result := conformance.Convert(t.Context(), conformance.Options{}, conformance.BPMN, file())
			assert.Equal(t, string(agreed), string(diagram), want)
			require.Equal(t, [][]string{want}, brokenFlows(result))
			assert.Contains(t, result.Findings[0].Message, "analysed as connected")
			result = conformance.Conform(t.Context(), conformance.Options{}, file(), inMemory("agreed.bpmn", agreed))
			assert.Equal(t, conformance.Yes, result.Conforms, want)
			assert.Equal(t, conformance.ExitErrors, result.ExitCode())
		}
	}
}

func TestALooseEndOfAChoreographyIsAnalysedAsItLooks(t *testing.T) {
	t.Parallel()
	agreed, _ := conformance.Convert(t.Context(), conformance.Options{}, conformance.BPMN, sketched(booking))
	tree := withDrawing(t, agreed)
	flow := tree.FindElement("//sequenceFlow")
	want := []string{flow.SelectAttrValue("id", ""), flow.RemoveAttr("targetRef").Value}
	loose := inMemory("agreed.bpmn", bytesOf(t, tree))
	result := conformance.Conform(t.Context(), conformance.Options{}, sketched(booking), loose)
	assert.Equal(t, conformance.Yes, result.Conforms)
	assert.Equal(t, [][]string{want}, brokenFlows(result))
}

func TestAFlowOfTheWrongKindComesFirstInItsFinding(t *testing.T) {
	t.Parallel()
	for _, c := range []struct{ parent, tag, target, says string }{
		{"//process[@id='pGuest']", "sequenceFlow", "give", "use a message flow"},
		{"//process[@id='pHotel']", "sequenceFlow", "give", "use a message flow"},
		{"//process[@id='pGuest']", "sequenceFlow", "Post", "use a message flow"},
		{"//collaboration", "sequenceFlow", "give", "use a message flow"},
		{"//collaboration", "messageFlow", "Guest", "use a sequence flow"},
	} {
		tree := withDrawing(t, []byte(sketch.BPMN(booking)))
		flow := tree.FindElement(c.parent).CreateElement(c.tag)
		flow.CreateAttr("id", "wrong")
		flow.CreateAttr("sourceRef", "ask")
		flow.CreateAttr("targetRef", c.target)
		file := inMemory("model.bpmn", bytesOf(t, tree))
		_, result := conformance.Convert(t.Context(), conformance.Options{}, conformance.BPMN, file)
		require.Equal(t, [][]string{{"wrong"}}, brokenFlows(result), c)
		assert.Contains(t, result.Findings[0].Message, c.says)
	}
}

func TestGeneratedModelsWithLooseEndsAgreeWithTheExecutor(t *testing.T) {
	t.Parallel()
	for seed := range seeds(24) {
		m := oracleModelOf(seed)
		tree := withDrawing(t, m.XML())
		random := rand.New(rand.NewPCG(seed, 0))
		for _, flow := range slices.Concat(tree.FindElements("//sequenceFlow"), tree.FindElements("//messageFlow")) {
			edge := tree.FindElement("//BPMNEdge[@bpmnElement='" + flow.SelectAttrValue("id", "") + "']")
			if edge != nil && random.IntN(6) == 0 {
				flow.RemoveAttr([]string{"sourceRef", "targetRef"}[random.IntN(2)])
			}
		}
		xml := bytesOf(t, tree)
		outcomes, err := m.execute(xml)
		require.NoError(t, err)
		m.compare(t, xml, outcomes)
	}
}
