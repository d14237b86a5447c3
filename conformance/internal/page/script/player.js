// Plays the run of the chosen finding, in the list and on the diagram at once.

/** How long a step stays after its movement, so that its line can be read. */
const readingTime = 700;

/** @type {Record<string, string>} */
const playerKeys = { ArrowLeft: "back", ArrowRight: "next", Home: "first", End: "last" };

class Player {
  /** @type {Finding | null} */
  finding = null;
  /** @type {HTMLElement | null} */
  card = null;
  /** @type {Board | null} */
  board = null;
  /** 0 is the start, and then comes each step. The end follows the last step as a position of its own. */
  position = 0;
  isPlaying = false;
  timer = 0;

  /** @type {Record<string, () => void>} */
  actions = {
    first: () => this.stopAt(0),
    back: () => this.stopAt(this.position - 1),
    next: () => this.stopAt(this.position + 1),
    last: () => this.stopAt(this.end),
    restart: () => this.playFrom(0),
    toggle: () => (this.isPlaying ? this.pause() : this.playFrom(this.position < this.end ? this.position + 1 : 0)),
  };

  /**
   * @param {HTMLElement} article
   * @param {Exhibit} exhibit
   */
  constructor(article, exhibit) {
    this.exhibit = exhibit;
    this.routes = new Routes(exhibit.links);
    this.panel = one(article, ".findings");
    this.controls = one(article, ".player");
    this.stateList = one(article, ".state");
    this.spoken = one(article, ".spoken");
  }

  get end() {
    const { length } = this.finding.steps;
    return length > 0 ? length + 1 : 0;
  }

  /**
   * @param {Finding} finding
   * @param {HTMLElement} card
   */
  load(finding, card) {
    this.finding = finding;
    this.card = card;
    this.position = 0;
    const list = one(card, ".steps");
    list?.before(this.controls);
    list?.after(this.stateList);
    this.controls.hidden = !list;
  }

  unload() {
    if (!this.finding) return;
    this.pause();
    this.board?.clear();
    for (const item of all(this.card, ".steps li")) item.removeAttribute("aria-current");
    this.controls.hidden = true;
    this.stateList.hidden = true;
    this.finding = null;
  }

  /** Plays the run or, for a reader who wants no motion, shows how it ends. */
  begin() {
    if (prefersStillness() || !this.board) this.stopAt(this.end);
    else this.playFrom(0);
  }

  /** @param {number} position */
  playFrom(position) {
    clearTimeout(this.timer);
    this.isPlaying = position < this.end;
    this.goTo(position);
    if (!this.isPlaying) return;
    const step = this.finding.steps[position - 1];
    const movement = (step ? tokenTime : 0) + (step?.passage ? messageTime : 0);
    this.timer = setTimeout(() => this.playFrom(position + 1), movement + readingTime);
  }

  pause() {
    clearTimeout(this.timer);
    this.isPlaying = false;
    this.showControls();
  }

  /** @param {number} position */
  stopAt(position) {
    this.pause();
    this.goTo(clamp(position, 0, this.end));
  }

  /** @param {number} position */
  goTo(position) {
    const moving = position === this.position + 1 && !prefersStillness();
    this.position = position;
    const moment = this.moment();
    this.draw(moving);
    this.showState(moment);
    this.showControls();
    this.showStep();
    // A screen reader cannot keep up with a run that plays by itself.
    if (!this.isPlaying) this.spoken.textContent = this.words().join(" ");
  }

  /** @returns {Moment} */
  moment() {
    const { finding } = this;
    const steps = finding.steps.slice(0, this.position);
    // A remark on the drawing has no run, and a run of messages alone does not say where the pools stand.
    const hasStands = finding.stuck.length > 0 || finding.steps.some((step) => step.moves.length > 0);
    const state = replay(hasStands ? this.exhibit.starts : [], steps);
    return { finding, steps, state, isEnd: this.position === this.end };
  }

  /** @returns {[lead: string, text: string]} */
  words() {
    const { steps, headline } = this.finding;
    if (this.position === this.end) return [steps.length > 0 ? "Outcome:" : "", headline];
    if (this.position === 0) return ["", "The run begins."];
    return [`${this.position}.`, steps[this.position - 1].text];
  }

  /** @param {boolean} moving */
  draw(moving) {
    if (!this.board) return;
    const scene = new Scene(this.board, this.exhibit, this.routes, this.moment());
    scene.draw(moving);
    this.board.camera.follow(scene.subject());
    const [lead, text] = this.words();
    this.board.say(text, lead);
  }

  /** @param {Moment} moment */
  showState(moment) {
    const { stands, waiting } = moment.state;
    const isDrawn = this.exhibit.links.length > 0; // a machine in a text has no elements, whether finished or not
    const known = stands.filter((stand) => isDrawn || stand.words || isStuck(moment, stand));
    const lines = known.map((stand) => {
      const place = stand.words && ` at ${stand.words}`;
      if (isStuck(moment, stand)) return make("li", "stuck", `${nameOf(stand)} is stuck${place}.`);
      return make("li", "", place ? `${nameOf(stand)} stands${place}.` : `${nameOf(stand)} has finished.`);
    });
    lines.push(...waiting.map((sent) => make("li", "waiting", `Unread: ${sent.message}.`)));
    this.stateList.replaceChildren(...lines);
    this.stateList.hidden = lines.length === 0 || this.end === 0;
  }

  showControls() {
    const { controls, position, end } = this;
    const play = position === end ? "Replay" : "Play";
    one(controls, '[data-do="toggle"]').textContent = this.isPlaying ? "Pause" : play;
    const step = position === 0 ? "Start" : `Step ${position} of ${end - 1}`;
    one(controls, ".progress").textContent = position === end ? "End" : step;
    // A button with "disabled" would lose the focus, and the arrow keys with it.
    one(controls, '[data-do="back"]').ariaDisabled = String(position === 0);
    one(controls, '[data-do="next"]').ariaDisabled = String(position === end);
    one(controls, '[data-do="last"]').ariaDisabled = String(position === end);
  }

  showStep() {
    const items = all(this.card, ".steps li");
    items.forEach((item, i) => {
      item.classList.toggle("ahead", i >= this.position);
      item.ariaCurrent = i === this.position - 1 ? "step" : null;
    });
    const current = items[this.position - 1] ?? (this.position > 0 && !this.stateList.hidden && this.stateList);
    if (current) scrollWithin(current, this.panel, this.controls.offsetHeight);
  }
}
