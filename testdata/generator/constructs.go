package generator

import (
	"maps"
	"slices"
)

// constructs tells for each construct whether a node is an instance of it.
var constructs = map[string]func(*Model, *node) bool{
	"exclusive gateway":   tagged("exclusiveGateway"),
	"parallel gateway":    tagged("parallelGateway"),
	"inclusive gateway":   tagged("inclusiveGateway"),
	"event-based gateway": tagged("eventBasedGateway"),
	"complex gateway":     tagged("complexGateway"),
	"transaction":         tagged("transaction"),
	"call activity":       tagged("callActivity"),
	"ad-hoc sub-process":  tagged("adHocSubProcess"),
	"timer":               triggered("timer"),
	"condition":           triggered("conditional"),
	"error":               triggered("error"),
	"escalation":          triggered("escalation"),
	"cancel":              triggered("cancel"),
	"terminate":           triggered("terminate"),
	"link":                triggered("link"),
	"signal":              triggered("signal"),
	"compensation":        triggered("compensate"),
	"startQuantity":       having("startQuantity"),
	"completionQuantity":  having("completionQuantity"),
	"instantiating node":  having("instantiate"),

	"sub-process":         func(_ *Model, n *node) bool { return n.tag == "subProcess" && !n.isHandler() },
	"nested sub-process":  func(m *Model, n *node) bool { return n.isSubProcess() && m.node(n.parent) != nil },
	"repeating timer":     func(_ *Model, n *node) bool { return n.cycle },
	"loop marker":         func(_ *Model, n *node) bool { return n.loop != nil },
	"testBefore":          func(_ *Model, n *node) bool { return n.loop["testBefore"] == "true" },
	"loopMaximum":         func(_ *Model, n *node) bool { return n.loop["loopMaximum"] != "" },
	"multi-instance":      func(m *Model, n *node) bool { return n.multiple || n.pool == m.multiple },
	"loopCardinality":     func(_ *Model, n *node) bool { return n.rounds.cardinality != "" },
	"multi-instance pool": func(m *Model, n *node) bool { return m.multiplicities[n.pool] != [2]string{} },
	"second instance": func(m *Model, n *node) bool {
		return startsPool(n) && len(n.receives) > 0 && len(m.senders(n.receives[0])) > 1
	},
	"several messages": func(_ *Model, n *node) bool { return len(n.sends) > 1 || len(n.receives) > 1 },
	"third pool":       func(_ *Model, n *node) bool { return n.pool == service },

	"process without a pool": func(m *Model, n *node) bool { return n.pool == m.poolless },
	"flow on a sub-process": func(_ *Model, n *node) bool {
		return n.isSubProcess() && len(n.sends)+len(n.receives) > 0
	},
	"flow between black boxes": func(m *Model, _ *node) bool { return len(m.betweenBoxes) > 0 },

	"interrupting boundary event": func(_ *Model, n *node) bool {
		return n.tag == "boundaryEvent" && !n.continues()
	},
	"non-interrupting boundary event": func(_ *Model, n *node) bool {
		return n.tag == "boundaryEvent" && n.continues()
	},

	"interrupting event sub-process":     func(m *Model, n *node) bool { return m.startsHandler(n) && !n.continues() },
	"non-interrupting event sub-process": func(m *Model, n *node) bool { return m.startsHandler(n) && n.continues() },

	"conditional flow": leftBy(func(f *flow) bool { return f.conditional }),
	"default flow":     leftBy(func(f *flow) bool { return f.isDefault }),

	"black box":            exchanging((*Model).touchesBox),
	"message by reference": exchanging(func(_ *Model, sent message) bool { return sent.byReference }),
	"name in an extension": exchanging(func(_ *Model, sent message) bool { return sent.dialect > ownElement }),
	"name at several steps": exchanging(func(m *Model, sent message) bool {
		return sent.byReference && len(m.senders(sent))+len(m.receivers(sent)) > 2
	}),
	"unnamed flow":              exchanging((*Model).isUnnamed),
	"repeat on a border":        exchanging((*Model).isRepeated),
	"flow named by its message": exchanging(func(_ *Model, sent message) bool { return sent.naming == nameOfMessage }),
	"flow on a border": exchanging(func(m *Model, sent message) bool {
		return !m.touchesBox(sent) && !sent.byReference && !m.isBetweenNodes(sent)
	}),

	"lanes":                  func(m *Model, _ *node) bool { return m.laned != "" },
	"flow on a lane":         func(m *Model, n *node) bool { return n.pool == m.laned && m.needsBorder(m.laned) },
	"empty process":          func(m *Model, _ *node) bool { return m.emptyBox },
	"data and artifacts":     func(m *Model, _ *node) bool { return m.detailed },
	"shared decision":        func(m *Model, _ *node) bool { return len(m.SharedDecisions()) > 0 },
	"two-way activity":       func(_ *Model, n *node) bool { return n.isTwoWay() },
	"many optional branches": func(m *Model, n *node) bool { return len(m.outOf(n)) > maxOptional },

	"thrown signal":  func(_ *Model, n *node) bool { return n.trigger == "signal" && n.throws() },
	"signal start":   func(_ *Model, n *node) bool { return n.trigger == "signal" && startsPool(n) },
	"signal by name": func(m *Model, n *node) bool { return n.trigger == "signal" && m.signalsByName },

	"call of a pool":       func(_ *Model, n *node) bool { return isPoolProcess(n.attributes["calledElement"]) },
	"process called twice": func(m *Model, n *node) bool { return len(m.callers(n.parent)) > 1 && !m.isRecursive(n) },
	"recursion":            (*Model).isRecursive,

	"parallel block": func(m *Model, _ *node) bool { return len(m.blocks) > 0 },

	"blocks in a row":     withTwoBlocks(func(a, b block) bool { return a.pool == b.pool }),
	"blocks in two pools": withTwoBlocks(func(a, b block) bool { return a.pool != b.pool }),
	"wide blocks in two pools": withTwoBlocks(func(a, b block) bool {
		return a.pool != b.pool && min(a.width, b.width) >= wideWidth
	}),

	"gateway after an event-based gateway": func(m *Model, n *node) bool {
		leadsToGateway := func(f *flow) bool { return isGateway(m.node(f.target)) }
		return n.tag == "eventBasedGateway" && slices.ContainsFunc(m.outOf(n), leadsToGateway)
	},
	"endless loop": func(m *Model, _ *node) bool { return m.endless },

	"message start": func(_ *Model, n *node) bool { return startsPool(n) && len(n.receives) > 0 },
	"several starts": func(m *Model, n *node) bool {
		isAlternative := func(other *node) bool { return other != n && other.parent == n.parent && startsPool(other) }
		return startsPool(n) && slices.ContainsFunc(m.nodes, isAlternative)
	},
	"no start event": func(m *Model, n *node) bool {
		isStart := func(other *node) bool { return other.pool == n.pool && startsPool(other) }
		return n.pool == first && !slices.ContainsFunc(m.nodes, isStart)
	},
	"merge of parallel branches": func(m *Model, n *node) bool {
		isFromFork := func(f *flow) bool {
			source := m.node(f.source)
			return source.tag == "parallelGateway" && len(m.outOf(source)) > 1
		}
		return n.tag == "exclusiveGateway" && len(m.into(n)) > 1 && slices.ContainsFunc(m.into(n), isFromFork)
	},
}

func tagged(tag string) func(*Model, *node) bool {
	return func(_ *Model, n *node) bool { return n.tag == tag }
}

func triggered(trigger string) func(*Model, *node) bool {
	return func(_ *Model, n *node) bool { return n.trigger == trigger }
}

func having(attribute string) func(*Model, *node) bool {
	return func(_ *Model, n *node) bool { return n.attributes[attribute] != "" }
}

func leftBy(test func(*flow) bool) func(*Model, *node) bool {
	return func(m *Model, n *node) bool { return slices.ContainsFunc(m.outOf(n), test) }
}

func exchanging(test func(*Model, message) bool) func(*Model, *node) bool {
	return func(m *Model, n *node) bool {
		return slices.ContainsFunc(slices.Concat(n.sends, n.receives), func(sent message) bool { return test(m, sent) })
	}
}

func withTwoBlocks(test func(a, b block) bool) func(*Model, *node) bool {
	return func(m *Model, _ *node) bool { return len(m.blocks) > 1 && test(m.blocks[0], m.blocks[1]) }
}

// isRecursive tells a node in a process that calls itself.
func (m *Model) isRecursive(n *node) bool {
	isInside := func(call *node) bool { return slices.Contains(m.scopesAround(call), n.parent) }
	return !isPoolProcess(n.parent) && slices.ContainsFunc(m.callers(n.parent), isInside)
}

func startsPool(n *node) bool { return n.tag == "startEvent" && isPoolProcess(n.parent) }

// AllConstructs lists the names that [Model.Constructs] can give, sorted.
func AllConstructs() []string { return slices.Sorted(maps.Keys(constructs)) }

// Constructs lists the constructs that the model has, sorted.
func (m *Model) Constructs() []string {
	return those(AllConstructs(), func(name string) bool {
		return slices.ContainsFunc(m.nodes, func(n *node) bool { return constructs[name](m, n) })
	})
}
