package executor

import (
	"errors"
	"fmt"
	"slices"
)

// Channels says what a receiver may take from one sender. The zero value is a mailbox.
type Channels string

// The kinds of channel.
const (
	Mailbox   Channels = "mailbox"
	FIFO      Channels = "fifo"
	Unordered Channels = "unordered"
)

// DefaultMaxStates keeps a search within some tens of milliseconds.
const DefaultMaxStates = 20_000

// Options steer a search. The zero value is ready to use.
type Options struct {
	Channels  Channels
	MaxStates int
	// SendFirst holds the ids of the activities that send first and receive last. The others do the opposite.
	SendFirst []string
	// AnyOne holds the ids of the plain activities that need one of their incoming messages. The others need all.
	AnyOne []string
	// OneMessage holds the ids of the nodes whose unnamed flows to one pool are one message.
	OneMessage []string
	// Shared holds the ids of pairs of exclusive gateways that always choose alike.
	Shared [][2]string
}

// Verdict says whether a collaboration is safe.
type Verdict string

// The verdicts. Beyond is no fault within the bounds on states, tokens and waiting messages, one of which was met.
const (
	Safe   Verdict = "safe"
	Unsafe Verdict = "unsafe"
	Beyond Verdict = "beyond"
)

// Outcome is what a search of a collaboration has found.
type Outcome struct {
	Verdict Verdict
	// Fault says why the verdict is Unsafe.
	Fault string
	// Mute says that messages are drawn on steps and that none of those is ever exchanged.
	Mute bool
	// Sampled says that the drawing allows more instances than were tried.
	Sampled bool
	// Broken holds the ids of the flows and links that lack an end.
	Broken []string

	system *system
	graph  graph
}

// Collaboration plays the first collaboration of a file.
func Collaboration(content []byte, options Options) (*Outcome, error) {
	doc, err := parse(content)
	if err != nil {
		return nil, err
	}
	drawn, err := readCollaboration(doc, options, nil)
	if err != nil {
		return nil, err
	}
	played := map[string]*Outcome{}
	playWith := func(sample int) *Outcome {
		chosen := drawn.numbersFor(sample)
		key := fmt.Sprint(chosen.rounds, chosen.instances)
		if played[key] == nil {
			doc.broken = nil
			s, _ := readCollaboration(doc, options, chosen.rounds) // it has been read once
			s.makePlaces(chosen.instances)
			played[key] = s.play()
		}
		return played[key]
	}
	return judge(playWith, drawn.numbersFor(highestSample).sampled), nil
}

// judge gives the verdict of the samples, with the runs in which one stands for all if it can.
func judge(playWith func(sample int) *Outcome, sampled bool) *Outcome {
	worst := playWith(1)
	mute := worst.Mute
	for sample := 2; sample <= highestSample && worst.Verdict != Unsafe; sample++ {
		next := playWith(sample)
		mute = mute && next.Mute
		if next.Verdict != Safe {
			worst = next
		}
	}
	outcome := *playWith(0)
	if outcome.Verdict == Unsafe && worst.Verdict != Unsafe {
		outcome = *playWith(1)
	}
	outcome.Verdict, outcome.Fault = worst.Verdict, worst.Fault
	outcome.Mute = mute
	outcome.Sampled = sampled
	if outcome.Verdict == Safe {
		outcome.graph.completeSilentEnds()
	}
	return &outcome
}

func (s *system) play() *Outcome {
	g := s.search()
	broken := slices.Concat(s.broken, s.touching)
	outcome := &Outcome{Verdict: Safe, Fault: s.fault(g), Broken: broken, system: s, graph: g}
	hasStep := func(m *message) bool { return m.hasStep }
	deliversForAStep := func(e edge) bool { return e.delivers() && e.message.hasStep }
	outcome.Mute = slices.ContainsFunc(s.messages, hasStep) && !g.mayTakeStep(deliversForAStep)
	switch {
	case outcome.Fault != "":
		outcome.Verdict = Unsafe
	case g.isCut():
		outcome.Verdict = Beyond
	}
	return outcome
}

// ErrBeyond is the error for a choreography with too many states or tokens.
var ErrBeyond = errors.New("the choreography is beyond the bounds")

// Choreography plays the first choreography of a file. Its runs include beginnings that get stuck, so that those show
// up as a difference.
func Choreography(content []byte) (*Runs, error) {
	s, err := choreographyOf(content)
	if err != nil {
		return nil, err
	}
	g := s.search()
	if g.isCut() {
		return nil, ErrBeyond
	}
	return g.runs(slices.Repeat([]bool{true}, len(g)), sendOf), nil
}

func choreographyOf(content []byte) (*system, error) {
	doc, err := parse(content)
	if err != nil {
		return nil, err
	}
	s, err := readChoreography(doc)
	if err != nil {
		return nil, err
	}
	// A diagram that repeats its tasks can have many more states than the model that it was drawn from.
	s.options.MaxStates = 10 * DefaultMaxStates
	return s, nil
}
