package draft

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
)

// IsBeside tells whether a sequence flow could join the two steps.
func (s *Step) IsBeside(other *Step) bool { return s.graph == other.graph }

// Beside lists the steps of the same process or sub-process, the step itself too.
func (d *Draft) Beside(s *Step) []*Step { return d.stepsOf(s.File, s.graph) }

// Inside lists the steps of a sub-process.
func (d *Draft) Inside(s *Step) []*Step { return d.stepsOf(s.File, &s.Graph) }

func (d *Draft) stepsOf(file string, graph *bpmn.Graph) (steps []*Step) {
	for _, node := range graph.Nodes {
		steps = append(steps, d.steps[Ref{file, node.ID}])
	}
	return steps
}

// IsWhole tells whether a token can pass the sequence flow.
func (f *Flow) IsWhole() bool { return f.From != nil && f.To != nil && f.From.IsBeside(f.To) }

// Successors lists the steps that a token can get to next, with the step's boundary events.
func (s *Step) Successors() (steps []*Step) {
	for _, f := range s.Out {
		if f.IsWhole() {
			steps = append(steps, f.To)
		}
	}
	return append(steps, s.Boundaries...)
}

// Predecessors lists the steps whose successor this is.
func (s *Step) Predecessors() (steps []*Step) {
	for _, f := range s.In {
		if f.IsWhole() {
			steps = append(steps, f.From)
		}
	}
	if s.AttachedTo != nil {
		steps = append(steps, s.AttachedTo)
	}
	return steps
}

// Next is the step that the only flow out of this one leads to, or nil.
func (s *Step) Next() *Step {
	if len(s.Out) != 1 || !s.Out[0].IsWhole() {
		return nil
	}
	return s.Out[0].To
}

// Previous is the step that the only flow into this one comes from, or nil.
func (s *Step) Previous() *Step {
	if len(s.In) != 1 || !s.In[0].IsWhole() {
		return nil
	}
	return s.In[0].From
}

// Spread lists some steps and all that are reached from them, the nearest first.
func Spread(from []*Step, neighbours func(*Step) []*Step) []*Step {
	var found []*Step
	seen := map[*Step]bool{}
	for queue := slices.Clone(from); len(queue) > 0; queue = queue[1:] {
		if s := queue[0]; !seen[s] {
			seen[s] = true
			found = append(found, s)
			queue = append(queue, neighbours(s)...)
		}
	}
	return found
}

// Downstream lists the step and those after it, the nearest first.
func (s *Step) Downstream() []*Step { return Spread([]*Step{s}, (*Step).Successors) }

// Upstream lists the step and those before it, the nearest first.
func (s *Step) Upstream() []*Step { return Spread([]*Step{s}, (*Step).Predecessors) }

// Repeats tells whether the step can run more than once by a loop, a marker or a repeating event.
func (s *Step) Repeats() bool {
	isRepeated := func(earlier *Step) bool { return earlier.Continues }
	return s.Loop != bpmn.NoLoop ||
		slices.Contains(Spread(s.Successors(), (*Step).Successors), s) ||
		slices.ContainsFunc(s.Upstream(), isRepeated) ||
		s.Parent != nil && s.Parent.Repeats()
}

// IsJoin tells whether the step waits for tokens on several flows.
func (s *Step) IsJoin() bool { return len(s.In) > 1 && s.Synchronises() }

// Synchronises tells whether the step is a gateway that would wait for a further incoming flow.
func (s *Step) Synchronises() bool {
	return s.Kind == bpmn.Parallel || s.Kind == bpmn.Inclusive || s.Kind == bpmn.Complex
}

// IsFork tells whether a token goes on by all of several flows.
func (s *Step) IsFork() bool {
	isOptional := func(f *Flow) bool { return f.Conditional }
	return len(s.Out) > 1 && (s.Kind == bpmn.Parallel || !s.Kind.IsGateway() && !slices.ContainsFunc(s.Out, isOptional))
}

// Chain lists the step and those that always follow it, up to the first that has no single way on.
func (s *Step) Chain() []*Step {
	return Spread([]*Step{s}, func(s *Step) []*Step {
		if next := s.Next(); next != nil {
			return []*Step{next}
		}
		return nil
	})
}
