// Package modular computes the modular decomposition of an undirected graph (Gallai, 1967).
//
// A module is a set of vertices that look alike from outside: every other vertex is joined to all of them or to none.
// The modules that overlap no other form a tree, which depends on the graph alone.
package modular

import "slices"

// Kind says how the children of a module are joined.
type Kind int

const (
	// Leaf is one vertex.
	Leaf Kind = iota
	// Edgeless has no edge between its children.
	Edgeless
	// Complete has every edge between its children.
	Complete
	// Prime has some of them, and no group of its children is a module.
	Prime
)

// Module is a node of the tree.
type Module struct {
	Kind     Kind
	Members  []int // in order
	Parent   *Module
	Children []*Module // in order of their least members
}

// Decompose returns the tree of the graph on some vertices, which are in order. It gives up, and returns nil, once stop
// says so.
func Decompose(joined [][]bool, vertices []int, stop func() bool) *Module {
	root := &Module{Members: vertices}
	for todo := []*Module{root}; len(todo) > 0; todo = todo[1:] {
		if stop() {
			return nil
		}
		m := todo[0]
		var parts [][]int
		m.Kind, parts = graph(joined).split(m.Members)
		for _, part := range parts {
			slices.Sort(part)
			m.Children = append(m.Children, &Module{Members: part, Parent: m})
		}
		todo = append(todo, m.Children...)
	}
	return root
}

type graph [][]bool

func (g graph) split(vertices []int) (Kind, [][]int) {
	if len(vertices) <= 1 {
		return Leaf, nil
	}
	if parts := g.components(vertices, true); len(parts) > 1 {
		return Edgeless, parts
	}
	if parts := g.components(vertices, false); len(parts) > 1 {
		return Complete, parts
	}
	return Prime, g.maximalModules(vertices)
}

// components returns the connected components of the graph, or of its complement if joined is false.
func (g graph) components(vertices []int, joined bool) (parts [][]int) {
	for rest := slices.Clone(vertices); len(rest) > 0; {
		part := []int{rest[0]}
		rest = rest[1:]
		for i := 0; i < len(part); i++ {
			rest = slices.DeleteFunc(rest, func(v int) bool {
				near := g[part[i]][v] == joined
				if near {
					part = append(part, v)
				}
				return near
			})
		}
		parts = append(parts, part)
	}
	return parts
}

// maximalModules splits a graph that is connected, as is its complement. Its maximal proper modules are disjoint, so
// two vertices share one exactly when the least module that holds both is not the whole.
func (g graph) maximalModules(vertices []int) (parts [][]int) {
	placed := make([]bool, len(g))
	for _, v := range vertices {
		if placed[v] {
			continue
		}
		outside := slices.Clone(placed)
		part := []int{v}
		placed[v] = true
		for _, w := range vertices {
			if placed[w] {
				continue
			}
			module := g.leastModule(vertices, v, w, outside)
			outside[w] = module == nil
			for _, u := range module {
				if !placed[u] {
					placed[u] = true
					part = append(part, u)
				}
			}
		}
		parts = append(parts, part)
	}
	return parts
}

// leastModule returns the least module with v and w, or nil if that is the whole. It is as soon as it takes in a
// vertex that is known to lie outside the maximal module of v.
func (g graph) leastModule(vertices []int, v, w int, outside []bool) []int {
	module := []int{v, w}
	inside := make([]bool, len(g))
	inside[v], inside[w] = true, true
	for i := 1; i < len(module); i++ {
		for _, u := range vertices {
			if inside[u] || g[module[i]][u] == g[v][u] {
				continue
			}
			if outside[u] {
				return nil
			}
			inside[u] = true
			module = append(module, u)
		}
	}
	if len(module) == len(vertices) {
		return nil
	}
	return module
}
