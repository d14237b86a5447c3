// Draws one moment of a finding's run on a board.

const messageTime = 900;
const tokenTime = 600;
/** How far along its flow a message may wait, the best first. */
const waitingShares = [0.7, 0.8, 0.6, 0.4, 0.3, 0.2];

/**
 * @typedef {object} Moment
 * @property {Finding} finding
 * @property {Step[]} steps Those that have been taken.
 * @property {RunState} state
 * @property {boolean} isEnd
 */

class Scene {
  isMoving = false;

  /**
   * @param {Board} board
   * @param {Exhibit} exhibit
   * @param {Routes} routes
   * @param {Moment} moment
   */
  constructor(board, exhibit, routes, moment) {
    this.board = board;
    this.exhibit = exhibit;
    this.routes = routes;
    this.moment = moment;
    /** The step that is being shown. The end of a run is a moment of its own, and has none. */
    this.step = moment.isEnd ? undefined : moment.steps.at(-1);
  }

  /** @param {boolean} moving Whether to show the step as it happens. */
  draw(moving) {
    const { board, moment, step } = this;
    this.isMoving = moving && step !== undefined;
    board.clear();
    this.drawTrail();
    if (step) board.mark(this.spotsOf(step), "current");
    if (moment.isEnd) board.mark(moment.finding.elements, "concerned");
    this.drawPools();
    this.drawStands();
    this.drawWaiting();
    if (this.isMoving) this.drawArrival(step);
  }

  /** What the reader should have in view. */
  subject() {
    const { board, step } = this;
    const { finding, state, isEnd } = this.moment;
    if (step) return board.boxesOf([...this.spotsOf(step), ...state.advances.at(-1).map((advance) => advance.to)]);
    if (!isEnd) return board.boxesOf(this.spotsOf(finding.steps[0]));
    const stuck = state.stands.filter((stand) => isStuck(this.moment, stand)).flatMap((stand) => stand.at);
    return board.boxesOf([...finding.elements, ...stuck, ...state.waiting.flatMap((sent) => this.spotsOf(sent))]);
  }

  /** @param {Step} step */
  spotsOf(step) {
    return [...actorsOf(step), ...this.routes.flowsOf(step)];
  }

  /**
   * How long a pool waits in the present step before its token moves: a receiver waits for its message.
   * @param {string} who
   */
  delayOf(who) {
    const { passage, moves } = this.step;
    return passage !== "" && passage !== "sent" && nameOf(moves.at(-1).stand) === who ? messageTime : 0;
  }

  /**
   * How long it takes until a pool stands where the present step takes it.
   * @param {string} who
   */
  arrivalOf(who) {
    const acts = this.isMoving && this.step.moves.some((move) => nameOf(move.stand) === who);
    return acts ? this.delayOf(who) + tokenTime : 0;
  }

  drawTrail() {
    const { board, routes } = this;
    const { steps, state } = this.moment;
    const passed = steps.flatMap((step) => step.moves).flatMap((move) => move.element);
    board.mark(steps.flatMap((step) => this.spotsOf(step)), "visited");
    board.mark([...new Set(passed)].flatMap((spot) => routes.before(spot)), "visited");
    for (const advance of state.advances.flat()) {
      const way = routes.of(advance).flatMap(({ id, target }) => (target === advance.to ? [id] : [id, target]));
      const isLatest = state.advances.at(-1).includes(advance);
      board.after(isLatest ? this.arrivalOf(advance.who) : 0, () => board.mark(way, "visited"));
    }
  }

  /** Says in the corner of a pool that it is stuck, or that all its instances have finished. */
  drawPools() {
    const { board } = this;
    const { stands } = this.moment.state;
    for (const role of new Set(stands.map((stand) => stand.role))) {
      const own = stands.filter((stand) => stand.role === role);
      const pools = Object.hasOwn(this.exhibit.pools, role) ? this.exhibit.pools[role] : [];
      /** @type {(className: string, words: string) => void} */
      const label = (className, words) => board.boxesOf(pools).forEach((box) => board.place(box, className, words));
      if (own.some((stand) => isStuck(this.moment, stand))) {
        board.mark(pools, "stuck");
        label("corner stuck", `✕ ${role} is stuck`);
      } else if (own.every((stand) => !stand.words)) {
        const arrival = Math.max(...own.map((stand) => this.arrivalOf(nameOf(stand))));
        board.after(arrival, () => label("corner", `✓ ${role} has finished`));
      }
    }
  }

  /** Several instances can stand at one element. Its mark lists their numbers, or only those of the stuck ones. */
  drawStands() {
    const { board } = this;
    const { stands, advances } = this.moment.state;
    const moving = this.isMoving ? advances.at(-1) : [];
    /** @param {Stand[]} some */
    const numbers = (some) => some.map((stand) => stand.number).filter(Boolean);
    for (const spot of board.own([...new Set(stands.flatMap((stand) => stand.at))])) {
      const here = stands.filter((stand) => stand.at.includes(spot));
      const stuck = here.filter((stand) => isStuck(this.moment, stand));
      if (stuck.length > 0) {
        board.tag([spot], "stuck", ["✕ stuck", ...numbers(stuck)].join(" #"));
        continue;
      }
      const token = board.place(this.seatOf(spot), "token", numbers(here).join(" "));
      const advance = moving.find(({ from, to }) => to === spot && board.shapes.has(from));
      board.after(advance ? this.arrivalOf(advance.who) : 0, () => board.mark([spot], "here"));
      if (advance) this.moveToken(token, advance);
    }
    for (const last of moving.filter(({ from, to }) => to === null && board.shapes.has(from))) {
      const token = board.place(this.seatOf(last.from), "token");
      this.moveToken(token, last).onfinish = () => token.remove();
    }
  }

  /**
   * A token sits on the left edge of its shape, where flows usually come in.
   * @param {Spot} spot
   */
  seatOf(spot) {
    const box = this.board.boxOf(spot);
    return { x: box.x, y: centreOf(box).y };
  }

  /**
   * @param {HTMLElement} token
   * @param {Advance} advance
   */
  moveToken(token, advance) {
    const flows = this.routes.of(advance).flatMap((link) => this.board.lineOf(link.id));
    const way = [this.seatOf(advance.from), ...flows, ...(advance.to ? [this.seatOf(advance.to)] : [])];
    return travel(token, way, tokenTime, this.delayOf(advance.who));
  }

  /**
   * The line along which a message goes. One that is joined by name has no flow, and goes straight.
   * @param {Step[]} steps That which sends it, that which receives it, or both.
   * @returns {Point[]}
   */
  wayOf(...steps) {
    const { board } = this;
    const aside = 14; // clear of the shape and of its label
    const drawn = this.routes.flowsOf(steps[0]).map((flow) => board.lineOf(flow)).find((line) => line.length > 0);
    const acting = steps.flatMap((step) => step.moves).flatMap((move) => move.element.slice(0, 1));
    return drawn ?? board.boxesOf(acting).map((box) => ({ x: box.x + box.width + aside, y: box.y + box.height }));
  }

  /**
   * Cuts the way of a message at the point where its envelope hides the least of the labels.
   * @param {Point[]} way
   * @param {Step} sent
   */
  cutWhereItWaits(way, sent) {
    const { width, height } = markSize(`${sent.label}: waiting`);
    const cuts = waitingShares.map((share) => cutAt(way, share));
    const costs = cuts.map(([before]) => {
      const { x, y } = before.at(-1);
      // The envelope is a little wider than the words are high, and has them on its right.
      return this.board.covered({ x: x - height, y: y - height / 2, width: width + 2 * height, height });
    });
    return cuts[costs.indexOf(Math.min(...costs))];
  }

  drawWaiting() {
    const { board } = this;
    const { waiting } = this.moment.state;
    for (const message of new Set(waiting.map((sent) => sent.message))) {
      const alike = waiting.filter((sent) => sent.message === message);
      const latest = alike.at(-1);
      board.mark(this.routes.flowsOf(latest), "waiting");
      const whole = this.wayOf(latest);
      if (whole.length === 0) continue;
      const [way] = this.cutWhereItWaits(whole, latest);
      const count = alike.length > 1 ? `${alike.length} × ` : "";
      const words = `${count}${latest.label}: ${this.moment.isEnd ? "unread" : "waiting"}`;
      const envelope = board.place(way.at(-1), "envelope waiting");
      envelope.firstElementChild.append(make("span", "", words));
      if (this.isMoving && latest === this.step) travel(envelope, way, messageTime);
    }
  }

  /**
   * Shows a message on its way to being read.
   * @param {Step} step
   */
  drawArrival(step) {
    const { read } = this.moment.state;
    if (step.passage !== "exchanged" && step.passage !== "received") return;
    const whole = read ? this.wayOf(read, step) : this.wayOf(step);
    if (whole.length < 2) return;
    const way = read && step.flows.length > 0 ? this.cutWhereItWaits(whole, read)[1] : whole;
    const envelope = this.board.place(way.at(-1), "envelope");
    envelope.firstElementChild.append(make("span", "", step.label));
    travel(envelope, way, messageTime).onfinish = () => envelope.remove();
  }
}

/**
 * @param {Moment} moment
 * @param {Stand} stand
 */
function isStuck(moment, stand) {
  return moment.isEnd && moment.finding.stuck.includes(nameOf(stand));
}

/**
 * Moves a marker along a line.
 * @param {HTMLElement} marker
 * @param {Point[]} line
 * @param {number} duration
 * @param {number} [delay]
 */
function travel(marker, line, duration, delay = 0) {
  const shares = sharesOf(line);
  const keyframes = line.map(({ x, y }, i) => ({ translate: `${x}px ${y}px`, offset: shares[i] }));
  return marker.animate(keyframes, { duration, delay, easing: "ease-in-out", fill: "backwards" });
}
