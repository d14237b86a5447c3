package names

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/cfsm"
)

func TestKeyIgnoresCaseAndSpace(t *testing.T) {
	assert.Equal(t, "payinvoice", Key(" Pay\nInvoice "))
	assert.True(t, Same("Straße", "STRASSE"))
	assert.False(t, Same("pay", "pay?"))
}

func TestOfDropsNamesMadeFromIDs(t *testing.T) {
	for id, want := range map[string]string{
		"SequenceFlow_1": "",
		"sid-3F2504E0-4F89-11D3-9A0C-0305E82C3301": "",
		"Order2":   "Order2",
		"Order_2":  "Order_2",
		"Task_pay": "Task_pay",
	} {
		assert.Equal(t, want, Of(&bpmn.Element{ID: id, Name: id}), id)
	}
	assert.Equal(t, "Task_1", Of(&bpmn.Element{ID: "other", Name: "Task_1"}))
}

func TestUnique(t *testing.T) {
	taken := Unique{}
	assert.Equal(t, "Order", taken.Numbered("Order"))
	assert.Equal(t, "order 2", taken.Numbered("order"))
	assert.Equal(t, "Order 3", taken.Numbered("Order"))
	assert.Equal(t, "Order (2)", taken.Bracketed("Order"))
}

func TestSpellKeepsDifferentNamesApart(t *testing.T) {
	assert.Equal(t, []cfsm.Interaction{
		{From: "a", To: "A (2)", Label: "x y"},
		{From: "a", To: "A (2)", Label: "XY (2)"},
		{From: "A (2)", To: "a", Label: "?"},
	}, Spell([]cfsm.Interaction{
		{From: "a", To: "A", Label: "x\x00y"},
		{From: "a", To: "A", Label: "XY"},
		{From: "A", To: "a", Label: "\n"},
	}))
}

func TestSentences(t *testing.T) {
	assert.Equal(t, `the task "Pay"`, Describe(&cfsm.Origin{Kind: "task", Name: "Pay", Line: 7}))
	assert.Equal(t, "the timer on line 7", Describe(&cfsm.Origin{Kind: "timer", Line: 7}))
	assert.Equal(t, "the timer", Describe(&cfsm.Origin{Kind: "timer"}))
	assert.Empty(t, List[string](nil, "or"))
	assert.Equal(t, `"a"`, List([]string{"a"}, "or"))
	assert.Equal(t, `"a", "b" or "c"`, List(strings.Fields("a b c"), "or"))
	assert.Equal(t, `"a", "b", "c", "d", "e" and 2 others`, List(strings.Fields("a b c d e f g"), "and"))
}
