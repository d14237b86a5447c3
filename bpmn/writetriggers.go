package bpmn

import (
	"cmp"

	"github.com/beevik/etree"
)

// declareSignals writes a signal for each that the events which were built in code refer to.
func (w *writer) declareSignals(d *Document) {
	w.signals = map[string]string{}
	var graphs []*Graph
	for _, c := range d.Choreographies {
		graphs = append(graphs, &c.Graph)
	}
	for _, p := range d.Processes {
		graphs = append(graphs, &p.Graph)
	}
	for _, g := range graphs {
		for n := range g.AllNodes {
			for _, t := range n.Triggers {
				if n.xml == nil && t.Kind == OnSignal && t.Code != "" && w.signals[t.Code] == "" {
					// The event's id is unique, and so is one that extends it.
					w.signals[t.Code] = w.ids.Fresh(n.ID + "_signal")
					w.element(w.root, "signal", &Element{ID: w.signals[t.Code], Name: t.Text()})
				}
			}
		}
	}
}

func (w *writer) triggers(event *etree.Element, n *Node) {
	if n.xml != nil {
		w.carry(event, &n.Element, "EventDefinition", "eventDefinitionRef")
		return
	}
	for _, t := range n.Triggers {
		definition := event.CreateElement(w.modelPrefix + string(t.Kind) + "EventDefinition")
		switch {
		case t.Kind == OnMessage:
			setAttr(definition, "messageRef", n.Message)
		case t.Kind == OnSignal:
			setAttr(definition, "signalRef", w.signals[t.Code])
		case t.Kind == OnCondition:
			w.expression(definition, "condition", t) // the schema requires one, but it may be empty
		case t.Kind != OnTimer || t.Expression == "":
		case t.Repeats:
			w.expression(definition, "timeCycle", t)
		default:
			w.expression(definition, cmp.Or(t.tag, "timeDuration"), t)
		}
	}
}

func (w *writer) expression(definition *etree.Element, tag string, t Trigger) {
	e := definition.CreateElement(w.modelPrefix + tag)
	if t.Expression == "" {
		return
	}
	e.CreateAttr(w.prefix(instanceSpace)+"type", w.modelPrefix+"tFormalExpression")
	setAttr(e, "language", t.language)
	e.SetText(t.Expression)
}
