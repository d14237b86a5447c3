package executor

import (
	"cmp"
	"slices"
)

// Readings plays a collaboration under the best-ranked readings of its activities that both send and receive, in
// place of Options.SendFirst. It gives several outcomes where the ranking leaves a choice, and then any of them is
// right. If a bound keeps it from ranking, the only outcome is Beyond.
//
// Readings are ranked with mailboxes: first those under which the flows of these activities can happen, then the safe
// ones, among those the synchronous ones, and then those whose synchronous runs get to the most messages. Then the
// type of the task decides, and at last an activity sends first.
func Readings(content []byte, options Options) ([]*Outcome, error) {
	doc, err := parse(content)
	if err != nil {
		return nil, err
	}
	s, err := readCollaboration(doc, options, nil)
	if err != nil {
		return nil, err
	}
	open := s.twoWayActivities()
	if len(open) == 0 {
		outcome, err := Collaboration(content, options)
		return []*Outcome{outcome}, err
	}
	var readings []*Outcome
	for _, sendFirst := range subsets(open) {
		trial := options
		trial.Channels = Mailbox
		trial.SendFirst = sendFirst
		reading, err := Collaboration(content, trial)
		if err != nil {
			return nil, err
		}
		if reading.Verdict == Beyond {
			return []*Outcome{reading}, nil
		}
		readings = append(readings, reading)
	}
	best := bestReadings(readings)
	if cmp.Or(options.Channels, Mailbox) == Mailbox {
		return best, nil
	}
	for i, reading := range best {
		options.SendFirst = reading.system.options.SendFirst
		if best[i], err = Collaboration(content, options); err != nil {
			return nil, err
		}
	}
	return best, nil
}

// twoWayActivities lists the ids of the activities that both send and receive.
func (s *system) twoWayActivities() (ids []string) {
	for _, n := range s.twoWayNodes() {
		ids = append(ids, n.get("id"))
	}
	slices.Sort(ids)
	return slices.Compact(ids)
}

func (s *system) twoWayNodes() (nodes []*node) {
	for _, p := range s.pools {
		for _, n := range p.nodes {
			if n.isActivity() && len(n.sends) > 0 && len(n.receives) > 0 {
				nodes = append(nodes, n)
			}
		}
	}
	return nodes
}

// bestReadings stops at the first rank that no reading meets: the manual does not say which failure is the lesser.
func bestReadings(readings []*Outcome) []*Outcome {
	isSafe := func(o *Outcome) bool { return o.Verdict == Safe }
	for _, meets := range []func(*Outcome) bool{(*Outcome).twoWayFlowsHappen, isSafe} {
		if !slices.ContainsFunc(readings, meets) {
			return readings
		}
		readings = slices.DeleteFunc(readings, func(o *Outcome) bool { return !meets(o) })
	}
	if len(readings) == 1 {
		return readings
	}
	byOrder := map[Order][]*Outcome{}
	for _, reading := range readings {
		order := reading.Order()
		byOrder[order] = append(byOrder[order], reading)
	}
	sure := byOrder[Synchronous]
	if len(sure) == 0 {
		sure = byOrder[SendOrder]
	}
	return slices.Concat(mostUsual(furthest(sure)), byOrder[Either])
}

// twoWayFlowsHappen tells whether each message of each activity that both sends and receives arrives in some run.
func (o *Outcome) twoWayFlowsHappen() bool {
	for _, n := range o.system.twoWayNodes() {
		for _, m := range slices.Concat(n.sends, n.receives) {
			if !o.graph.mayTakeStep(func(e edge) bool { return e.message == m && e.delivers() }) {
				return false
			}
		}
	}
	return true
}

// furthest keeps the readings under which the most messages occur in a synchronous run, finished or not.
func furthest(readings []*Outcome) []*Outcome {
	reach := map[*Outcome]int{}
	most := 0
	for _, reading := range readings {
		reached := map[string]bool{}
		for _, v := range reading.graph.synchronous() {
			for _, e := range v.edges {
				reached[sendOf(e)] = true
			}
		}
		delete(reached, "")
		reach[reading] = len(reached)
		most = max(most, len(reached))
	}
	return slices.DeleteFunc(readings, func(o *Outcome) bool { return reach[o] < most })
}

// mostUsual keeps the readings that go against the fewest types of tasks, and then against the fewest defaults.
func mostUsual(readings []*Outcome) []*Outcome {
	if len(readings) == 0 {
		return nil
	}
	compare := func(a, b *Outcome) int { return slices.Compare(a.system.departures(), b.system.departures()) }
	best := slices.MinFunc(readings, compare)
	return slices.DeleteFunc(readings, func(o *Outcome) bool { return compare(o, best) > 0 })
}

// departures counts the activities that are read against their type, and those that are read against the default.
func (s *system) departures() []int {
	var fromType, fromDefault int
	for _, n := range s.twoWayNodes() {
		sendsFirst := n.stages[0].action == send
		switch tag := n.tag(); {
		case tag == "sendTask" && !sendsFirst, tag == "receiveTask" && sendsFirst:
			fromType++
		case tag != "receiveTask" && !sendsFirst:
			fromDefault++
		}
	}
	return []int{fromType, fromDefault}
}
