// Package classic has the classical multiparty session types: trees of directed choices with recursion.
//
// It parses and prints them, projects with merging, gives both their asynchronous transition systems, translates
// local types to and from basic machines, and synthesises a global type from compatible basic machines.
//
// A variable points to the recursion that binds it, so a type is a finite graph, and unfolding needs no substitution.
package classic
