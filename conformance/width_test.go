package conformance_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/bpmnchor/bpmnchor/conformance"
)

// fanOut is a buyer whose block has one branch that deals with S, beside so many plain ones. The branch leads from f
// to j, and what comes before and after the block deals with T.
func fanOut(plain int, around, branch string) string {
	buyer, _, _ := strings.Cut(around, "pool")
	first, _, _ := strings.Cut(branch, "pool")
	text := "pool Buyer\nf=and\nj=and\n" + buyer + first
	partners := around[len(buyer):] + branch[len(first):]
	for i := range plain {
		text += fmt.Sprintf("f -> !P%d:ask -> ?P%[1]d:quote -> j\n", i)
		partners += fmt.Sprintf("pool P%d\nstart/message ?Buyer:ask -> !Buyer:quote -> end\n", i)
	}
	return text + partners
}

// A wide block is explored as threads, and a narrow one is not.
func TestTheWidthOfABlockChangesNoAnswer(t *testing.T) {
	t.Parallel()
	const serves = "pool S\nstart/message ?Buyer:ask -> !Buyer:quote -> end\n"
	branches := []string{
		"f -> m=xor -> !S:ask -> ?S:quote -> g=xor -> j\ng -> m\n" + serves,
		"f -> g=xor -> !S:ask -> ?S:quote -> m=xor -> j\ng -> m\n" + serves,
		"f -> !S:ask -> g=xor -> ?S:quote -> m=xor -> j\ng -> m\n" + serves,
		"f -> !S:ask -> g=wait -> ?S:quote -> m=xor -> j\ng -> catch/timer -> m\n" + serves,
		"f -> !S:ask -> g=xor -> ?S:a -> ?S:b -> m=xor -> j\ng -> ?S:b -> ?S:a -> m\n" +
			"pool S\nstart/message ?Buyer:ask -> !Buyer:a -> !Buyer:b -> end\n",
		"f -> !S:ask -> g=wait -> ?S:never -> m=xor -> j\ng -> catch/timer -> m\n" +
			"pool S\nstart/message ?Buyer:ask -> end\n!Buyer:never -> end\n",
	}
	surroundings := []string{
		"start -> f\nj -> end\n",
		"start -> f\nj -> !T:done -> end\npool T\nstart -> ?Buyer:done -> end\n",
		"start -> f\nj -> ?T:go -> end\npool T\nstart -> !Buyer:go -> end\n",
		"start -> w=wait -> catch/timer -> f\nw -> ?T:off -> end\nj -> ?T:off -> end\n" +
			"pool T\nstart -> !Buyer:off -> end\n",
	}
	answers := func(text string) string {
		result := conformance.Check(t.Context(), conformance.Options{}, sketched(text))[0]
		guesses := result.Verdict == conformance.Safe && slices.Contains(rulesOf(result), "blind-choice")
		return fmt.Sprint(result.Verdict, result.SessionCompatible, guesses)
	}
	seen := map[string]bool{}
	for _, branch := range branches {
		for _, around := range surroundings {
			narrow := answers(fanOut(1, around, branch))
			assert.Equal(t, narrow, answers(fanOut(12, around, branch)), fanOut(1, around, branch))
			seen[narrow] = true
		}
	}
	assert.Len(t, seen, 4, "compatible, incompatible with and without a guess, and unsafe")
}

// One instance at a time stands for all only while each call is awaited, and the service does nothing but answer.
func TestAWideClientIsProvedSafeOnlyIfItsCallsCannotOverlap(t *testing.T) {
	t.Parallel()
	const answers = "pool S\nstart/message ?Buyer:ask -> !Buyer:quote -> end\n"
	for branch, want := range map[string]conformance.Verdict{
		"f -> !S:ask -> ?S:quote -> !S:ask -> ?S:quote -> j\n" + answers: conformance.Safe,
		"f -> !S:ask -> !S:ask -> ?S:quote -> ?S:quote -> j\n" + answers: conformance.Bounded,
		"f -> !S:ask -> ?S:quote -> !S:ask -> ?S:quote -> j\n" +
			"pool S\nstart/message ?Buyer:ask -> !Buyer:quote -> !Log:note -> end\nbox Log\n": conformance.Bounded,
	} {
		model := sketched(fanOut(12, "start -> f\nj -> end\n", branch))
		assert.Equal(t, want, conformance.Check(t.Context(), conformance.Options{}, model)[0].Verdict, branch)
	}
}
