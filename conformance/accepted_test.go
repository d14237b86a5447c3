package conformance_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/bpmnchor/bpmnchor/conformance"
	"github.com/bpmnchor/bpmnchor/testdata/sketch"
)

// sends is a sketch of a shop that sends the messages in a row. Each sender's id is its message's name.
func sends(messages string) string {
	text := "box Buyer\npool Shop\nstart"
	for name := range strings.FieldsSeq(messages) {
		text += fmt.Sprintf(" -> %s=!Buyer:%[1]s", name)
	}
	return text + " -> end\n"
}

// agreesOn is a sketch of the choreography of such a shop. Each task's id is its message's name with an underscore.
func agreesOn(messages string) string {
	text := "choreography C\nstart -> x=xor"
	for name := range strings.FieldsSeq(messages) {
		text += fmt.Sprintf(" -> %s_=Shop>Buyer:%[1]s", name)
	}
	return text + " -> end\n"
}

func TestAnAcceptedDifferenceHidesNoOther(t *testing.T) {
	t.Parallel()
	const cancel = "x -> cancel_=Shop>Buyer:cancel"
	for _, c := range []struct {
		name, pools, agreed, accepted string
		relation                      conformance.Relation
		// open is what the first open finding says. It is empty if the gate passes.
		open string
	}{
		{name: "an extra step", pools: sends("a note b"), agreed: agreesOn("a b"), accepted: "note"},
		{name: "a missing step", pools: sends("a c"), agreed: agreesOn("a b c"), accepted: "b_"},
		{name: "one for another", pools: sends("a fax c"), agreed: agreesOn("a mail c"), accepted: "fax mail_"},
		{name: "an early step", pools: sends("b a c"), agreed: agreesOn("a b c"), accepted: "b"},
		{
			name: "a missing alternative", pools: sends("a b"), agreed: agreesOn("a b") + cancel + " -> b_",
			accepted: "cancel_",
		},
		{
			name: "a gap after an extra step", pools: sends("a note c"), agreed: agreesOn("a b c"), accepted: "note",
			open: `expects "b"`,
		},
		{
			name: "an early end after an extra step", pools: sends("a note"), agreed: agreesOn("a b"), accepted: "note",
			relation: conformance.Subset, open: "can end too early",
		},
		{
			name: "a swap after a missing step", pools: sends("a d c"), agreed: agreesOn("a b c d"), accepted: "b_",
			open: `"d" from Shop to Buyer can come`,
		},
		{
			name: "a swap after an early step", pools: sends("b a d c"), agreed: agreesOn("a b c d"), accepted: "b",
			open: `"d" from Shop to Buyer can come`,
		},
		{
			name: "a message in a missing alternative", pools: sends("a"), accepted: "cancel_",
			agreed: agreesOn("a") + cancel + " -> Shop>Buyer:refund -> end", open: `comes "refund"`,
		},
	} {
		yaml := "silence:\n"
		for element := range strings.FieldsSeq(c.accepted) {
			yaml += fmt.Sprintf("- {element: %s, reason: agreed}\n", element)
		}
		options := configured(t, yaml)
		options.Relation = c.relation
		result := conformance.Conform(t.Context(), options, sketched(c.pools), inMemory("c", sketch.BPMN(c.agreed)))
		assert.Equal(t, conformance.No, result.Conforms, c.name)
		assert.NotEmpty(t, result.Silenced, c.name)
		if c.open == "" {
			assert.Empty(t, result.Findings, c.name)
		} else if assert.NotEmpty(t, result.Findings, c.name) {
			assert.Contains(t, result.Findings[0].Message, c.open, c.name)
		}
	}
}
