package executor

import (
	"encoding/binary"
	"maps"
	"slices"
	"strings"
)

// Runs is a set of runs, as a deterministic automaton. A step is written "Sender>Receiver:name", with the name in
// lower case and without spaces. Each path from the start is the beginning of a run.
type Runs struct {
	next     map[string]*Runs
	complete bool
}

// Complete lists the complete runs of up to depth steps, sorted, with spaces between the steps.
func (r *Runs) Complete(depth int) (runs []string) {
	r.eachComplete(nil, depth, func(run []string) { runs = append(runs, strings.Join(run, " ")) })
	slices.Sort(runs)
	return runs
}

func (r *Runs) eachComplete(before []string, depth int, visit func([]string)) {
	if r.complete {
		visit(before)
	}
	if len(before) < depth {
		for step, next := range r.next {
			next.eachComplete(append(before, step), depth, visit)
		}
	}
}

// IsSilent tells whether no run has a step.
func (r *Runs) IsSilent() bool { return len(r.next) == 0 }

// Difference gives a shortest run or beginning of a run, of any length, that only one of two sets has. It starts with
// "+" if that is r and with "-" if it is the other, and a complete run ends in ".". For equal sets it is "".
func (r *Runs) Difference(other *Runs) string {
	type pair struct{ left, right *Runs }
	runTo := map[pair]string{{r, other}: ""}
	for todo := []pair{{r, other}}; len(todo) > 0; todo = todo[1:] {
		left, right, run := todo[0].left, todo[0].right, runTo[todo[0]]
		if left.complete && !right.complete {
			return "+" + run + " ."
		}
		if right.complete && !left.complete {
			return "-" + run + " ."
		}
		for _, step := range slices.Sorted(maps.Keys(right.next)) {
			if left.next[step] == nil {
				return "-" + run + " " + step
			}
		}
		for _, step := range slices.Sorted(maps.Keys(left.next)) {
			next := pair{left.next[step], right.next[step]}
			if next.right == nil {
				return "+" + run + " " + step
			}
			if _, seen := runTo[next]; !seen {
				runTo[next] = run + " " + step
				todo = append(todo, next)
			}
		}
	}
	return ""
}

// IsWithin tells whether the other set has each run, and each beginning of one.
func (r *Runs) IsWithin(other *Runs) bool {
	seen := map[[2]*Runs]bool{}
	for todo := [][2]*Runs{{r, other}}; len(todo) > 0; todo = todo[1:] {
		own, theirs := todo[0][0], todo[0][1]
		if theirs == nil || own.complete && !theirs.complete {
			return false
		}
		if seen[todo[0]] {
			continue
		}
		seen[todo[0]] = true
		for step, next := range own.next {
			todo = append(todo, [2]*Runs{next, theirs.next[step]})
		}
	}
	return true
}

// Renamed gives the same runs with other steps. Different steps must get different names.
func (r *Runs) Renamed(rename func(string) string) *Runs {
	copies := map[*Runs]*Runs{}
	var copyOf func(*Runs) *Runs
	copyOf = func(original *Runs) *Runs {
		if copies[original] == nil {
			copies[original] = &Runs{next: map[string]*Runs{}, complete: original.complete}
			for step, next := range original.next {
				copies[original].next[rename(step)] = copyOf(next)
			}
		}
		return copies[original]
	}
	return copyOf(r)
}

// runs is the subset construction over the vertices to keep. An edge with the label "" is no step.
func (g graph) runs(keep []bool, label func(edge) string) *Runs {
	known := map[string]*Runs{}
	seen := make([]bool, len(g))
	var runsFrom func([]int) *Runs
	runsFrom = func(seeds []int) *Runs {
		members, successors := g.closure(seeds, keep, seen, label)
		var key []byte
		for _, member := range members {
			key = binary.AppendUvarint(key, uint64(member))
		}
		if r := known[string(key)]; r != nil {
			return r
		}
		r := &Runs{next: map[string]*Runs{}}
		r.complete = slices.ContainsFunc(members, func(member int) bool { return g[member].complete })
		known[string(key)] = r
		for step, targets := range successors {
			r.next[step] = runsFrom(targets)
		}
		return r
	}
	return runsFrom([]int{0})
}

// closure finds the vertices that are reached without a step, sorted, and where each step leads from them. It
// takes seen all false and leaves it so, which saves a wide graph one allocation of its size for each call.
func (g graph) closure(seeds []int, keep, seen []bool, label func(edge) string) ([]int, map[string][]int) {
	var members []int
	successors := map[string][]int{}
	for todo := slices.Clone(seeds); len(todo) > 0; todo = todo[1:] {
		if seen[todo[0]] {
			continue
		}
		seen[todo[0]] = true
		members = append(members, todo[0])
		for _, e := range g[todo[0]].edges {
			switch step := label(e); {
			case !keep[e.to]:
			case step == "":
				todo = append(todo, e.to)
			default:
				successors[step] = append(successors[step], e.to)
			}
		}
	}
	for _, member := range members {
		seen[member] = false
	}
	slices.Sort(members)
	return members, successors
}
