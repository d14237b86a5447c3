// Shows the model before and after its repair.

class RepairView {
  /** @param {Board} board */
  constructor(board) {
    this.board = board;
    this.stage = one(board.section, ".stage");
  }

  /** "before", "after" or "both". It is undefined until the view is first opened. */
  get side() {
    return this.stage?.dataset.showing;
  }

  /** Shows both sides at first, unless that makes them too small. */
  open() {
    if (!this.stage || this.side) return;
    this.show("both");
    const smallestOverview = 0.5; // below this, not even the shapes can be compared
    if (this.board.camera.fitting().scale < smallestOverview) this.show("after");
  }

  /** @param {string} side */
  show(side) {
    const { stage } = this;
    const { camera, section } = this.board;
    if (!stage) return;
    camera.measure();
    const { width, height } = camera.sheet;
    const beside = Math.min(stage.clientWidth / 2 / width, stage.clientHeight / height);
    const above = Math.min(stage.clientWidth / width, stage.clientHeight / 2 / height);
    stage.classList.toggle("stacked", above >= beside);
    stage.dataset.showing = side;
    for (const button of all(section, "[data-side]")) button.ariaPressed = String(button.dataset.side === side);
    camera.measure();
  }

  /** @param {HTMLElement} link An edit in the list. */
  choose(link) {
    const { section, camera } = this.board;
    for (const edit of all(section, ".edit[data-edit]")) edit.ariaCurrent = edit === link ? "true" : null;
    const halos = [...section.querySelectorAll("g")].filter((group) => group.classList.contains("halo"));
    for (const halo of halos) halo.classList.toggle("other", halo.dataset.edit !== link.dataset.edit);
    const shown = halos.filter((halo) => !halo.classList.contains("other") && halo.closest("figure").offsetParent);
    camera.follow(shown.map(boxOnSheet));
  }
}
