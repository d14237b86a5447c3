package generator

// The patterns of this file concern one pool, with the black box and the service.

// maxOptional is the number of optional branches beyond which the product stops listing their combinations.
const maxOptional = 10

// step draws a random one of them.
func (p *path) step() {
	pick(p.random,
		(*path).wait, (*path).listenToBox, (*path).callService, (*path).callService, (*path).link,
		(*path).conditionalFlows, (*path).optionalBranches, (*path).optionalBranches, (*path).looseJoin,
		(*path).adHoc, (*path).compensation, (*path).markedTask, (*path).watchedTask, (*path).watchedTask,
		(*path).race, (*path).giveUp, (*path).ownSignal, (*path).plainCall, (*path).manyBranches,
		(*path).consultBox,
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
	p.await("intermediateCatchEvent", pick(p.random, "timer", "conditional", "signal", "message"))
}

func (p *path) await(tag, trigger string) {
	event := p.event(tag, trigger, "")
	if trigger == "signal" {
		event.code = p.newID("signal")
	}
}

func (p *path) listenToBox() { p.receive(p.message(box, p.pool)) }

// consultBox draws a task that both sends and receives. With a black box both readings work, so its type decides.
func (p *path) consultBox() {
	if !p.hasRoomForTwoWay(1) {
		p.show()
		return
	}
	task := p.then(&node{tag: pick(p.random, "sendTask", "receiveTask", "task")})
	task.sends = []message{p.message(p.pool, box)}
	task.receives = []message{p.message(box, p.pool)}
}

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

// manyBranches has one optional branch more than are chosen freely. Three that show suffice to tell the difference.
func (p *path) manyBranches() {
	fork := p.gateway("inclusive")
	var branches []*path
	for i := range maxOptional + 1 {
		branch := p.from(fork)
		if i < 3 {
			branch.throwMessage(p.message(p.pool, box))
		}
		branches = append(branches, branch)
	}
	p.merge("inclusive", branches...)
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
	switch p.random.IntN(4) {
	case 0:
		p.task()
	case 1:
		p.sendTask(p.message(p.pool, box), p.message(p.pool, box))
	default:
		p.receiveTask(p.message(box, p.pool))
	}
	side := p.boundary(p.last, event, interrupts)
	side.show()
	if interrupts {
		p.merge("exclusive", p, side)
	} else {
		side.end()
	}
}

// watch lets an event listen at the sub-process or call that the path has just passed.
func (p *path) watch() {
	if p.last.tag == "transaction" && p.oneIn(3) {
		p.react(&node{trigger: "cancel"}, true, (*path).show)
		return
	}
	event, interrupts := p.unprovoked()
	p.react(event, interrupts, (*path).show)
}

// unprovoked makes an event that no modelled pool causes.
func (p *path) unprovoked() (event *node, interrupts bool) {
	switch p.random.IntN(8) {
	case 0:
		return &node{trigger: pick(p.random, "error", "error", "escalation"), code: p.newID("code")}, true
	case 1:
		return onMessage(p.message(box, p.pool)), p.oneIn(2)
	case 2, 6, 7: // Only this pattern draws a cycle.
		return &node{trigger: "timer", cycle: true}, false
	case 3:
		return &node{trigger: "conditional"}, p.oneIn(2)
	case 4:
		return &node{trigger: "signal", code: p.newID("signal")}, p.oneIn(2)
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
	switch trigger := pick(p.random, "terminate", "error", "escalation"); trigger {
	case "error", "escalation":
		leaving.event("endEvent", trigger, p.newID("code"))
	default:
		leaving.event("endEvent", trigger, "")
	}
	p.show()
}
