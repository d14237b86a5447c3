// Package layout places choreographies and collaborations on the page, from left to right and with right angles.
// A model goes in, and a [bpmn.Diagram] comes out. The same model always gets the same diagram. Lengths are in pixels.
//
// The drawing is a grid, and is made in these steps:
//
//  1. Each node gets its size (sizes.go, bands.go), and the graph gets junctions where flows split or merge without
//     a gateway (grid.go).
//  2. A vertex's column is the length of the longest path to it (columns.go).
//  3. The graph is taken apart into paths (paths.go): first the main path, then paths that leave what is already
//     placed and return to it or end. An edge that closes a loop is a path of its own.
//  4. Each path lies straight on one row, which is chosen, or inserted, so that it crosses least (rows.go). It leaves
//     and joins its gateways vertically. A block-structured graph so has no crossing.
//  5. While lines cross, steps 2 to 4 are tried in other ways (search.go). If some vertical would always pass through
//     a node, every gateway gets a column to itself, where none can.
//  6. Columns and rows get the room that their nodes and labels need (coordinates.go, labels.go), and the shapes and
//     lines are drawn (shapes.go, sequenceflows.go).
//
// For example, a choice between B and C, in a loop:
//
//	          +-------------------------+          the path that closes the loop
//	          v                         |
//	start -> < > -> < > -> B -> < > -> < > -> end  the main path
//	                 |           ^
//	                 +---> C ----+                 a branch
//
// A collaboration has a grid for each pool, and those share their columns (pools.go, messageflows.go).
//
// [Amend] works the other way: it keeps an author's drawing, and fits the edits of its model into it.
package layout
