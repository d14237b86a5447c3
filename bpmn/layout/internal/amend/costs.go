package amend

// Distances. Those that are not measured in the drawing follow bpmn-js, whose grid is 10 and whose steps are 50 apart.
const (
	// reach is how far from a shape a line may end and still belong to it.
	reach = 12
	// A gap between steps is the author's usual one, within these bounds. The least holds an arrowhead and some line.
	leastGap, mostGap = 24, 60
	// clearance parts a shape from a line or a border that passes it.
	clearance = 20
	// indent parts the first step of a new sub-process from its border.
	indent = 30
	// labelGap parts a label from what it names, and from all else.
	labelGap = 6
	// gridStep is what room is made in multiples of, so that shapes stay on the modeller's grid.
	gridStep = 10
)

// Costs are in pixels of line: a reader would rather follow a line that is 60 longer than one more bend.
const (
	bendCost     = 60
	crossingCost = 180
	// A label that is struck through is worse than a crossing, and nothing is worse than a hidden shape.
	struckCost  = 400
	overlapCost = 5000
	// hopeless is for a line between shapes so odd that they have no route, such as two points at one place.
	hopeless = 1e12
	// shiftCost is for making room at all, and shiftRate for each pixel of it.
	shiftCost, shiftRate = 70, 0.6
	// squeezeRate is for each pixel by which a new shape stands closer to another than is usual.
	squeezeRate = 1.5
	// redrawCost is for giving up a route or the place of a label that the author chose.
	redrawCost = 200
	// unusualCost is for a spot that a modeller would take only if the usual ones are bad.
	unusualCost = 70
	// strayCost is for a step in a lane other than its own, which changes who does it.
	strayCost = 4 * overlapCost / 5
)
