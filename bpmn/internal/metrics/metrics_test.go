package metrics

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestWrappedTextFitsAndLosesNothing(t *testing.T) {
	for _, text := range []string{"Send the signed contract back", "Donaudampfschifffahrtsgesellschaft", "注文を確認して請求書を送付する", "Подтверждение заказа", "👩‍👩‍👧 é́"} {
		lines := Wrap(text, 70)
		for _, line := range lines {
			assert.LessOrEqual(t, Width(line), 70.0, line)
		}
		assert.Equal(t, strings.ReplaceAll(text, " ", ""), strings.ReplaceAll(strings.Join(lines, ""), " ", ""))
	}
	assert.Equal(t, []string{"Send the", "contract"}, Wrap("Send the contract", 70))
}
