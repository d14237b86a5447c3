package diagnose

import (
	"fmt"
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn/meaning"
	"github.com/bpmnchor/bpmnchor/cfsm"
)

// signalsOf lists the signals of the catches among some steps.
func signalsOf(steps []*cfsm.Transition) (signals []cfsm.Label) {
	for _, t := range steps {
		if t.Kind == cfsm.Catch && !slices.Contains(signals, t.Label) {
			signals = append(signals, t.Label)
		}
	}
	return signals
}

// throwsOf lists the elements that throw a signal.
func throwsOf(system *cfsm.System, signal cfsm.Label) (at []*cfsm.Origin) {
	for _, machine := range system.Machines {
		for _, t := range throwsIn(machine, signal) {
			if t.Origin != nil && !slices.Contains(at, t.Origin) {
				at = append(at, t.Origin)
			}
		}
	}
	return at
}

func throwsIn(machine *cfsm.Machine, signal cfsm.Label) (throws []cfsm.Transition) {
	for _, state := range machine.States {
		for _, t := range state.Out {
			if t.Kind == cfsm.Throw && t.Label == signal {
				throws = append(throws, t)
			}
		}
	}
	return throws
}

// missedSignal explains a fault in which a pool waits for a signal that was thrown too early, or for signals alone.
// It returns nil for any other.
func missedSignal(system *cfsm.System, example cfsm.Counterexample, index int, made []choice) *explanation {
	fault := example.Faults[index]
	signals := signalsOf(awaited(fault))
	for _, signal := range signals {
		if throw := lostThrow(example.Run, fault.Machine, signal); throw != nil {
			text := fmt.Sprintf(`%s throws "%s" at %s before %s waits for it, and a signal is not kept. `+
				"Send a message instead, or throw the signal only once %[4]s is known to wait.",
				throw.Machine.Role, signal, meaning.Describe(throw.Origin), fault.Machine.Role)
			return &explanation{text: text, at: []*cfsm.Origin{throw.Origin}, topic: topicOf("signal", throw.Origin)}
		}
	}
	// A pool that is first among the faults is their likeliest cause.
	if index > 0 || len(signals) == 0 || len(partners(fault)) > 0 {
		return nil
	}
	throws := func(machine *cfsm.Machine) bool { return len(throwsIn(machine, signals[0])) > 0 }
	for _, other := range example.Faults {
		if other.Kind != cfsm.OrphanMessage && other.Machine != fault.Machine && throws(other.Machine) {
			return &explanation{text: fmt.Sprintf("%s, which would throw it, is stuck too. "+
				"Check the order of the messages and signals: somebody has to go first.", other.Machine.Role)}
		}
	}
	if len(throwsOf(system, signals[0])) == 0 {
		return &explanation{text: "No run gets to the event that throws it. Check the sequence flows before that."}
	}
	remedy := fmt.Sprintf("Throw it on every path, or let %s give up and end.", fault.Machine.Role)
	at := slices.IndexFunc(made, func(c choice) bool { return throws(c.Machine) })
	if at < 0 {
		return &explanation{text: remedy}
	}
	return &explanation{
		text:  fmt.Sprintf("This happens after %s. %s", made[at], remedy),
		at:    []*cfsm.Origin{made[at].Origin},
		topic: topicOf("after", made[at].Origin),
	}
}

// lostThrow finds the last throw of a signal in a run, unless the machine has caught the signal since.
func lostThrow(run []cfsm.Step, machine *cfsm.Machine, signal cfsm.Label) *cfsm.Step {
	for at, step := range slices.Backward(run) {
		switch {
		case step.Label != signal:
		case step.Kind == cfsm.Catch && step.Machine == machine:
			return nil
		case step.Kind == cfsm.Throw && step.Origin != nil:
			return &run[at]
		}
	}
	return nil
}
