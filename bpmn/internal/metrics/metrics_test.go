package metrics

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/bpmnchor/bpmnchor/bpmn"
)

func TestWrappedTextFitsAndLosesNothing(t *testing.T) {
	for _, text := range []string{
		"Send the signed contract back",
		"Donaudampfschifffahrtsgesellschaft",
		"注文を確認して請求書を送付する",
		"Подтверждение заказа",
		"👩‍👩‍👧 é́",
	} {
		lines := Wrap(text, 70)
		for _, line := range lines {
			assert.LessOrEqual(t, Width(line), 70.0, line)
		}
		assert.Equal(t, strings.ReplaceAll(text, " ", ""), strings.ReplaceAll(strings.Join(lines, ""), " ", ""))
	}
	assert.Equal(t, []string{"Send the", "contract"}, Wrap("Send the contract", 70))
}

func TestWidthGoesByClassOfCharacter(t *testing.T) {
	for line, want := range map[string]int{"": 0, "i": 3, "e": 7, "e\u0301": 7, "E": 9, "W": 12, "注": 13} {
		assert.Equal(t, want, int(Width(line)), line)
	}
}

func TestALabelWidensForALongWordUpToALimit(t *testing.T) {
	assert.Equal(t, bpmn.Rect{Width: 138, Height: LineHeight}, Label(strings.Repeat("a", 20)))
	assert.Equal(t, bpmn.Rect{Width: 178, Height: 2 * LineHeight}, Label(strings.Repeat("a", 30)))
}

func TestAnEnvelopeLiesBetweenItsBandAndItsName(t *testing.T) {
	band := bpmn.Rect{Y: 100, Width: 100, Height: 20}
	icon, label := Envelope(band, true, "a")
	assert.Equal(t, bpmn.Rect{X: 35, Y: 60, Width: 30, Height: 20}, icon)
	assert.Equal(t, bpmn.Rect{X: 46, Y: 42, Width: 8, Height: 15}, label)
	icon, label = Envelope(band, false, "a")
	assert.Equal(t, bpmn.Rect{X: 35, Y: 140, Width: 30, Height: 20}, icon)
	assert.Equal(t, bpmn.Rect{X: 46, Y: 163, Width: 8, Height: 15}, label)
}
