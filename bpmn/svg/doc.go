// Package svg draws BPMN diagrams in the standard's notation, as SVG or PNG, without a browser.
//
// A document and one of its diagrams go in. The diagram says where each element is, and nothing is moved. The notation
// is written once, in terms of a canvas with rectangles, circles, paths and text, so the two formats cannot differ.
// There are three canvases: one measures the picture (frame.go), one writes SVG (svg.go), one paints pixels (png.go).
//
// Lengths are in the diagram's pixels, and y grows downwards.
package svg
