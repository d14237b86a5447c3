package mdd

const (
	opUnion int32 = iota + 1
	opIntersection
	opDifference
	lastFixedOperation = opDifference
)

// Union returns the states in a or b.
func (f *Forest) Union(a, b Set) Set {
	a, b = min(a, b), max(a, b)
	if a == Empty || a == b {
		return b
	}
	if result, known := f.recall(opUnion, a, b); known {
		return result
	}
	base := len(f.stack)
	rest := f.arcsOf(b)
	for _, x := range f.arcsOf(a) {
		for ; len(rest) > 0 && rest[0].value < x.value; rest = rest[1:] {
			f.stack = append(f.stack, rest[0])
		}
		if len(rest) > 0 && rest[0].value == x.value {
			x.child = f.Union(x.child, rest[0].child)
			rest = rest[1:]
		}
		f.push(x.value, x.child)
	}
	f.stack = append(f.stack, rest...)
	return f.remember(opUnion, a, b, f.finish(f.levelOf(a), base))
}

// Intersection returns the states in both a and b.
func (f *Forest) Intersection(a, b Set) Set {
	a, b = min(a, b), max(a, b)
	level := f.levelOf(a)
	switch {
	case a == Empty || a == b || b == f.full[level]:
		return a
	case a == f.full[level]:
		return b
	}
	if result, known := f.recall(opIntersection, a, b); known {
		return result
	}
	base := len(f.stack)
	for _, x := range f.arcsOf(a) {
		f.push(x.value, f.Intersection(x.child, f.child(b, x.value)))
	}
	return f.remember(opIntersection, a, b, f.finish(level, base))
}

// Difference returns the states of a that are not in b.
func (f *Forest) Difference(a, b Set) Set {
	switch {
	case a == Empty || a == b || b == f.full[f.levelOf(a)]:
		return Empty
	case b == Empty:
		return a
	}
	if result, known := f.recall(opDifference, a, b); known {
		return result
	}
	base := len(f.stack)
	for _, x := range f.arcsOf(a) {
		f.push(x.value, f.Difference(x.child, f.child(b, x.value)))
	}
	return f.remember(opDifference, a, b, f.finish(f.levelOf(a), base))
}

// Condition asks that a variable has one of some values.
type Condition struct {
	Variable int
	Values   []int
}

// Where returns the states of s that meet all conditions, each on a variable of its own. On All it gives a cylinder.
func (f *Forest) Where(s Set, conditions ...Condition) Set {
	effects := make([]Effect, len(conditions))
	for i, c := range conditions {
		effects[i].Variable = c.Variable
		for _, value := range c.Values {
			effects[i].Steps = append(effects[i].Steps, Step{value, value})
		}
	}
	return f.Image(s, f.Event(effects...))
}

// Single returns the set of one state, which is indexed by variable.
func (f *Forest) Single(state []int) Set {
	s := terminal
	for level := len(f.variable) - 1; level >= 0; level-- {
		base := len(f.stack)
		f.push(int32(state[f.variable[level]]), s)
		s = f.finish(int32(level), base)
	}
	return s
}

// Contains tells whether a state is in s.
func (f *Forest) Contains(s Set, state []int) bool {
	for _, variable := range f.variable {
		s = f.child(s, int32(state[variable]))
	}
	return s != Empty
}

// Pick returns the state of s that has the least values from the top down, or nil if s is empty.
func (f *Forest) Pick(s Set) []int {
	if s == Empty {
		return nil
	}
	state := make([]int, len(f.variable))
	for _, variable := range f.variable {
		first := f.arcsOf(s)[0]
		state[variable] = int(first.value)
		s = first.child
	}
	return state
}

// Count is the number of states in s. It is exact up to 2^53.
func (f *Forest) Count(s Set) float64 {
	counts := map[Set]float64{terminal: 1}
	layers := f.layers(s)
	for level := len(layers) - 1; level >= 0; level-- {
		for _, n := range layers[level] {
			for _, a := range f.arcsOf(n) {
				counts[n] += counts[a.child]
			}
		}
	}
	return counts[s]
}

// Values tells for each variable and value whether a state of s has it.
func (f *Forest) Values(s Set) [][]bool {
	values := make([][]bool, len(f.variable))
	for level, layer := range f.layers(s) {
		occurs := make([]bool, len(f.arcsOf(f.full[level])))
		for _, n := range layer {
			for _, a := range f.arcsOf(n) {
				occurs[a.value] = true
			}
		}
		values[f.variable[level]] = occurs
	}
	return values
}

// layers lists the nodes of s by level.
func (f *Forest) layers(s Set) [][]Set {
	layers := make([][]Set, len(f.variable))
	if s == Empty || f.err != nil {
		return layers
	}
	if len(f.visited) < len(f.nodes) {
		f.visited = make([]int32, 2*len(f.nodes))
	}
	visit := f.operation()
	nodes := []Set{s}
	first := 0
	for level := range layers {
		layers[level] = nodes[first:]
		first = len(nodes)
		for _, n := range layers[level] {
			for _, a := range f.arcsOf(n) {
				if f.visited[a.child] != visit {
					f.visited[a.child] = visit
					nodes = append(nodes, a.child)
				}
			}
		}
	}
	f.tick(len(nodes))
	return layers
}
