package cfsm

// limits holds the sizes at which an analysis gives up a short cut, or an attempt to do better. None may turn an
// answer into a wrong one, so tests set them to their least values.
type limits struct {
	// proofStates limits each attempt to improve on a Bounded verdict, which stands if the attempt runs out.
	proofStates int
	// cheapStates limits the searches that only try to do without a bound, once there are runs to show.
	cheapStates int
	// lead is how many shared answers one machine may give before the other repeats one. Answers are buffered even
	// in the synchronous graph, so a loop that runs ahead would make it infinite.
	lead int
	// alerts is how many alerts for one event may pile up in a synchronous run. Beyond that, the conversation gives the
	// order of the sends.
	alerts int
	// checkInterval is how many states a light search visits between looks at the budget, which cost more than a visit.
	checkInterval int
	// A group is explored as sets if it has threads, or else manyMachines whose states outgrow narrowStates plus
	// narrowPerStep for each of their steps. The product of fewer machines is of low degree, and sets gain little.
	manyMachines, narrowStates, narrowPerStep int

	// Reordering need not come to an end round a loop: (ab)* closed under swaps is not even regular. Past the next
	// three limits, runs count as not covered, which costs only a longer conversation.

	// swaps bounds the rounds of reordering.
	swaps int
	// roundGrowth bounds the determinisation in one round, as a multiple of the sizes of both automata.
	roundGrowth int
	// totalGrowth bounds the reordered runs, as a multiple of the size of those that they are to cover.
	totalGrowth int
}

func usualLimits() limits {
	const proofStates = 150_000
	return limits{
		proofStates:   proofStates,
		cheapStates:   proofStates / 4,
		lead:          16,
		alerts:        4,
		checkInterval: 1024,
		manyMachines:  6,
		narrowStates:  2000,
		narrowPerStep: 4,
		swaps:         24,
		roundGrowth:   16,
		totalGrowth:   64,
	}
}
