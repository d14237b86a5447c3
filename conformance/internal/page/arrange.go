package page

import (
	"cmp"
	"slices"
	"strconv"
)

// entry is a finding as it is listed. Its index is that in the exhibit, and its number what the reader sees.
type entry struct {
	Finding
	index  int
	number string
}

// cause is a finding with those that follow from it.
type cause struct {
	entry
	group        Group
	consequences []entry
}

// arrange puts each consequence under its cause, and numbers the causes group by group. Whatever fails the check is
// in the group that is not folded.
func arrange(findings []Finding) (causes []cause) {
	for i, f := range findings {
		last := len(causes) - 1
		if f.Consequence && last >= 0 && (f.Group == Accepted) == (causes[last].Group == Accepted) {
			causes[last].consequences = append(causes[last].consequences, entry{Finding: f, index: i})
		} else {
			causes = append(causes, cause{entry: entry{Finding: f, index: i}, group: f.Group})
		}
		if f.Fails {
			causes[len(causes)-1].group = Chief
		}
	}
	slices.SortStableFunc(causes, func(x, y cause) int { return cmp.Compare(x.group, y.group) })
	for i := range causes {
		causes[i].number = strconv.Itoa(i + 1)
	}
	return causes
}

func (e entry) badge() badge {
	if e.Group == Accepted {
		return badge{kind: "note", number: e.number}
	}
	return badge{kind: e.Severity, number: e.number}
}
