package conformance_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/bpmnchor/bpmnchor/conformance"
)

func TestTheStatusAndTheBannerAgreeWithTheExitCode(t *testing.T) {
	t.Parallel()
	const (
		fine     = "pool A\nstart -> s=!B:x -> end\npool B\nstart -> ?A:x -> end\n"
		crossing = "pool A\nstart -> !B:x -> ?B:y -> end\npool B\nstart -> !A:y -> ?A:x -> end"
		unread   = "pool A\nstart -> s=!B:x -> end\npool B\nstart -> g=xor -> ?A:x -> end\ng -> end"
	)
	var none conformance.Options
	for status, result := range map[string]*conformance.Result{
		"safe":   conformance.Check(t.Context(), none, sketched(fine))[0],
		"unsafe": conformance.Check(t.Context(), none, sketched(unread))[0],
		"failed with 1 error; otherwise safe": conformance.Check(
			t.Context(), none, sketched(fine+"flow s nowhere"))[0],
		"failed with 2 errors; otherwise safe": conformance.Conform(
			t.Context(), none, sketched(fine), inMemory("agreed", "A -> B : z . end")),
		"failed with 2 warnings; otherwise safe": conformance.Check(
			t.Context(), conformance.Options{Strict: true}, sketched(crossing))[0],
		"passed by the configuration; unsafe": conformance.Check(
			t.Context(), configured(t, "rules: {orphan-message: note}"), sketched(unread))[0],
	} {
		assert.Equal(t, status, result.Status())
		assert.Contains(t, string(conformance.Page(result)), "<strong>"+status+".</strong>")
		assert.Equal(t, status == "safe", strings.HasPrefix(result.Summary(), "The parties fit together"), status)
	}
}
