
"use strict";

// The types of the data in each article. They mirror exhibit.go, and Runs mirrors lts.Nested. Go writes an empty
// list as null.
/**
 * @typedef {object} Stand Where a pool stands, or one of its instances.
 * @property {string} role
 * @property {string} [instance] The instance in words, such as "The second Supplier".
 * @property {number} [number] The instance's number.
 * @property {string[] | null} at
 * @property {string} words
 *
 * @typedef {{text: string, stand: Stand, flows: string[] | null, message: string, sent: boolean}} Step
 * @typedef {{elements: string[] | null, steps: Step[] | null, stuck: string[] | null}} Finding
 * @typedef {{task: string, from: string, to: string, message: string}} Cue
 *
 * @typedef {object} Runs An automaton that starts in state 0.
 * @property {({Label: number, To: number}[] | null)[]} Edges A label from 0 indexes the cues; others name a block.
 * @property {boolean[]} Final
 * @property {Record<number, Runs[]>} Blocks The branches of each block.
 * @property {Record<number, Shape> | null} [Shapes] How those run, where they are not plainly parallel.
 *
 * @typedef {object} Shape
 * @property {boolean} [Some] Any one or more of the branches run.
 * @property {(number[] | null)[] | null} [Before] For each branch, those that end before it starts.
 *
 * @typedef {object} Exhibit
 * @property {Finding[]} findings
 * @property {Stand[] | null} starts
 * @property {Record<string, string[]>} sources
 * @property {Runs | null} runs
 * @property {Cue[] | null} cues
 *
 * @typedef {object} Position A place in runs. Inside a block, state is the one that follows the block.
 * @property {number} state
 * @property {number} [block]
 * @property {Position[]} [branches] Where each branch of the block stands.
 * @property {boolean} [untouched] The branch has taken no step yet.
 * @property {boolean} [over] The branch may not go on, since one that is ordered after it has taken a step.
 *
 * @typedef {{cue: number, to: Position}} Move
 * @typedef {{moves: Move[], canEnd: boolean}} Options
 */

/**
 * Lists what can happen next at a position.
 * @param {Runs} runs
 * @param {Position} position
 * @param {Set<number>} visited States reached without a message, lest a loop round an empty block go on for ever.
 * @returns {Options}
 */
function optionsAt(runs, position, visited = new Set()) {
  const inside = position.block ? optionsInBlock(runs, position) : { moves: [], canEnd: true };
  const moves = inside.moves;
  if (!inside.canEnd || visited.has(position.state)) return { moves, canEnd: false };
  visited.add(position.state);
  let canEnd = runs.Final[position.state];
  for (const edge of runs.Edges[position.state] ?? []) {
    if (edge.Label >= 0) {
      moves.push({ cue: edge.Label, to: { state: edge.To } });
      continue;
    }
    const branches = runs.Blocks[edge.Label].map(() => ({ state: 0, untouched: true }));
    const entered = optionsAt(runs, { state: edge.To, block: edge.Label, branches }, visited);
    moves.push(...entered.moves);
    canEnd ||= entered.canEnd;
  }
  return { moves, canEnd };
}

/**
 * A branch of a block may move once its predecessors can end. The block can end when all branches that run can.
 * @param {Runs} runs
 * @param {Position} position
 * @returns {Options}
 */
function optionsInBlock(runs, position) {
  const shape = runs.Shapes?.[position.block] ?? {};
  const branches = runs.Blocks[position.block].map((branch, i) =>
    position.branches[i].over ? { moves: [], canEnd: true } : optionsAt(branch, position.branches[i]),
  );
  const moves = branches.flatMap((options, i) => {
    const earlier = predecessors(shape, i);
    if ([...earlier].some((k) => !branches[k].canEnd)) return [];
    const others = position.branches.map((at, k) => (earlier.has(k) ? { ...at, over: true } : at));
    return options.moves.map((move) => ({
      cue: move.cue,
      to: { ...position, branches: others.map((at, k) => (k === i ? move.to : at)) },
    }));
  });
  const settled = branches.every((options, i) => options.canEnd || (shape.Some && position.branches[i].untouched));
  const oneHasRun = branches.some((options) => options.canEnd);
  return { moves, canEnd: settled && (!shape.Some || oneHasRun) };
}

/**
 * Finds the branches that must have ended before a branch starts, directly or by way of others.
 * @param {Shape} shape
 * @param {number} branch
 */
function predecessors(shape, branch) {
  const found = new Set(shape.Before?.[branch]);
  for (const direct of found) {
    for (const earlier of shape.Before[direct] ?? []) found.add(earlier);
  }
  return found;
}

/** @param {Stand} stand */
function nameOf(stand) {
  return stand.instance || stand.role;
}

/**
 * Says where each pool stands after some steps, and which of them sent a message that is still in flight.
 * @param {Stand[]} starts
 * @param {Step[]} steps
 * @returns {{stands: Stand[], inFlight: Step[]}}
 */
function replay(starts, steps) {
  const stands = new Map(starts.map((stand) => [stand.role, stand]));
  const inFlight = [];
  for (const step of steps) {
    const { stand } = step;
    if (stand.instance) stands.delete(stand.role); // from here on, its instances are shown one by one
    if (stand.instance || stands.has(stand.role)) stands.set(nameOf(stand), stand);
    if (step.sent) {
      inFlight.push(step);
    } else if (step.message) {
      const oldest = inFlight.findIndex((sent) => sent.message === step.message);
      if (oldest >= 0) inFlight.splice(oldest, 1); // a black box's message was never in flight
    }
  }
  return { stands: [...stands.values()], inFlight };
}

/** @param {Stand[]} stands */
function numbersOf(stands) {
  return stands.map((stand) => (stand.number ? ` #${stand.number}` : "")).join("");
}

/** @param {Cue} cue */
function sentence(cue) {
  return `${cue.from} sends "${cue.message}" to ${cue.to}`;
}

/** View finds and marks the parts of one article. */
class View {
  /** @param {HTMLElement} article */
  constructor(article) {
    this.article = article;
  }

  /**
   * @param {string} selector
   * @returns {HTMLElement | null}
   */
  one(selector) {
    return this.article.querySelector(selector);
  }

  /** @param {string} selector */
  all(selector) {
    /** @type {NodeListOf<HTMLElement | SVGGElement>} */
    const found = this.article.querySelectorAll(selector);
    return [...found];
  }

  /**
   * Finds the SVG groups of BPMN elements. Ids are users' text, so they stay out of the selector.
   * @param {string[] | null | undefined} ids
   * @param {string} within A selector for the section, or "" for both.
   */
  shapes(ids, within = "") {
    /** @type {NodeListOf<SVGGElement>} */
    const found = this.article.querySelectorAll(`${within} [data-id]`);
    return [...found].filter((shape) => ids?.includes(shape.dataset.id));
  }

  /**
   * @param {string} selector
   * @param {string[]} lines
   */
  fillList(selector, lines) {
    const items = lines.map((line) => Object.assign(document.createElement("li"), { textContent: line }));
    this.one(selector).replaceChildren(...items);
  }

  /**
   * @param {SVGGElement[]} shapes
   * @param {"chosen" | "here" | "flying" | "stuck" | "enabled"} mark A class of page.css.
   * @param {string} [words] A badge, so that the mark does not depend on colour.
   */
  mark(shapes, mark, words) {
    for (const shape of shapes) {
      shape.classList.add(mark);
      if (words) addBadge(shape, words);
    }
  }

  unmark() {
    for (const badge of this.all(".badge")) badge.remove();
    for (const shape of this.all("[data-id]")) shape.classList.remove("chosen", "here", "flying", "stuck", "enabled");
  }
}

/**
 * Writes words just above a shape, or above the middle of a flow.
 * @param {SVGGElement} shape
 * @param {string} words
 */
function addBadge(shape, words) {
  const gap = 5;
  const box = shape.getBBox();
  const line = shape.classList.contains("flow") && shape.querySelector("path");
  const anchor = line ? line.getPointAtLength(line.getTotalLength() / 2) : { x: box.x + box.width / 2, y: box.y };
  const badge = document.createElementNS(shape.namespaceURI, "text");
  badge.setAttribute("class", "badge");
  badge.setAttribute("x", String(anchor.x));
  badge.setAttribute("y", String(anchor.y - gap));
  badge.textContent = words;
  shape.ownerSVGElement.append(badge); // last in the picture, so that nothing covers it
}

/** Stepper goes through the run of one finding. */
class Stepper {
  /** @type {Finding | null} */
  finding = null;
  /** How many steps have been taken. */
  taken = 0;

  /**
   * @param {View} view
   * @param {Exhibit} exhibit
   */
  constructor(view, exhibit) {
    this.view = view;
    this.exhibit = exhibit;
  }

  get steps() {
    return this.finding.steps ?? [];
  }

  get atEnd() {
    return this.taken === this.steps.length;
  }

  /** @param {HTMLElement} button The button of a finding. */
  open(button) {
    this.press(button);
    this.finding = this.exhibit.findings[Number(button.dataset.finding)];
    this.view.one(".stepper").hidden = false;
    this.goTo(0);
    this.view.one('[data-do="next"]').focus();
    this.view.one(".picture")?.scrollIntoView({ block: "nearest" });
  }

  close() {
    this.press(null);
    this.finding = null;
    this.view.one(".stepper").hidden = true;
    this.view.unmark();
  }

  /** @param {HTMLElement | null} chosen */
  press(chosen) {
    for (const button of this.view.all(".finding")) button.setAttribute("aria-pressed", String(button === chosen));
  }

  /** @param {number} taken */
  goTo(taken) {
    this.taken = Math.max(0, Math.min(taken, this.steps.length));
    this.view.unmark();
    this.showState();
    this.markConcerned();
    this.showControls();
  }

  showState() {
    const { view, finding } = this;
    const { stands, inFlight } = replay(this.exhibit.starts ?? [], this.steps.slice(0, this.taken));
    const lines = [];
    for (const stand of stands) {
      const verb = this.isStuck(stand) ? "is stuck" : "stands";
      if (stand.words) lines.push(`${nameOf(stand)} ${verb} at ${stand.words}.`);
      else if (view.one(".collaboration")) lines.push(`${nameOf(stand)} has finished.`);
    }
    this.markStands(stands);
    for (const step of inFlight) {
      view.mark(view.shapes(step.flows, ".collaboration"), "flying", "✉");
      lines.push(`In flight: ${step.message}.`);
    }
    const isAboutARun = this.steps.length > 0 || finding.stuck;
    view.fillList(".state", isAboutARun ? lines : []);
  }

  /** @param {Stand} stand */
  isStuck(stand) {
    return this.atEnd && (this.finding.stuck ?? []).includes(nameOf(stand));
  }

  /**
   * Several instances can stand at one element. Its badge lists their numbers, or only those of the stuck ones.
   * @param {Stand[]} stands
   */
  markStands(stands) {
    for (const id of new Set(stands.flatMap((stand) => stand.at ?? []))) {
      const here = stands.filter((stand) => stand.at?.includes(id));
      const stuck = here.filter((stand) => this.isStuck(stand));
      const shapes = this.view.shapes([id], ".collaboration");
      if (stuck.length > 0) this.view.mark(shapes, "stuck", `✗ stuck${numbersOf(stuck)}`);
      else this.view.mark(shapes, "here", `▼ here${numbersOf(here)}`);
    }
  }

  /** Marks the last step's flows and, at the end, the finding's elements, unless they have a mark already. */
  markConcerned() {
    const { view } = this;
    if (this.taken > 0) {
      const flows = view.shapes(this.steps[this.taken - 1].flows);
      view.mark(flows.filter((flow) => !flow.classList.contains("flying")), "chosen");
    }
    if (this.atEnd) {
      // The one class of an unmarked shape says what kind of shape it is.
      const unmarked = view.shapes(this.finding.elements).filter((shape) => shape.classList.length === 1);
      view.mark(unmarked, "chosen");
    }
  }

  showControls() {
    const { view, steps, taken } = this;
    const atStart = taken === 0;
    view.one(".stepper .status").textContent = atStart
      ? `At the start; ${steps.length} steps follow.`
      : `Step ${taken} of ${steps.length}: ${steps[taken - 1].text}`;
    // A button with "disabled" would lose the focus, and the arrow keys with it.
    /** @type {Record<string, boolean>} */
    const disabled = { first: atStart, back: atStart, next: this.atEnd, last: this.atEnd, close: false };
    for (const button of view.all(".stepper [data-do]")) {
      button.setAttribute("aria-disabled", String(disabled[button.dataset.do]));
    }
  }
}

/** Choreography shows where a task comes from and who takes part in it, and lets the reader play the tasks. */
class Choreography {
  /**
   * While playing: the start, and then each message played with the positions that it can lead to.
   * @type {{cue?: number, positions: Position[]}[] | null}
   */
  history = null;

  /**
   * @param {View} view
   * @param {Exhibit} exhibit
   */
  constructor(view, exhibit) {
    this.view = view;
    this.exhibit = exhibit;
    this.cues = exhibit.cues ?? [];
  }

  get playing() {
    return this.history !== null;
  }

  makeTasksButtons() {
    const tasks = this.cues.map((cue) => cue.task);
    for (const shape of this.view.shapes(tasks, ".choreography")) {
      shape.setAttribute("tabindex", "0");
      shape.setAttribute("role", "button");
      shape.setAttribute("aria-label", this.describe(shape.dataset.id));
    }
  }

  /** @param {string} task */
  describe(task) {
    return this.cues.filter((cue) => cue.task === task).map(sentence).join("; ");
  }

  /** @param {string} text */
  say(text) {
    this.view.one(".choreography .status").textContent = text;
  }

  /** @param {string} task */
  showSource(task) {
    const { view } = this;
    const sources = view.shapes(this.exhibit.sources[task], ".collaboration");
    view.mark(view.shapes([task], ".choreography"), "chosen");
    view.mark(sources, "chosen", "● source");
    this.say(this.describe(task) + (sources.length > 0 ? " (marked ● in the collaboration)." : "."));
  }

  /** @param {string} role A participant, or "" for everyone. */
  showPartOf(role) {
    const own = this.cues.filter((cue) => cue.from === role || cue.to === role).map((cue) => cue.task);
    for (const shape of this.view.all('.choreography [role="button"]')) {
      shape.classList.toggle("other", role !== "" && !own.includes(shape.dataset.id));
    }
  }

  startPlaying() {
    this.history = [{ positions: [{ state: 0 }] }];
    this.showPlayButtons();
    this.showPlay();
  }

  stopPlaying() {
    if (!this.playing) return;
    this.history = null;
    this.showPlayButtons();
    this.view.fillList(".played", []);
    this.say("Choose a task to see where it comes from.");
    this.view.unmark();
  }

  showPlayButtons() {
    this.view.one('[data-do="play"]').setAttribute("aria-pressed", String(this.playing));
    this.view.one('[data-do="undo"]').hidden = !this.playing;
  }

  /** @returns {Options} */
  options() {
    const each = this.history.at(-1).positions.map((position) => optionsAt(this.exhibit.runs, position));
    return { moves: each.flatMap((options) => options.moves), canEnd: each.some((options) => options.canEnd) };
  }

  /**
   * Plays the next message of a task. A request with its reply so takes two turns.
   * @param {string} task
   */
  play(task) {
    const moves = this.options().moves.filter((move) => this.cues[move.cue].task === task);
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
    const { view, cues } = this;
    const { moves, canEnd } = this.options();
    const enabled = moves.map((move) => cues[move.cue].task);
    view.unmark();
    view.mark(view.shapes(enabled, ".choreography"), "enabled", "▶ next");
    view.fillList(".played", this.history.slice(1).map(({ cue }) => sentence(cues[cue])));
    if (moves.length === 0) this.say("The conversation is complete.");
    else this.say(`Choose a task marked ▶.${canEnd ? " The conversation may also end here." : ""}`);
  }
}

/** @type {Record<string, string>} */
const stepperKeys = { ArrowLeft: "back", ArrowRight: "next", Home: "first", End: "last", Escape: "close" };

/**
 * Connects the controls of an article. Stepping and playing use the same marks, so starting one ends the other.
 * @param {HTMLElement} article
 */
function setUp(article) {
  const view = new View(article);
  /** @type {Exhibit} */
  const exhibit = JSON.parse(view.one('script[type="application/json"]').textContent);
  const stepper = new Stepper(view, exhibit);
  const choreography = new Choreography(view, exhibit);
  choreography.makeTasksButtons();

  /**
   * What the buttons do, by their data-do.
   * @type {Record<string, (button?: HTMLElement) => void>}
   */
  const actions = {
    first: () => stepper.goTo(0),
    back: () => stepper.goTo(stepper.taken - 1),
    next: () => stepper.goTo(stepper.taken + 1),
    last: () => stepper.goTo(Infinity),
    close() {
      const opener = view.one('.finding[aria-pressed="true"]');
      stepper.close();
      opener.focus();
    },
    zoom(button) {
      const zoomed = button.parentElement.classList.toggle("zoomed");
      button.setAttribute("aria-pressed", String(zoomed));
    },
    play() {
      if (choreography.playing) {
        choreography.stopPlaying();
      } else if (exhibit.runs?.Edges) {
        stepper.close();
        choreography.startPlaying();
      }
    },
    undo: () => choreography.undo(),
  };

  /** @param {HTMLElement} button */
  function chooseFinding(button) {
    choreography.stopPlaying();
    stepper.open(button);
  }

  /** @param {string} task */
  function chooseTask(task) {
    if (choreography.playing) {
      choreography.play(task);
    } else {
      stepper.close();
      choreography.showSource(task);
    }
  }

  article.addEventListener("click", ({ target }) => {
    /** @type {HTMLElement | null} */
    const control = /** @type {Element} */ (target).closest('[data-do], .finding, [role="button"]');
    if (!control) return;
    if (control.dataset.do) actions[control.dataset.do](control);
    else if (control.dataset.finding) chooseFinding(control);
    else chooseTask(control.dataset.id);
  });

  article.addEventListener("keydown", (event) => {
    const { key } = event;
    const target = /** @type {HTMLElement} */ (event.target);
    if (target.matches('[role="button"]') && ["Enter", " "].includes(key)) {
      chooseTask(target.dataset.id);
      event.preventDefault();
    } else if (target.closest(".stepper") && stepperKeys[key]) {
      actions[stepperKeys[key]]();
      event.preventDefault();
    }
  });

  const partChooser = /** @type {HTMLSelectElement | null} */ (view.one(".part"));
  partChooser?.addEventListener("change", () => choreography.showPartOf(partChooser.value));
}

document.querySelectorAll("article").forEach(setUp);
