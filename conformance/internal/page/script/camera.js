// Pan and zoom.

/** @typedef {{x: number, y: number, scale: number}} Shot Where the sheet's corner lies in the frame, and its scale. */

const largestScale = 4;
/** A small diagram is enlarged to fill the frame, but not until it looks like a poster. */
const largestFit = 1.35;
/** Labels have 12 pixels. Below this scale they are hard to read. */
const readableScale = 0.7;
/** Room in the frame, in pixels, for the marks round a shape. */
const markRoom = 48;
const glideTime = 450;

/** Camera shows one part of a sheet in a frame, or the same part of several sheets in frames of one size. */
class Camera {
  /** @type {Shot} */
  shot = { x: 0, y: 0, scale: 1 };
  /** Whether it keeps the whole sheet in view as the frame changes. */
  isFitted = true;
  /** The scale that the reader has zoomed to, or 0. */
  chosenScale = 0;
  sheet = { width: 1, height: 1 };
  /** The size of the frame when it was last seen. */
  frame = { width: 0, height: 0 };
  animation = 0;

  /** @param {HTMLElement[]} frames */
  constructor(frames) {
    this.frames = frames;
    const observer = new ResizeObserver(() => this.measure());
    for (const frame of frames) observer.observe(frame);
  }

  /** Takes the sizes anew. What was in the middle of the frame stays there. */
  measure() {
    const visible = this.frames.filter((frame) => frame.clientWidth > 0);
    if (visible.length === 0 || matchMedia("print").matches) return;
    for (const sheet of visible.map((frame) => one(frame, ".sheet"))) {
      this.sheet.width = Math.max(this.sheet.width, sheet.offsetWidth);
      this.sheet.height = Math.max(this.sheet.height, sheet.offsetHeight);
    }
    const before = this.frame;
    this.frame = { width: visible[0].clientWidth, height: visible[0].clientHeight };
    const grown = { x: this.frame.width - before.width, y: this.frame.height - before.height };
    if (grown.x === 0 && grown.y === 0) return;
    if (this.isFitted) this.jumpTo(this.fitting());
    else if (before.width > 0) this.pan(grown.x / 2, grown.y / 2);
  }

  /** @returns {Shot} */
  fitting() {
    const whole = { x: 0, y: 0, ...this.sheet };
    return this.centredOn(whole, Math.min(largestFit, this.scaleFor(whole, 8)));
  }

  /**
   * @param {Box} box
   * @param {number} margin
   */
  scaleFor(box, margin) {
    const across = Math.max(this.frame.width - 2 * margin, 1) / box.width;
    const down = Math.max(this.frame.height - 2 * margin, 1) / box.height;
    return Math.min(across, down);
  }

  /**
   * @param {Box} box
   * @param {number} scale
   * @returns {Shot}
   */
  centredOn(box, scale) {
    const centre = centreOf(box);
    return { x: this.frame.width / 2 - centre.x * scale, y: this.frame.height / 2 - centre.y * scale, scale };
  }

  fit() {
    this.isFitted = true;
    this.chosenScale = 0;
    this.glideTo(this.fitting());
  }

  /**
   * @param {number} right
   * @param {number} down
   */
  pan(right, down) {
    const { x, y, scale } = this.shot;
    this.steerTo({ x: x + right, y: y + down, scale });
  }

  /**
   * @param {number} factor
   * @param {Point} [pivot] The point of the frame that stays where it is.
   */
  zoom(factor, pivot = { x: this.frame.width / 2, y: this.frame.height / 2 }) {
    const before = this.shot;
    const scale = clamp(before.scale * factor, this.fitting().scale / 2, largestScale);
    const ratio = scale / before.scale;
    this.chosenScale = scale;
    this.steerTo({ x: pivot.x - (pivot.x - before.x) * ratio, y: pivot.y - (pivot.y - before.y) * ratio, scale });
  }

  /**
   * Goes where the reader wants, but never loses the sheet from sight.
   * @param {Shot} shot
   */
  steerTo({ x, y, scale }) {
    this.isFitted = false;
    this.jumpTo({
      x: clamp(x, markRoom - this.sheet.width * scale, this.frame.width - markRoom),
      y: clamp(y, markRoom - this.sheet.height * scale, this.frame.height - markRoom),
      scale,
    });
  }

  /**
   * Brings some boxes into view, at a scale at which they can be read. It stays still if it can.
   * @param {Box[]} boxes
   */
  follow(boxes) {
    if (boxes.length === 0) return;
    const box = unionOf(boxes);
    const fitting = this.fitting();
    const wanted = this.chosenScale || Math.max(fitting.scale, readableScale);
    const scale = Math.min(wanted, Math.max(fitting.scale, this.scaleFor(box, markRoom)));
    // A slightly smaller scale is worth it, if that shows everything and saves all further moves.
    if (!this.chosenScale && fitting.scale > 0.85 * scale) {
      this.fit();
    } else if (scale !== this.shot.scale || !this.shows(box)) {
      this.isFitted = false;
      this.glideTo(this.withoutVoid(this.centredOn(box, scale)));
    }
  }

  /**
   * Brings a box into view at the present scale.
   * @param {Box} box
   */
  reveal(box) {
    if (!this.isFitted && !this.shows(box)) this.glideTo(this.withoutVoid(this.centredOn(box, this.shot.scale)));
  }

  /** @param {Box} box */
  shows(box) {
    const { x, y, scale } = this.shot;
    const margin = markRoom / 2;
    return (
      x + box.x * scale >= margin &&
      y + box.y * scale >= margin &&
      x + (box.x + box.width) * scale <= this.frame.width - margin &&
      y + (box.y + box.height) * scale <= this.frame.height - margin
    );
  }

  /**
   * Shifts a shot so that it shows little beyond the sheet's edges.
   * @param {Shot} shot
   * @returns {Shot}
   */
  withoutVoid({ x, y, scale }) {
    const margin = markRoom / 2;
    /** @type {(offset: number, spare: number) => number} */
    const shifted = (offset, spare) => (spare >= 0 ? spare / 2 : clamp(offset, spare - margin, margin));
    return {
      x: shifted(x, this.frame.width - this.sheet.width * scale),
      y: shifted(y, this.frame.height - this.sheet.height * scale),
      scale,
    };
  }

  /** @param {Shot} goal */
  glideTo(goal) {
    if (prefersStillness()) {
      this.jumpTo(goal);
      return;
    }
    cancelAnimationFrame(this.animation);
    const from = this.shot;
    const began = performance.now();
    const advance = () => {
      const left = (1 - Math.min(1, (performance.now() - began) / glideTime)) ** 3;
      /** @param {keyof Shot} key */
      const between = (key) => goal[key] + (from[key] - goal[key]) * left;
      this.show({ x: between("x"), y: between("y"), scale: between("scale") });
      if (left > 0) this.animation = requestAnimationFrame(advance);
    };
    advance();
  }

  /** @param {Shot} shot */
  jumpTo(shot) {
    cancelAnimationFrame(this.animation);
    this.show(shot);
  }

  /** @param {Shot} shot */
  show(shot) {
    this.shot = shot;
    // Marks keep their size on the screen, but shrink a little with a diagram that they would bury.
    const markScale = clamp(Math.sqrt(shot.scale / readableScale), 0.7, 1) / shot.scale;
    for (const frame of this.frames) {
      one(frame, ".sheet").style.transform = `translate(${shot.x}px, ${shot.y}px) scale(${shot.scale})`;
      for (const layer of all(frame, ".marks, .markers")) layer.style.setProperty("--steady", String(markScale));
    }
  }

  /** @typedef {{shot: Shot, isFitted: boolean, chosenScale: number, area: number}} CameraState */

  /** @returns {CameraState} */
  save() {
    const { shot, isFitted, chosenScale, sheet } = this;
    return { shot, isFitted, chosenScale, area: sheet.width * sheet.height };
  }

  /** @param {CameraState} state */
  restore({ shot, isFitted, chosenScale, area }) {
    // In a drawing that has lost half of its area, the old place may well be empty.
    const hasShrunk = this.frame.width > 0 && this.sheet.width * this.sheet.height < area / 2;
    this.isFitted = isFitted || hasShrunk;
    this.chosenScale = hasShrunk ? 0 : chosenScale;
    this.jumpTo(this.isFitted ? this.fitting() : shot);
  }
}
