package standard

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/bpmnchor/bpmnchor/testdata/sketch"
)

func TestBreaches(t *testing.T) {
	const (
		race = "choreography C\nstart -> g=wait -> a=A>B:a -> e=end\n"
		wait = "pool A\nstart -> g=wait -> a=catch/message -> e=end\n"
	)
	for text, breach := range map[string]string{
		race + "g -> C>B:b -> e":             "",
		race + "g -> catch/signal -> e":      "",
		race:                                 "fewer than two",
		race + "g -> C>D:b -> e":             "share neither",
		race + "g -> catch/conditional -> e": "must not follow",
		race + "g -> catch/timer -> a":       "another incoming",
		race + "g -> A>B:b -> end/error":     "throws",
		wait + "g -> catch/conditional -> e": "",
		wait + "g -> receive -> e":           "mixes",
		wait + "g -> e":                      "must not follow",
		wait + "g -> catch/timer":            "no outgoing",
	} {
		breaches, err := Breaches([]byte(sketch.BPMN(text)))
		require.NoError(t, err)
		assert.Equal(t, breach == "", len(breaches) == 0, "%s\n%v", text, breaches)
		assert.Contains(t, strings.Join(breaches, "\n"), breach, text)
	}
}
