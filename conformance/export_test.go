package conformance

// IllustrateRepair lets a test draw a repair that it has written itself.
var IllustrateRepair = illustrateRepair
