// A view's pictures, and the marks that the script puts on them.

/** @typedef {"visited" | "current" | "here" | "waiting" | "stuck" | "concerned" | "enabled" | "chosen"} Mark */

/** Board finds and marks the shapes of one view. Its points are in the pixels of the sheet, before any zoom. */
class Board {
  /** @type {Map<Spot, SVGGElement>} */
  shapes = new Map();
  /** @type {[SVGGElement, Mark][]} */
  marked = [];
  markers = make("div", "markers");
  /** @type {number[]} */
  timers = [];
  /** @type {Box[] | undefined} */
  labels;

  /** @param {HTMLElement} section */
  constructor(section) {
    this.section = section;
    const frames = all(section, ".frame");
    this.camera = new Camera(frames);
    for (const frame of frames) connectGestures(frame, this.camera);
    for (const figure of all(section, "figure")) {
      for (const shape of figure.querySelectorAll("g")) {
        if (shape.dataset.id) this.shapes.set(`${figure.dataset.picture}/${shape.dataset.id}`, shape);
      }
    }
    this.markers.ariaHidden = "true";
    one(section, ".sheet")?.append(this.markers);
    this.caption = one(section, ".caption");
    this.hint = this.caption?.textContent;
  }

  /** @param {Spot[]} spots */
  own(spots) {
    return spots.filter((spot) => this.shapes.has(spot));
  }

  /**
   * The box of a shape without its label. The view must be showing.
   * @param {Spot} spot
   */
  boxOf(spot) {
    return boxOnSheet(/** @type {SVGGraphicsElement} */ (this.outlineOf(spot)));
  }

  /** @param {Spot[]} spots */
  boxesOf(spots) {
    return this.own(spots).map((spot) => this.boxOf(spot));
  }

  /** @param {Spot} spot */
  outlineOf(spot) {
    const shape = this.shapes.get(spot);
    return shape.querySelector("rect, circle, path") ?? shape;
  }

  /**
   * The corners of a flow. Other elements have none.
   * @param {Spot} spot
   * @returns {Point[]}
   */
  lineOf(spot) {
    const shape = this.shapes.get(spot);
    if (!shape?.classList.contains("flow")) return [];
    const shift = shiftOf(shape);
    const corners = this.outlineOf(spot).getAttribute("d").slice(1).split("L");
    return corners.map((corner) => {
      const [x, y] = corner.split(" ").map(Number);
      return { x: x + shift.x, y: y + shift.y };
    });
  }

  /**
   * @param {Spot[]} spots
   * @param {Mark} mark A class of the style.
   */
  mark(spots, mark) {
    for (const shape of this.own(spots).map((spot) => this.shapes.get(spot))) {
      shape.classList.add(mark);
      this.marked.push([shape, mark]);
    }
  }

  /**
   * Puts something on the sheet that keeps its size at any zoom.
   * @param {Point} at
   * @param {string} className
   * @param {string} [words]
   */
  place(at, className, words) {
    const marker = make("div", "marker");
    marker.append(make("span", className, words));
    marker.style.translate = `${at.x}px ${at.y}px`;
    this.markers.append(marker);
    return marker;
  }

  /**
   * Marks shapes and writes a word above or below each, so that the mark does not depend on colour.
   * @param {Spot[]} spots
   * @param {Mark} mark
   * @param {string} words
   */
  tag(spots, mark, words) {
    this.mark(spots, mark);
    for (const box of this.boxesOf(spots)) {
      const { width, height } = markSize(words);
      const { x } = centreOf(box);
      const reach = 1.7 * height; // with its point
      const [above, below] = [box.y - reach, box.y + box.height].map((y) =>
        this.covered({ x: x - width / 2, y, width, height: reach }),
      );
      if (below < above) this.place({ x, y: box.y + box.height }, `tag below ${mark}`, words);
      else this.place({ x, y: box.y }, `tag ${mark}`, words);
    }
  }

  /**
   * How much of the labels a mark would hide. The view must be showing.
   * @param {Box} box
   */
  covered(box) {
    this.labels ??= [...this.section.querySelectorAll("text")]
      .filter((text) => !text.closest(".marks") && !text.hasAttribute("transform") && text.closest("figure"))
      .map(boxOnSheet);
    return this.labels.reduce((area, label) => area + sharedArea(box, label), 0);
  }

  /**
   * Writes the line under the diagram.
   * @param {string} text
   * @param {string} [lead]
   */
  say(text, lead) {
    this.caption?.replaceChildren(...(lead ? [make("b", "", lead), " "] : []), text);
    this.caption?.classList.toggle("speaking", text !== this.hint);
  }

  /**
   * Draws something after a while, unless the board is cleared first.
   * @param {number} delay
   * @param {() => void} draw
   */
  after(delay, draw) {
    if (delay === 0) draw();
    else this.timers.push(setTimeout(draw, delay));
  }

  clear() {
    for (const timer of this.timers.splice(0)) clearTimeout(timer);
    for (const [shape, mark] of this.marked) shape.classList.remove(mark);
    this.marked = [];
    this.markers.replaceChildren();
    this.say(this.hint);
  }
}

/**
 * About how much of the sheet a mark with some words takes, at the smallest zoom at which labels can be read.
 * @param {string} words
 */
function markSize(words) {
  const [letterWidth, padding, height] = [7, 16, 20];
  return { width: (letterWidth * words.length + padding) / readableScale, height: height / readableScale };
}

/**
 * What to add to the coordinates of a picture to get those of the sheet.
 * @param {SVGElement} part
 * @returns {Point}
 */
function shiftOf(part) {
  const figure = part.closest("figure");
  const { x, y } = part.ownerSVGElement.viewBox.baseVal;
  return { x: figure.offsetLeft - x, y: figure.offsetTop - y };
}

/**
 * @param {SVGGraphicsElement} part
 * @returns {Box}
 */
function boxOnSheet(part) {
  const { x, y, width, height } = part.getBBox();
  const shift = shiftOf(part);
  return { x: x + shift.x, y: y + shift.y, width, height };
}
