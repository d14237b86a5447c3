package generator

// A block is a parallel split and join, with a separate partner for each branch. The product takes such branches in
// turn, while the executor goes through the product of their states. So each block gets some room, in configurations,
// and the wider it is, the plainer are its branches.

const (
	minWidth = 3
	maxWidth = 6
	// wideWidth is the number of branches from which a block counts as wide.
	wideWidth = 5
	// blockRoom holds five branches of three states, or three that each ask a modelled pool.
	blockRoom = 250
	// sharedRoom is for each of two blocks that run at the same time. It holds up to five branches of two states.
	sharedRoom = 50
)

type block struct {
	pool  string
	width int
}

// branchKind is what a branch does with its partner.
type branchKind struct {
	// states is about how many configurations the branch and its partner go through.
	states int
	// prepare draws the partner, and returns what draws the branch, so that two blocks can have the same partners.
	prepare func(*path) func(*path)
}

// leastStates is what a branch of one event takes.
const leastStates = 2

var branchKinds = []branchKind{
	{states: leastStates, prepare: tellBox},
	{states: leastStates, prepare: hearBox},
	{states: 3, prepare: askBox},
	{states: 5, prepare: askPool},
	{states: 5, prepare: askPool},
	{states: 7, prepare: askPoolRepeatedly},
}

// blocks draws one block, two in a row, or two in different pools. A model gets them only once.
func blocks(a, b *path) {
	if len(a.blocks) > 0 {
		a.tell(b)
		return
	}
	// Any later pattern would run beside a block, and multiply its states.
	a.budget = 0
	switch a.random.IntN(8) {
	case 0:
		a.block(a.planBlock(blockRoom))
	case 1, 2:
		branches := a.planBlock(blockRoom)
		a.block(branches)
		if a.oneIn(2) {
			branches = a.planBlock(blockRoom)
		}
		a.block(branches)
	case 3:
		a.block(a.planBlock(blockRoom))
		a.tell(b)
		b.block(b.planBlock(blockRoom))
	case 4, 5:
		a.block(a.planWideBlock())
		a.tell(b)
		b.block(b.planWideBlock())
	case 6:
		a.block(a.planBlock(sharedRoom))
		b.block(b.planBlock(sharedRoom))
	default:
		a.block(append(a.planBlock(sharedRoom), askBusyPool(a)))
	}
	a.tell(b)
}

func (p *path) planBlock(room int) (branches []func(*path)) {
	width := minWidth + p.random.IntN(maxWidth-minWidth+1)
	for room>>width == 0 {
		width--
	}
	for rest := width - 1; rest >= 0; rest-- {
		// The shifts keep leastStates for each of the other branches.
		kind := pick(p.random, those(branchKinds, func(k branchKind) bool { return k.states<<rest <= room })...)
		room /= kind.states
		branches = append(branches, kind.prepare(p))
	}
	return branches
}

// planWideBlock gives a pool 3^5 = 243 states, which is enough for the product to explore it as threads.
func (p *path) planWideBlock() (branches []func(*path)) {
	for range wideWidth {
		branches = append(branches, askBox(p))
	}
	return branches
}

func (p *path) block(branches []func(*path)) {
	p.blocks = append(p.blocks, block{pool: p.pool, width: len(branches)})
	fork := p.gateway("parallel")
	var ends []*path
	for _, draw := range branches {
		branch := p.from(fork)
		draw(branch)
		ends = append(ends, branch)
	}
	p.merge("parallel", ends...)
}

// The branches use events, which take one state less than tasks.

func tellBox(p *path) func(*path) {
	m := p.message(p.pool, p.newID(box))
	return func(branch *path) { branch.throwMessage(m) }
}

func hearBox(p *path) func(*path) {
	m := p.message(p.newID(box), p.pool)
	return func(branch *path) { branch.catchMessage(m) }
}

func askBox(p *path) func(*path) {
	partner := p.newID(box)
	return asking(p.message(p.pool, partner), p.message(partner, p.pool))
}

func asking(request, reply message) func(*path) {
	return func(branch *path) {
		branch.throwMessage(request)
		branch.catchMessage(reply)
	}
}

func askPool(p *path) func(*path) {
	partner := p.newPartner()
	request, reply := p.message(p.pool, partner.pool), p.message(partner.pool, p.pool)
	partner.startOn(request)
	partner.endWith(reply)
	return asking(request, reply)
}

func askPoolRepeatedly(p *path) func(*path) {
	ask := askPool(p)
	return func(branch *path) {
		again := branch.gateway("exclusive")
		ask(branch)
		branch.from(branch.gateway("exclusive")).to(again)
	}
}

// askBusyPool has a partner with a block of its own, before its reply or after it: a task that sends to three boxes.
func askBusyPool(p *path) func(*path) {
	partner := p.newPartner()
	p.blocks = append(p.blocks, block{pool: partner.pool, width: minWidth})
	request, reply := p.message(p.pool, partner.pool), p.message(partner.pool, p.pool)
	var notices []message
	for range minWidth {
		notices = append(notices, p.message(partner.pool, p.newID(box)))
	}
	partner.startOn(request)
	if p.oneIn(2) {
		partner.sendTask(notices...)
		partner.endWith(reply)
	} else {
		partner.throwMessage(reply)
		partner.sendTask(notices...)
		partner.end()
	}
	return asking(request, reply)
}
