package generator

// The patterns of this file concern one pool, with the black box and the service.

// step draws a random one of them.
func (p *path) step() {
	pick(p.random,
		(*path).wait, (*path).listenToBox, (*path).callService, (*path).callService, (*path).link,
		(*path).conditionalFlows, (*path).optionalBranches, (*path).optionalBranches, (*path).looseJoin,
		(*path).adHoc, (*path).compensation, (*path).markedTask, (*path).watchedTask, (*path).watchedTask,
		(*path).race, (*path).giveUp,
	)(p)
}

// branch draws something short that shows in the runs.
func (p *path) branch() {
	if p.budget > 0 && p.oneIn(3) {
		p.budget--
		p.step()
	} else {
		p.show()
	}
}

// wait draws an event that may come at any moment: nobody throws the signal or sends the message.
func (p *path) wait() {
	trigger := pick(p.random, "timer", "conditional", "signal", "message")
	event := p.catch(trigger, "")
	if trigger == "signal" {
		event.code = p.newID("signal")
	}
}

func (p *path) listenToBox() { p.receive(p.message(box, p.pool)) }

func (p *path) link() {
	for range 1 + p.random.IntN(2) {
		name := p.newID("link")
		p.event("intermediateThrowEvent", "link", name)
		p.last = nil
		p.catch("link", name)
	}
}

func (p *path) conditionalFlows() {
	other := p.from(p.task())
	p.conditional = true
	other.conditional = p.oneIn(2)
	other.isDefault = !other.conditional && p.oneIn(2)
	p.branch()
	other.show()
	p.merge("inclusive", p, other)
}

func (p *path) optionalBranches() {
	sort := pick(p.random, "inclusive", "inclusive", "complex")
	fork := p.gateway(sort)
	branches := []*path{p.from(fork), p.from(fork)}
	if p.oneIn(2) {
		otherwise := p.from(fork)
		otherwise.isDefault = true
		branches = append(branches, otherwise)
	}
	for _, branch := range branches {
		branch.conditional = true
		branch.branch()
	}
	p.merge(sort, branches...)
}

// looseJoin draws an inclusive join without a matching split: a token may leave before it, or switch branches.
func (p *path) looseJoin() {
	_, content := p.open("subProcess")
	other := content.from(content.gateway("parallel"))
	content.show()
	leaving := other.from(other.gateway("exclusive"))
	other.show()
	if p.oneIn(2) {
		leaving.end()
	} else {
		leaving.show()
		content.merge("exclusive", content, leaving)
	}
	content.merge("inclusive", content, other)
	content.show()
	content.end()
}

func (p *path) adHoc() {
	sub := p.then(&node{tag: "adHocSubProcess"})
	for range 2 {
		p.inside(sub.id).sendTask(p.message(p.pool, box))
	}
}

func (p *path) compensation() {
	p.boundary(p.sendTask(p.message(p.pool, box)), &node{trigger: "compensate"}, true)
	p.from(nil).sendTask(p.message(p.pool, box)).set("isForCompensation", "true")
	p.event("intermediateThrowEvent", "compensate", "")
}

func (p *path) markedTask() {
	task := p.sendTask(p.message(p.pool, box))
	if p.oneIn(3) {
		task.multiple = true
	} else {
		task.loop = p.loopAttributes(pick(p.random, "", "", "1", "2"))
	}
}

// watchedTask draws a task, alone or in a sub-process, with an event that listens at it.
func (p *path) watchedTask() {
	if p.oneIn(2) {
		_, content := p.open("subProcess")
		content.branch()
		content.task()
		content.end()
		p.watch()
		return
	}
	event, interrupts := p.unprovoked()
	side := p.boundary(p.receiveTask(p.message(box, p.pool)), event, interrupts)
	side.show()
	if interrupts {
		p.merge("exclusive", p, side)
	} else {
		side.end()
	}
}

// watch lets an event listen at the sub-process that the path has just passed.
func (p *path) watch() {
	event, interrupts := p.unprovoked()
	p.react(event, interrupts, func(reaction *path) { reaction.show() })
}

// unprovoked makes an event that no modelled pool causes.
func (p *path) unprovoked() (event *node, interrupts bool) {
	switch p.random.IntN(5) {
	case 0:
		return &node{trigger: pick(p.random, "error", "error", "escalation"), code: p.newID("code")}, true
	case 1:
		return onMessage(p.message(box, p.pool)), p.oneIn(2)
	case 2:
		return &node{trigger: "timer", cycle: true}, false
	case 3:
		return &node{trigger: "conditional"}, p.oneIn(2)
	default:
		return &node{trigger: "timer"}, p.oneIn(3)
	}
}

// race lets one branch of a sub-process terminate the other.
func (p *path) race() {
	_, content := p.open("subProcess")
	other := content.from(content.gateway("parallel"))
	other.branch()
	other.end()
	content.listenToBox()
	content.event("endEvent", "terminate", "")
}

// giveUp may leave the scope early, which is safe only where the partner expects nothing more.
func (p *path) giveUp() {
	leaving := p.from(p.gateway("exclusive"))
	switch trigger := pick(p.random, "terminate", "error"); trigger {
	case "error":
		leaving.event("endEvent", trigger, p.newID("code"))
	default:
		leaving.event("endEvent", trigger, "")
	}
	p.show()
}
