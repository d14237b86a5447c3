package bpmn

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/beevik/etree"
	"golang.org/x/text/unicode/norm"

	"github.com/bpmnchor/bpmnchor/bpmn/internal/expression"
)

// Extensions are told by their local names. Activiti, Flowable, Camunda 7 and its forks share those, each in a
// namespace of its own.

// engine reads what the extensions of a node, and those of its message definition, say about its messages.
func engine(n *Node, e *etree.Element) Engine {
	holders := []*etree.Element{e}
	for child := range children(e, modelSpace) {
		if child.Tag == "messageEventDefinition" {
			holders = append(holders, child)
		}
	}
	throws := n.Kind == ThrowEvent || n.Kind == EndEvent
	found := Engine{Detached: n.Kind == CallActivity && isFalse(vendorAttr(e, "waitForCompletion"))}
	for _, holder := range holders {
		switch {
		case n.Kind == SendTask, n.Kind == ServiceTask, throws && n.Has(OnMessage):
			found.Sends = cmp.Or(found.Sends, sentName(holder))
			found.Receives = cmp.Or(found.Receives, extensionText(holder, "triggerEventType"))
			found.Coded = found.Coded || isCoded(holder)
		case n.Kind == ReceiveTask, n.Kind.IsEvent() && !throws:
			found.Receives = cmp.Or(found.Receives, extensionText(holder, "eventType"),
				vendorAttr(holder, "messageExpression"))
		}
	}
	found.Sends = norm.NFC.String(collapse(found.Sends))
	found.Receives = norm.NFC.String(collapse(found.Receives))
	return found
}

// correlation is a call of an engine's API that sends a message, with the name if that is a string of its own.
var correlation = regexp.MustCompile(
	`\b(?:createMessageCorrelation|correlateMessage|startProcessInstanceByMessage|messageEventReceived)` +
		`(?:Async|AndTenantId|AndProcessDefinitionId)?\(\s*(?:(?:"([^"\\]+)"|'([^'\\]+)')\s*[,)])?`)

// sentName is the name of the message that an element sends, or the expression that computes it.
func sentName(e *etree.Element) string {
	name := cmp.Or(extensionText(e, "eventType"), messageNameAmong(extensions(e)))
	if name != "" {
		return name
	}
	code := vendorAttr(e, "expression")
	calls := correlation.FindAllStringSubmatch(code, 2)
	switch {
	case len(calls) == 0:
		return ""
	case len(calls) > 1 || strings.Contains(code, "?"): // it may send another message, or none
		return code
	}
	return cmp.Or(calls[0][1], calls[0][2], code)
}

// messageNameAmong finds the value of a setting called messageName. Listeners and outputs are no settings.
func messageNameAmong(settings []*etree.Element) string {
	for _, e := range settings {
		var value string
		switch e.Tag {
		case "inputOutput", "connector", "properties", "ioMapping", "taskHeaders":
			value = messageNameAmong(e.ChildElements())
		case "field", "inputParameter", "property", "input", "header":
			if isMessageName(cmp.Or(attr(e, "name"), attr(e, "target"), attr(e, "key"))) {
				value = settingValue(e)
			}
		}
		if value != "" {
			return value
		}
	}
	return ""
}

// isMessageName also takes message_name, message-name and MESSAGE_NAME.
func isMessageName(key string) bool {
	key = strings.ToLower(key)
	return key == "messagename" || key == "message_name" || key == "message-name"
}

func settingValue(e *etree.Element) string {
	text := strings.TrimSpace(textOf(e))
	if slices.ContainsFunc(e.ChildElements(), func(child *etree.Element) bool { return child.Tag == "script" }) {
		return "${" + text + "}" // a script computes the name as an expression does
	}
	return cmp.Or(attr(e, "stringValue"), attr(e, "expression"), attr(e, "value"), attr(e, "source"), text)
}

// isCoded tells whether an element hands its work to a class, an expression or a worker.
func isCoded(e *etree.Element) bool {
	hasAttr := func(key string) bool { return vendorAttr(e, key) != "" }
	return slices.ContainsFunc([]string{"class", "delegateExpression", "expression", "topic", "taskName"}, hasAttr) ||
		extension(e, "taskDefinition") != nil || extension(e, "connector") != nil
}

// called reads what a node calls: an id, a name, or the expression that computes one.
func (r *reader) called(e *etree.Element) string {
	text := cmp.Or(attr(e, "calledElement"), attr(e, "calledChoreographyRef"))
	if zeebe := extension(e, "calledElement"); zeebe != nil {
		text = cmp.Or(attr(zeebe, "processId"), text)
	}
	if text == "" {
		return collapse(cmp.Or(attr(e, "calledElementByName"), vendorAttr(e, "calledElementByName")))
	}
	if id, fixed := expression.Constant(text); fixed {
		return r.ref(id)
	}
	return collapse(text)
}

// vendorAttr is the value of an attribute with any prefix.
func vendorAttr(e *etree.Element, key string) string {
	for _, a := range e.Attr {
		if a.Key == key && a.Space != "" && a.Space != "xmlns" {
			return strings.TrimSpace(a.Value)
		}
	}
	return ""
}

func extensions(e *etree.Element) (all []*etree.Element) {
	for _, token := range e.Child {
		if child, is := token.(*etree.Element); is && child.Tag == "extensionElements" && in(child, modelSpace) {
			all = append(all, child.ChildElements()...)
		}
	}
	return all
}

// extension finds an extension of an element, or returns nil.
func extension(e *etree.Element, tag string) *etree.Element {
	for _, found := range extensions(e) {
		if found.Tag == tag {
			return found
		}
	}
	return nil
}

func extensionText(e *etree.Element, tag string) string {
	if found := extension(e, tag); found != nil {
		return strings.TrimSpace(textOf(found))
	}
	return ""
}
