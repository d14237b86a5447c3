// Package slips breaks a safe BPMN file of any vendor by the mistakes that people make in real collaborations. It
// keeps the drawing in step, and shares no code with the product. A seed always gives the same slips.
//
// The slips of testdata/generator and testdata/sketch are arbitrary changes to their own models, which put the check
// to the test. These are made in the XML, and a modeller could mend each. A slip need not make its model fail.
package slips

import (
	"math/rand/v2"
	"slices"

	"github.com/bpmnchor/bpmnchor/testdata/rawbpmn"
)

// Kind is a sort of slip.
type Kind string

// The kinds of slip.
const (
	LooseSequenceFlow Kind = "loose sequence flow"
	LooseMessageFlow  Kind = "loose message flow"
	WrongKindOfFlow   Kind = "wrong kind of flow"
	MissingFlow       Kind = "missing sequence flow"
	Guess             Kind = "guess"
	AskAfterwards     Kind = "ask afterwards"
	JoinAfterChoice   Kind = "join after a choice"
	MergeWithoutJoin  Kind = "merge without a join"
	Untold            Kind = "partner not told"
	Reminder          Kind = "reminder"
	SentOnOneBranch   Kind = "sent on one branch"
	TimerRace         Kind = "timer race"
	Swap              Kind = "swapped steps"
)

// Slip is a mistake that has been made.
type Slip struct {
	Kind Kind
	// Place describes the chief element, as it was before.
	Place string
}

func (s Slip) String() string { return string(s.Kind) + " at " + s.Place }

type element = rawbpmn.Element

// recipe says where a kind of slip can be made, and how.
type recipe struct {
	kind   Kind
	weight int
	suits  func(*breaker, *element) bool
	make   func(*breaker, *element)
}

// recipes are weighted by the causes of 741 unsafe collaborations from BPMN courses: 196 broken flows, 172 unread
// messages, 118 decisions made apart, 98 other waits, 88 races with a timer, 54 steps that nothing leads to and 15
// joins after a choice. How a cause divides among its kinds is an estimate. A merge without a join is only a warning
// and was not counted, so it weighs as much as its opposite.
var recipes = []recipe{
	{LooseSequenceFlow, 105, (*breaker).isSequenceFlow, (*breaker).loosen},
	{LooseMessageFlow, 71, (*breaker).isMessageFlow, (*breaker).loosen},
	{WrongKindOfFlow, 20, (*breaker).joinsSteps, (*breaker).changeKind},
	{Reminder, 172, (*breaker).isPlainExchange, (*breaker).remind},
	{Guess, 48, (*breaker).awaitsAlternatives, (*breaker).guess},
	{AskAfterwards, 70, (*breaker).awaitsOnlyEvents, (*breaker).askAfterwards},
	{Untold, 44, (*breaker).tellsOutcome, (*breaker).leaveUntold},
	{SentOnOneBranch, 44, (*breaker).isPlainSend, (*breaker).bypass},
	{Swap, 10, (*breaker).leadsFromRequestToReply, (*breaker).swap},
	{TimerRace, 88, (*breaker).isPlainReceipt, (*breaker).addTimeOut},
	{MissingFlow, 54, (*breaker).isOnlyWayToStep, (*breaker).Remove},
	{JoinAfterChoice, 15, (*breaker).mergesAlternatives, (*breaker).join},
	{MergeWithoutJoin, 15, (*breaker).isJoin, (*breaker).merge},
}

// Kinds lists them all.
func Kinds() (kinds []Kind) {
	for _, r := range recipes {
		kinds = append(kinds, r.kind)
	}
	return kinds
}

func newRandom(seed, stream uint64) *rand.Rand {
	return rand.New(rand.NewPCG(seed, stream)) //nolint:gosec // a seed has to give the same slips each time
}

// Choose picks one to three kinds, each as often as people make it. Half of all seeds give one, and a sixth three.
func Choose(seed uint64) []Kind {
	var urn []Kind
	for _, r := range recipes {
		urn = append(urn, slices.Repeat([]Kind{r.kind}, r.weight)...)
	}
	random := newRandom(seed, 1)
	counts := []int{1, 1, 1, 2, 2, 3}
	kinds := make([]Kind, counts[random.IntN(len(counts))])
	for i := range kinds {
		kinds[i] = urn[random.IntN(len(urn))]
	}
	return kinds
}

// Make makes a slip of each kind for which the file has a place, and lists those. The result is in UTF-8.
func Make(content []byte, seed uint64, kinds ...Kind) (broken []byte, made []Slip, err error) {
	file, err := rawbpmn.Parse(content)
	if err != nil {
		return nil, nil, err
	}
	b := &breaker{File: file, random: newRandom(seed, 2)}
	for _, kind := range kinds {
		r := recipes[slices.Index(Kinds(), kind)]
		places := b.All(func(e *element) bool { return b.isInPool(e) && r.suits(b, e) })
		if len(places) == 0 {
			continue
		}
		place := places[b.random.IntN(len(places))]
		made = append(made, Slip{Kind: kind, Place: rawbpmn.Describe(place)})
		r.make(b, place)
	}
	return file.Bytes(), made, nil
}

// breaker is a file in which slips are being made.
type breaker struct {
	*rawbpmn.File
	random *rand.Rand
}

func (b *breaker) oneIn(n int) bool { return b.random.IntN(n) == 0 }

// isInPool tells an element of the collaboration, or of one of its pools.
func (b *breaker) isInPool(e *element) bool {
	pool := b.Pool(e)
	return e.Parent() == b.Collaboration || pool != nil && pool.Tag == "participant"
}
