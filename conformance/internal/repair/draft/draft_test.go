package draft_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning"
	"github.com/bpmnchor/bpmnchor/conformance/internal/repair/draft"
	"github.com/bpmnchor/bpmnchor/testdata/sketch"
)

func drafted(t *testing.T) (*draft.Draft, func(id string) *draft.Step) {
	t.Helper()
	doc, err := bpmn.Read("model.bpmn", []byte(sketch.BPMN(`pool A
s=start -> a=task "Pick" -> g=xor -*-> b=send "Ship" !B:Goods -> e=end
g -?late-> e
pool B
t=start -> r=catch/message ?A:Goods -> f=end`)))
	require.NoError(t, err)
	sources := []meaning.Source{{Document: doc, Collaboration: doc.Collaborations[0]}}
	model, err := meaning.Interpret(t.Context(), sources, meaning.Options{})
	require.NoError(t, err)
	d := draft.New(sources, model)
	return d, func(id string) *draft.Step { return d.Step(draft.Ref{File: "model.bpmn", ID: id}) }
}

// outline lists the flows as the steps know them.
func outline(d *draft.Draft) (lines []string) {
	for _, s := range d.Steps {
		for side, flows := range [][]*draft.Flow{s.In, s.Out, s.Receives, s.Sends} {
			for _, f := range flows {
				lines = append(lines, fmt.Sprint(s.ID, s.Kind, side, f.ID, f.Source, f.Target, f.Conditional))
			}
		}
	}
	slices.Sort(lines)
	return lines
}

func TestChangesKeepGraphAndDocumentInStepAndTheOriginalAsItWas(t *testing.T) {
	original, step := drafted(t)
	before := outline(original)
	for name, change := range map[string]func(d *draft.Draft){
		"insert": func(d *draft.Draft) { d.InsertOn(step("a").Out[0], d.Add(step("a"), bpmn.Task, "")) },
		"merge":  func(d *draft.Draft) { d.InsertBefore(step("e"), d.Add(step("e"), bpmn.Exclusive, "")) },
		"remove": func(d *draft.Draft) { d.Remove(step("g")) },
		"retype": func(d *draft.Draft) { d.Retype(step("g"), bpmn.EventBased) },
		"send":   func(d *draft.Draft) { d.Send(step("f"), step("a"), "Thanks") },
		"turn":   func(d *draft.Draft) { d.Turn(step("b").Sends[0]) },
		"move": func(d *draft.Draft) {
			d.Lift(step("b"))
			d.InsertBefore(step("a"), step("b"))
		},
	} {
		edited := original.Copy(name)
		change(edited)
		assert.NotEqual(t, before, outline(edited), name)
		assert.Equal(t, outline(edited.Copy("")), outline(edited), name)
		assert.Equal(t, before, outline(original.Copy("")), name)
	}
}

func TestAnEventBasedGatewayHasNeitherConditionsNorADefault(t *testing.T) {
	original, step := drafted(t)
	d := original.Copy("")
	d.Retype(step("g"), bpmn.EventBased)
	gateway := d.Own(step("g"))
	assert.Empty(t, gateway.Default)
	assert.False(t, gateway.Out[0].Conditional || gateway.Out[1].Conditional)
}

func TestNewIDsFollowFromThePurpose(t *testing.T) {
	original, step := drafted(t)
	add := func(d *draft.Draft) string { return d.Add(step("a"), bpmn.Task, "").ID }
	other := original.Copy("other")
	assert.NotEqual(t, add(original.Copy("this")), add(other))
	assert.Equal(t, add(original.Copy("this")), add(other.Copy("this")))
	earlier := add(other)
	assert.NotEqual(t, earlier, add(other))
}

func TestReferencesAreSpeltInTheWordsOfTheDrawing(t *testing.T) {
	d, step := drafted(t)
	assert.Equal(t, `Swap the task "Pick" and the send task "Ship".`,
		d.Spell(fmt.Sprintf("Swap %s and %s.", step("a").Ref, step("b").Ref)))
}
