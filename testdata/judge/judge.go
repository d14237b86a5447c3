package judge

import (
	"fmt"
	"slices"

	"github.com/bpmnchor/bpmnchor/testdata/executor"
	"github.com/bpmnchor/bpmnchor/testdata/rawbpmn"
)

// Verdict is what the judge says of a repair.
type Verdict string

// The verdicts.
const (
	Confirmed Verdict = "confirmed"
	// Bounded is confirmed for all runs in which at most three copies of a message or token wait, where more can.
	Bounded Verdict = "bounded"
	// Beyond is no objection within the states and readings that the judge tries, of which there are more.
	Beyond  Verdict = "beyond"
	Refuted Verdict = "refuted"
)

// Ruling is a verdict, with the reasons if that is Refuted.
type Ruling struct {
	Verdict    Verdict
	Objections []string
}

// Whole judges a repair that is said to leave no fault.
func Whole(broken, mended []byte) Ruling { return rule(broken, mended, true) }

// Partial judges a repair that may leave faults.
func Partial(broken, mended []byte) Ruling { return rule(broken, mended, false) }

func refuted(objections ...string) Ruling { return Ruling{Verdict: Refuted, Objections: objections} }

type element = rawbpmn.Element

// repair is a model before and after its edits.
type repair struct {
	before, after *rawbpmn.File
	whole         bool
}

func rule(broken, mended []byte, whole bool) Ruling {
	before, err := rawbpmn.Parse(broken)
	if err != nil {
		return refuted("the broken file cannot be read: " + err.Error())
	}
	after, err := rawbpmn.Parse(mended)
	if err != nil {
		return refuted("the mended file cannot be read: " + err.Error())
	}
	r := repair{before: before, after: after, whole: whole}
	objections := slices.Concat(r.deletions(), r.inventions(), r.newBorderFlows(), r.brokenFlows())
	if len(objections) > 0 {
		return refuted(objections...)
	}
	connectWhatTouches(before)
	connectWhatTouches(after)
	r.adoptConnections()
	return r.underBestReading()
}

// play is the two models under one reading.
type play struct {
	outcome       *executor.Outcome
	before, after *executor.Space
	// mended and options are what gave after.
	mended  []byte
	options executor.Options
}

// judge applies the rules on behaviour.
func (r repair) judge(p play) Ruling {
	if r.whole {
		switch {
		case len(p.outcome.Broken) > 0:
			return refuted(fmt.Sprint("still broken: ", p.outcome.Broken))
		case p.outcome.Verdict == executor.Unsafe:
			return refuted("a fault is left: " + p.outcome.Fault)
		case p.outcome.Mute:
			return refuted("no message is ever exchanged")
		}
	}
	names := identify(p.before, p.after)
	if objections := slices.Concat(names.fusions(p), names.catchAlls(p)); len(objections) > 0 {
		return refuted(objections...)
	}
	if p.after.Exhausted {
		return Ruling{Verdict: Beyond}
	}
	lost, decided := r.compare(p, names).lostConversation()
	if lost != "" {
		lost, decided = r.lostAtAnyPace(p)
	}
	objections := names.deaths(p)
	if lost != "" {
		objections = append(objections, "a conversation is lost: "+lost)
	}
	switch {
	case len(objections) > 0:
		return refuted(objections...)
	case !decided || p.before.Exhausted:
		return Ruling{Verdict: Beyond}
	case p.outcome.Verdict == executor.Beyond:
		return Ruling{Verdict: Bounded}
	default:
		return Ruling{Verdict: Confirmed}
	}
}
