// Connects the views, findings and controls of one model.

/**
 * @typedef {object} ArticleState
 * @property {string} key
 * @property {string} view
 * @property {Record<string, CameraState>} cameras
 * @property {string} [side]
 * @property {string[]} folds The groups that are open.
 * @property {{key: string, headline: string, position: number | null}} [finding] No position stands for the end.
 */

class Article {
  /** @type {Map<string, Board>} */
  boards = new Map();
  view = "";

  /** @type {Record<string, () => void>} */
  actions = {
    play: () => {
      this.closeFinding();
      this.choreography.togglePlaying();
    },
    undo: () => this.choreography.undo(),
    source: () => this.showSources(),
  };

  /** @param {HTMLElement} element It must be showing. */
  constructor(element) {
    this.element = element;
    this.exhibit = exhibitOf(element);
    this.player = new Player(element, this.exhibit);
    for (const section of all(element, ".view")) this.boards.set(section.dataset.view, new Board(section));
    if (this.boards.has("choreography")) {
      this.choreography = new Choreography(this.boards.get("choreography"), this.exhibit, element);
    }
    if (this.boards.has("repair")) this.repair = new RepairView(this.boards.get("repair"));
    for (const { section } of this.boards.values()) section.role = "tabpanel";
    for (const fold of element.querySelectorAll("details")) fold.open = false;
    this.showPins();
    element.classList.toggle("quiet", !one(element, ".findings > .causes"));
    element.classList.toggle("plain", this.boards.size === 0);
    if (this.boards.size > 0) this.showView([...this.boards.keys()][0]);
    else if (one(element, ".findings > .causes")) this.playFinding(one(element, ".finding"));
    element.addEventListener("click", (event) => this.click(event));
    element.addEventListener("toggle", () => this.showPins(), { capture: true });
  }

  get board() {
    return this.boards.get(this.view);
  }

  /** @param {string} view */
  showView(view) {
    if (view === this.view) return;
    const { player } = this;
    this.view = view;
    this.element.dataset.showing = view;
    for (const [name, { section }] of this.boards) section.classList.toggle("away", name !== view);
    for (const tab of all(this.element, '[role="tab"]')) {
      tab.ariaSelected = String(tab.dataset.view === view);
      tab.tabIndex = tab.dataset.view === view ? 0 : -1;
    }
    this.board.camera.measure();
    if (view === "repair") this.repair.open();
    if (!player.finding) return;
    player.pause();
    player.board?.clear();
    player.board = view !== "repair" && this.shows(this.board, player.finding) ? this.board : null;
    player.draw(false);
  }

  /**
   * @param {Board} board
   * @param {Finding} finding
   */
  shows(board, finding) {
    const inRun = finding.steps.flatMap((step) => [...step.flows, ...actorsOf(step)]);
    return board.own([...finding.elements, ...inRun]).length > 0;
  }

  /**
   * Picks the view for a finding: one that has its chief element if possible, and rather the present one.
   * @param {Finding} finding
   */
  viewFor(finding) {
    const views = [this.view, ...this.boards.keys()].filter((view) => view && view !== "repair");
    const withChief = views.find((view) => this.boards.get(view).shapes.has(finding.elements[0]));
    return withChief ?? views.find((view) => this.shows(this.boards.get(view), finding));
  }

  /** @param {HTMLElement} card */
  openFinding(card) {
    const finding = this.exhibit.findings[Number(card.dataset.finding)];
    this.closeFinding();
    this.choreography?.reset();
    for (let fold = card.closest("details"); fold; fold = fold.parentElement.closest("details")) {
      fold.open = true;
    }
    card.closest(".cause").classList.add("active");
    const view = this.viewFor(finding);
    if (view) this.showView(view);
    this.player.board = view ? this.board : null;
    this.player.load(finding, card);
    this.showPins();
  }

  /** @param {HTMLElement} card */
  playFinding(card) {
    this.openFinding(card);
    this.player.begin();
    scrollWithin(card, this.player.panel);
  }

  closeFinding() {
    const { player } = this;
    this.boards.get("collaboration")?.clear();
    if (!player.finding) return;
    player.card.removeAttribute("open");
    player.card.closest(".cause").classList.remove("active");
    player.unload();
    this.showPins();
  }

  /** A pin shows while its group is open, and steps back while another finding is chosen. */
  showPins() {
    const { element, player } = this;
    if (player.finding && player.card.closest("details:not([open])")) this.closeFinding();
    const closed = all(element, "details[data-group]:not([open])").map((fold) => fold.dataset.group);
    const chosen = player.finding && `#${one(player.card.closest(".cause"), ".finding").id}`;
    for (const pin of all(element, ".view:not(.repair) .pin")) {
      pin.classList.toggle("away", closed.includes(pin.dataset.group));
      pin.classList.toggle("other", Boolean(chosen) && pin.getAttribute("href") !== chosen);
    }
  }

  /**
   * Follows a link to a finding or an edit.
   * @param {HTMLElement} target
   */
  goTo(target) {
    if (target.matches(".finding")) {
      this.playFinding(target);
      one(target, "summary").focus({ preventScroll: true });
    } else if (target.matches(".edit")) {
      this.showView("repair");
      this.repair.choose(target);
      target.focus();
    }
  }

  /** @param {string} task */
  chooseTask(task) {
    if (this.player.finding) this.closeFinding();
    this.choreography.choose(task);
  }

  showSources() {
    const { sources, description } = this.choreography;
    this.showView("collaboration");
    const { board } = this;
    board.clear();
    board.mark(sources, "chosen");
    board.tag(sources.filter((spot) => board.lineOf(spot).length === 0), "chosen", "source");
    board.say(description);
    board.camera.follow(board.boxesOf(sources));
    one(board.section, ".frame").focus();
  }

  /** @param {string} action */
  act(action) {
    if (action in cameraActions) cameraActions[action](this.board.camera);
    else (this.player.actions[action] ?? this.actions[action])();
  }

  /** @param {MouseEvent} event */
  click(event) {
    const control = within(event, "button, .finding > summary, .steps li, .task");
    if (!control) return;
    if (control.dataset.do) this.act(control.dataset.do);
    else if (control.dataset.view) this.showView(control.dataset.view);
    else if (control.dataset.side) this.repair.show(control.dataset.side);
    else if (control.matches(".task")) this.chooseTask(control.dataset.id);
    else if (control.matches("li")) this.chooseStep(control);
    else {
      event.preventDefault();
      if (this.isChosen(control.parentElement)) this.closeFinding();
      else this.playFinding(control.parentElement);
    }
  }

  /**
   * A finding can be open without having been chosen, since the browser opens those in which a search finds something.
   * @param {HTMLElement} card
   */
  isChosen(card) {
    return this.player.finding !== null && this.player.card === card;
  }

  /** @param {HTMLElement} item */
  chooseStep(item) {
    const card = /** @type {HTMLElement} */ (item.closest(".finding"));
    if (!this.isChosen(card)) this.openFinding(card);
    this.player.stopAt([...item.parentElement.children].indexOf(item) + 1);
    one(card, '[data-do="toggle"]').focus({ preventScroll: true }); // so that the arrow keys go on from here
  }

  /** @param {KeyboardEvent} event */
  press(event) {
    if (event.defaultPrevented || isBrowserShortcut(event) || within(event, "select")) return;
    const { key } = event;
    const { player } = this;
    const task = within(event, ".task");
    if (task && (key === "Enter" || key === " ")) this.chooseTask(task.dataset.id);
    else if (within(event, '[role="tab"]') && playerKeys[key]) this.moveAmongTabs(playerKeys[key]);
    else if (zoomKeys[key] && this.board) this.act(zoomKeys[key]);
    else if (player.finding && playerKeys[key] && within(event, ".findings")) this.act(playerKeys[key]);
    else if (player.finding && key === "Escape" && this.view !== "repair") {
      one(player.card, "summary").focus();
      this.closeFinding();
    } else return;
    event.preventDefault();
  }

  /** @param {string} direction One of the values of playerKeys. */
  moveAmongTabs(direction) {
    const tabs = all(this.element, '[role="tab"]');
    const at = tabs.findIndex((tab) => tab.dataset.view === this.view);
    const tab = tabs.at({ back: at - 1, next: (at + 1) % tabs.length, first: 0, last: -1 }[direction]);
    tab.focus();
    this.showView(tab.dataset.view);
  }

  /** @returns {ArticleState} */
  save() {
    const { finding, position } = this.player;
    return {
      key: this.exhibit.key,
      view: this.view,
      cameras: Object.fromEntries([...this.boards].map(([view, board]) => [view, board.camera.save()])),
      side: this.repair?.side,
      folds: all(this.element, "details[data-group][open]").map((fold) => fold.dataset.group),
      finding: finding
        ? { key: finding.key, headline: finding.headline, position: position < this.player.end ? position : null }
        : undefined,
    };
  }

  /**
   * Goes back to a state that may come from another version of the model, as far as that still makes sense.
   * @param {ArticleState} state
   */
  restore(state) {
    const { findings } = this.exhibit;
    for (const fold of all(this.element, "details[data-group]")) {
      fold.toggleAttribute("open", state.folds.includes(fold.dataset.group));
    }
    const alike = findings.filter((finding) => finding.key === state.finding?.key);
    const same = alike.find((finding) => finding.headline === state.finding.headline) ?? alike[0];
    if (same) {
      const card = one(this.element, `[data-finding="${findings.indexOf(same)}"]`);
      this.openFinding(card);
      this.player.stopAt(state.finding.position ?? this.player.end);
      scrollWithin(card, this.player.panel);
    } else {
      this.closeFinding();
    }
    if (this.boards.has(state.view)) this.showView(state.view);
    if (state.side && this.view === "repair") this.repair.show(state.side);
    for (const [view, board] of this.boards) {
      if (state.cameras[view]) board.camera.restore(state.cameras[view]);
    }
  }
}

/**
 * @param {HTMLElement} article
 * @returns {Exhibit}
 */
function exhibitOf(article) {
  return JSON.parse(one(article, 'script[type="application/json"]').textContent);
}
