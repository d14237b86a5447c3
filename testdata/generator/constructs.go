package generator

import (
	"maps"
	"slices"
	"strings"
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

	"sub-process":        func(_ *Model, n *node) bool { return n.tag == "subProcess" && !n.isHandler() },
	"nested sub-process": func(m *Model, n *node) bool { return n.isSubProcess() && m.node(n.parent) != nil },
	"repeating timer":    func(_ *Model, n *node) bool { return n.cycle },
	"loop marker":        func(_ *Model, n *node) bool { return n.loop != nil },
	"testBefore":         func(_ *Model, n *node) bool { return n.loop["testBefore"] == "true" },
	"loopMaximum":        func(_ *Model, n *node) bool { return n.loop["loopMaximum"] != "" },
	"multi-instance":     func(m *Model, n *node) bool { return n.multiple || n.pool == m.multiple },
	"several messages":   func(_ *Model, n *node) bool { return len(n.sends)+len(n.receives) > 1 },
	"third pool":         func(_ *Model, n *node) bool { return n.pool == service },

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

	"black box":            exchanging(func(_ *Model, sent message) bool { return sent.touchesBox() }),
	"message by reference": exchanging(func(_ *Model, sent message) bool { return sent.byReference }),
	"flow on a border": exchanging(func(m *Model, sent message) bool {
		return sent.repeated || !sent.touchesBox() && !sent.byReference && !m.isBetweenNodes(sent)
	}),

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

func (m message) touchesBox() bool { return m.from == box || m.to == box }

func startsPool(n *node) bool {
	return n.tag == "startEvent" && strings.HasPrefix(n.parent, processPrefix)
}

// AllConstructs lists the names that [Model.Constructs] can give, sorted.
func AllConstructs() []string { return slices.Sorted(maps.Keys(constructs)) }

// Constructs lists the constructs that the model has, sorted.
func (m *Model) Constructs() []string {
	return those(AllConstructs(), func(name string) bool {
		return slices.ContainsFunc(m.nodes, func(n *node) bool { return constructs[name](m, n) })
	})
}
