package phrase

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestTheFirstSentenceEndsInNoName(t *testing.T) {
	var names Names
	for _, pool := range []string{"Acme Inc.", "Dr. No", "1.", `The 5" Club`, "Shop"} {
		names.AddBare(pool)
	}
	names.AddQuoted(`Cut 12" pipe. Then weld`)
	for _, first := range []string{
		`Shop waits.`,
		`Dr. No waits for "Yes. Please" from Acme Inc. for ever.`,
		`Shop sends "a" to Acme Inc..`,
		`The 5" Club waits at "a. b".`,
		`Shop waits at the task "Cut 12" pipe. Then weld".`,
		`Shop waits on line 21.`,
		`Shop is in shop.bpmn.`,
	} {
		assert.Equal(t, first, names.FirstSentence(first))
		assert.Equal(t, first, names.FirstSentence(first+` Tell Dr. No of "it". Or do not.`))
	}
	assert.Equal(t, `One " alone.`, Names{}.FirstSentence(`One " alone. More.`))
}
