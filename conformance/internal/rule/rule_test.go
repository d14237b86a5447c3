package rule

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/bpmnchor/bpmnchor/bpmn/meaning"
	"github.com/bpmnchor/bpmnchor/cfsm"
)

func TestEveryEntryIsCompleteAndHasANameOfItsOwn(t *testing.T) {
	seen := map[Name]bool{}
	for _, entry := range All() {
		assert.Regexp(t, `^[a-z]+(-[a-z]+)*$`, entry.Name)
		assert.False(t, seen[entry.Name], "%s stands twice", entry.Name)
		seen[entry.Name] = true
		assert.Contains(t, []Severity{Error, Warning, Note}, entry.Severity, entry.Name)
		for _, text := range []string{entry.Meaning, entry.Example, entry.Remedy} {
			assert.Regexp(t, `^[A-Za-z].*\.$`, text, entry.Name)
		}
	}
}

func TestErrorsComeBeforeWarningsAndNotes(t *testing.T) {
	assert.True(t, slices.IsSortedFunc(All(), func(x, y Entry) int { return x.Severity.Compare(y.Severity) }))
}

func TestWhatOtherPackagesReportIsInTheTable(t *testing.T) {
	for _, name := range []Name{
		Name(cfsm.Deadlock), Name(cfsm.OrphanMessage), Name(cfsm.UnspecifiedReception),
		Name(cfsm.BlindChoice), Name(cfsm.MultipartyCompatibility), Name(cfsm.MixedParallel),
		Name(cfsm.UniqueSender), Name(cfsm.Receiver),
		Name(meaning.BrokenFlow), Name(meaning.Approximation), Name(meaning.Assumption),
		Name(meaning.UnenforceableOrder), Name(meaning.DoubtfulAssumption), Name(meaning.NonStandard),
		Name(meaning.LackOfSynchronisation),
	} {
		_, known := Lookup(name)
		assert.True(t, known, name)
	}
}

func TestAMisspeltRuleIsUnknownButHasANearestOne(t *testing.T) {
	_, known := Lookup("dedlock")
	assert.False(t, known)
	assert.Equal(t, Deadlock, Nearest("dedlock"))
}
