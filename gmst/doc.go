// Package gmst has the generalised multiparty session types of Deniélou and Yoshida: graphs of messages, forks,
// joins, choices and merges, written as equations between state variables.
//
// It parses and prints them, projects a global type onto its roles, and translates types to and from Petri nets
// and machines. Package classic has the classical, tree-shaped types.
//
// Both kinds of type here get their meaning from a Petri net with a place for each variable, so one token game serves
// for well-formedness, machines and traces.
package gmst
