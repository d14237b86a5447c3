// Package match finds which participants and messages of a collaboration are which of a choreography, and compares
// their runs under that matching.
//
// The two were often drawn by different people, so names are only one kind of evidence. The strongest is used first:
// the standard's associations, equal names, the ids that an export recorded, the configuration's synonyms, and last
// the position in the runs. A match that rests on weak evidence is reported as an assumption.
package match
