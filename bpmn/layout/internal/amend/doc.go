// Package amend fits the edits of a model into the drawing that its author made. Lengths are in pixels.
//
// Each diagram is loaded into a sheet (plane.go, load.go), which learns the author's sizes and directions
// (habits.go). Then these things happen:
//
//  1. Steps that have swapped trade places (swaps.go), others that move are picked up (moves.go), and a node of another
//     kind gets its size (resize.go). A flow that has changed leaves its route behind as a trace. A flow that fits a
//     trace takes it over (docking.go).
//  2. The nodes without a place are taken in chains (chains.go). A chain has many spots where it could go: on the trace
//     of the flow that it was inserted in, in a row beside its neighbour (spots.go), on its host (boundaries.go), or
//     apart from all else (apart.go).
//  3. Each spot is tried on a copy of the sheet (place.go). The chain is wedged in (wedge.go), if need be by shifting
//     all that lies beyond a line, as a modeller's space tool does (space.go). Then its flows are routed (ports.go,
//     route.go, maze.go, tolls.go, search.go) and its labels are set (labels.go). The copy with the least cost
//     (costs.go) is kept.
//  4. Lines and labels that something has come to lie on are drawn again (tidy.go), and the sheet is written back, with
//     the author's numbers for all that has not moved (store.go).
//
// Nothing assumes that a process runs from left to right: each step takes an axis and a sign. The number of spots and
// the size of a maze are bounded, so the time for one edit is linear in the size of the drawing.
package amend
