// Shows where a choreography's task comes from and who takes part in it, and lets the reader play the tasks.

/** @param {Cue} cue */
function sentence(cue) {
  return `${cue.from} sends "${cue.message}" to ${cue.to}`;
}

/**
 * Says how a conversation can go on.
 * @param {boolean} canGoOn
 * @param {{stuck: string[], canComplete: boolean}} [ending] None if it cannot stop here.
 */
function prospect(canGoOn, ending) {
  if (!ending) return canGoOn ? "Choose a task marked ▶." : "The conversation cannot go on from here.";
  const ways = [...(ending.canComplete ? ["end"] : []), ...(ending.stuck.length > 0 ? ["get stuck"] : [])];
  if (canGoOn) return `Choose a task marked ▶. The conversation may also ${ways.join(" or ")} here.`;
  if (ways.length > 1) return "The conversation ends or gets stuck here.";
  return ending.canComplete ? "The conversation ends here." : "The conversation gets stuck here.";
}

class Choreography {
  /**
   * While playing: the start, and then each message played with the positions that it can lead to.
   * @type {{cue?: number, positions: Position[]}[] | null}
   */
  history = null;
  /** The chosen task's elements in the collaboration. */
  sources = /** @type {Spot[]} */ ([]);
  /** What the chosen task does. */
  description = "";

  /**
   * @param {Board} board
   * @param {Exhibit} exhibit
   * @param {HTMLElement} article
   */
  constructor(board, exhibit, article) {
    this.board = board;
    this.exhibit = exhibit;
    this.spoken = one(article, ".spoken");
    this.played = one(article, ".played");
    this.section = board.section;
    this.picture = one(board.section, "figure").dataset.picture;
    for (const task of new Set(exhibit.cues.map((cue) => cue.task))) this.makeButton(task);
    const chooser = /** @type {HTMLSelectElement | null} */ (one(this.section, ".part"));
    chooser?.addEventListener("change", () => this.showPartOf(chooser.value));
  }

  /** @param {string} task */
  spotOf(task) {
    return `${this.picture}/${task}`;
  }

  /** @param {string} task */
  makeButton(task) {
    const shape = this.board.shapes.get(this.spotOf(task));
    if (!shape) return;
    shape.classList.add("task");
    shape.setAttribute("tabindex", "0");
    shape.setAttribute("role", "button");
    shape.setAttribute("aria-label", this.describe(task));
    shape.addEventListener("keyup", () => this.board.camera.reveal(this.board.boxOf(this.spotOf(task))));
  }

  /** @param {string} task */
  describe(task) {
    return this.exhibit.cues.filter((cue) => cue.task === task).map(sentence).join("; ");
  }

  /** @param {string} text */
  say(text) {
    this.board.say(text);
    this.spoken.textContent = text;
  }

  /** @param {string} role A participant, or "" for everyone. */
  showPartOf(role) {
    const own = this.exhibit.cues.filter((cue) => cue.from === role || cue.to === role).map((cue) => cue.task);
    for (const shape of all(this.section, ".task")) {
      shape.classList.toggle("other", role !== "" && !own.includes(shape.dataset.id));
    }
  }

  /** @param {string} task */
  choose(task) {
    if (this.history) {
      this.play(task);
      return;
    }
    const { sources } = this.exhibit;
    this.sources = Object.hasOwn(sources, task) ? sources[task].filter((spot) => !this.board.shapes.has(spot)) : [];
    this.description = `${this.describe(task)}.`;
    this.board.clear();
    this.board.mark([this.spotOf(task)], "chosen");
    this.say(this.description);
    this.showButtons();
  }

  togglePlaying() {
    const wasPlaying = this.history !== null;
    this.reset();
    if (wasPlaying) return;
    this.history = [{ positions: [{ state: 0 }] }];
    this.showButtons();
    this.showPlay();
  }

  reset() {
    this.history = null;
    this.sources = [];
    this.board.clear();
    this.showButtons();
    this.list([]);
  }

  showButtons() {
    if (!this.exhibit.runs) return;
    one(this.section, '[data-do="play"]').ariaPressed = String(this.history !== null);
    one(this.section, '[data-do="undo"]').hidden = this.history === null;
    one(this.section, '[data-do="source"]').hidden = this.sources.length === 0;
  }

  /** @returns {Options} */
  options() {
    if (!this.exhibit.runs.Edges) return { moves: [], canEnd: false };
    const each = this.history.at(-1).positions.map((position) => optionsAt(this.exhibit.runs, position));
    return { moves: each.flatMap((options) => options.moves), canEnd: each.some((options) => options.canEnd) };
  }

  /**
   * Plays the next message of a task. A request with its reply so takes two turns.
   * @param {string} task
   */
  play(task) {
    const moves = this.options().moves.filter((move) => this.exhibit.cues[move.cue].task === task);
    if (moves.length === 0) {
      this.say("That task cannot come next.");
      return;
    }
    const { cue } = moves[0];
    this.history.push({ cue, positions: moves.filter((move) => move.cue === cue).map((move) => move.to) });
    this.showPlay();
  }

  undo() {
    if (this.history.length > 1) this.history.pop();
    this.showPlay();
  }

  showPlay() {
    const { board } = this;
    const { cues } = this.exhibit;
    const { moves, canEnd } = this.options();
    const played = this.history.slice(1).map(({ cue }) => cues[cue]);
    const enabled = [...new Set(moves.map((move) => this.spotOf(cues[move.cue].task)))];
    board.clear();
    board.mark(played.map((cue) => this.spotOf(cue.task)), "visited");
    board.mark(enabled, "enabled");
    for (const box of board.boxesOf(enabled)) board.place({ x: box.x, y: centreOf(box).y }, "token enabled", "▶");
    this.list(played);
    const ending = canEnd ? this.endingAfter(played.at(-1)?.task ?? "") : undefined;
    const stuckEnds = (ending?.stuck ?? []).map((end) => this.spotOf(end));
    board.mark(stuckEnds, "stuck");
    board.camera.follow(board.boxesOf([...enabled, ...stuckEnds]));
    this.say(prospect(moves.length > 0, ending));
  }

  /** @param {string} task */
  endingAfter(task) {
    const { endings } = this.exhibit;
    return endings && Object.hasOwn(endings, task) ? endings[task] : { stuck: [], canComplete: true };
  }

  /** @param {Cue[]} played */
  list(played) {
    const list = one(this.played, "ol");
    this.played.hidden = played.length === 0;
    list.replaceChildren(...played.map((cue) => make("li", "", sentence(cue))));
    list.scrollTop = list.scrollHeight;
  }
}
