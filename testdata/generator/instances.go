package generator

// The patterns of this file give a pool several instances, or an activity several rounds.

// rounds is a multi-instance marker.
type rounds struct {
	// cardinality is "" for none.
	cardinality           string
	sequential, endsEarly bool
}

// mark makes the last node multi-instance.
func (p *path) mark(cardinality string) {
	p.last.multiple = true
	p.last.rounds = rounds{cardinality: cardinality, sequential: p.oneIn(2)}
}

// instances draws one of the patterns. None comes right after a gateway, which could be an event-based one.
func instances(a, b *path) {
	if len(a.blocks) > 0 {
		a.tell(b)
		return
	}
	// Any later pattern would run beside the instances, and multiply their states.
	a.budget = 0
	a.task()
	b.task()
	pick(a.random, openOrders, openOrders, tender, tender, tender, items)(a, b)
}

// openOrders starts a partner twice before it deals with either instance. Each instance may ask a further pool.
func openOrders(a, _ *path) {
	shop := a.newPartner()
	order, offer := a.message(a.pool, shop.pool), a.message(shop.pool, a.pool)
	accept := a.message(a.pool, shop.pool)
	shop.startOn(order)
	if a.oneIn(3) {
		bank := a.newPartner()
		question := a.message(shop.pool, bank.pool)
		shop.send(question)
		bank.startOn(question)
		bank.tell(shop)
		bank.end()
	}
	shop.send(offer)
	shop.receive(accept)
	shop.end()
	if a.oneIn(4) {
		nightly := shop.from(nil)
		nightly.event("startEvent", "timer", "")
		nightly.endWith(a.message(shop.pool, box))
	}
	a.send(order)
	a.send(order)
	a.receive(offer)
	a.receive(offer)
	a.send(accept)
	a.send(accept)
}

// tender invites each instance of a partner, collects their offers, and tells each or only one how it went.
func tender(a, _ *path) {
	supplier := a.newPartner()
	if a.multiplicities == nil {
		a.multiplicities = map[string][2]string{}
	}
	cardinality := pick(a.random, "", "2", "${2}")
	if a.oneIn(2) || cardinality == "" {
		a.multiplicities[supplier.pool] = pick(a.random, [2]string{"0", "2"}, [2]string{"2", "2"}, [2]string{"1", "9"})
	}
	invitation, offer := a.message(a.pool, supplier.pool), a.message(supplier.pool, a.pool)
	a.sendTask(invitation)
	a.mark(cardinality)
	if a.oneIn(4) && a.multiplicities[supplier.pool] != [2]string{} {
		supplier.event("startEvent", "", "")
		supplier.receive(invitation)
	} else {
		supplier.startOn(invitation)
	}
	supplier.send(offer)
	if collect := a.receiveTask(offer); a.oneIn(3) {
		collect.loop = a.loopAttributes("")
	} else {
		a.mark("")
		collect.rounds.endsEarly = a.oneIn(6)
	}
	switch a.random.IntN(6) {
	case 0:
		a.tell(supplier)
	case 1, 2:
		if a.multiplicities[supplier.pool][1] == "9" {
			a.multiplicities[supplier.pool] = [2]string{"1", "2"} // three such rounds are too many for the executor
		}
		_, each := a.open("subProcess")
		a.mark("")
		refusing, refused := each.from(each.gateway("exclusive")), supplier.from(supplier.gateway("eventBased"))
		each.tell(supplier)
		each.end()
		refusing.tell(refused)
		refusing.end()
		refused.end()
	default:
	}
	supplier.end()
}

// items sends one message several times, to a marked receive or to plain ones.
func items(a, b *path) {
	item := a.message(a.pool, b.pool)
	cardinality := pick(a.random, "", "2", "2")
	a.sendTask(item)
	a.mark(cardinality)
	if cardinality != "" && a.oneIn(2) {
		b.receive(item)
		b.receive(item)
		return
	}
	b.receiveTask(item)
	b.mark(pick(a.random, "", cardinality))
}
