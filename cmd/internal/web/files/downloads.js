// The menu of downloads.
/** @import { Drawing, Mended, Order, Reply } from "./types.js" */
import { find, make, notify, write } from "./dom.js";

const menu = find("#downloads");
const opener = /** @type {HTMLButtonElement} */ (find("#download"));
const shortcut = find("#mended");

/** Takes the downloads away, since they belong to a result that is out of date. */
export function withdraw() {
  if (menu.matches(":popover-open")) menu.hidePopover();
  opener.disabled = true;
  shortcut.hidden = true;
}

/**
 * @param {string} name that of the model's file
 * @param {Reply} reply the result that is shown
 * @param {(order: Order) => Promise<string>} produce makes a product of the same files
 */
export function offer(name, { page = "", drawings = [], mended = [] }, produce) {
  const focused = menu.contains(document.activeElement) ? document.activeElement?.textContent : undefined;
  menu.replaceChildren(
    ...mendedItems(mended),
    ...drawings.flatMap((drawing) => drawingItems(drawing, drawings.length > 1, produce)),
    make("h2", "", "This result"),
    item("Page to pass on (HTML)", () => save(`${stem(name)}.html`, page)),
    item("Print, or save as PDF", () => print()),
  );
  [...menu.querySelectorAll("button")].find((button) => button.textContent === focused)?.focus();
  opener.disabled = false;
  shortcut.hidden = mended.length !== 1;
  write(shortcut, `Download the ${mended[0]?.passes ? "mended" : "partly mended"} file`);
  shortcut.onclick = () => saveMended(mended[0]);
}

/** @param {Mended[]} mended */
function mendedItems(mended) {
  return mended.flatMap((file, index) => {
    const heading = mended.length > 1 ? `Repair of ${file.title}` : "Repair";
    const button = item(`${file.passes ? "Mended" : "Partly mended"} ${file.name}`, () => saveMended(file));
    return mended[index - 1]?.title === file.title ? [button] : [make("h2", "", heading), button];
  });
}

/**
 * @param {Drawing} drawing
 * @param {boolean} isOneOfSeveral
 * @param {(order: Order) => Promise<string>} produce
 */
function drawingItems(drawing, isOneOfSeveral, produce) {
  const name = `${stem(drawing.name)}-choreography`;
  const picture = () => produce({ task: "svg", drawing });
  return [
    make("h2", "", isOneOfSeveral ? `Choreography of ${drawing.title}` : "Choreography"),
    item("Model (BPMN)", async () => save(`${name}.bpmn`, await produce({ task: "bpmn", drawing }))),
    item("Picture (SVG)", async () => save(`${name}.svg`, await picture())),
    item("Picture (PNG)", async () => save(`${name}.png`, await rasterise(await picture()))),
  ];
}

/**
 * @param {string} label
 * @param {() => void | Promise<void>} action
 */
function item(label, action) {
  const button = make("button", "", label);
  button.addEventListener("click", async () => {
    menu.hidePopover();
    try {
      await action();
    } catch (error) {
      notify(error);
    }
  });
  return button;
}

/**
 * "orders/shop.bpmn20.xml" gives "shop".
 * @param {string} name
 */
const stem = (name) => name.replace(/^.*\//s, "").replace(/(\.bpmn20)?\.[^.]*$/, "");

/** @param {Mended} file */
function saveMended({ name, content }) {
  const bytes = Uint8Array.from(atob(content), (character) => character.charCodeAt(0));
  save(`${stem(name)}-mended${name.slice(stem(name).length) || ".bpmn"}`, bytes);
}

/**
 * @param {string} name
 * @param {BlobPart} content
 */
function save(name, content) {
  const link = make("a", "");
  link.download = name;
  // With any other type, a browser may add an extension of its own.
  link.href = URL.createObjectURL(new Blob([content], { type: "application/octet-stream" }));
  link.click();
  const longestDialog = 10 * 60 * 1000;
  setTimeout(() => URL.revokeObjectURL(link.href), longestDialog);
}

/**
 * Turns SVG into PNG. The browser has the fonts for every script, which the engine inside it cannot reach.
 * @param {string} svg
 * @returns {Promise<Blob>}
 */
async function rasterise(svg) {
  const image = new Image();
  image.src = URL.createObjectURL(new Blob([svg], { type: "image/svg+xml" }));
  await image.decode().finally(() => URL.revokeObjectURL(image.src));
  // Twice the size stays sharp in print. The limits are those of the browsers with the smallest canvas.
  const [longestSide, largestArea] = [16384, 4096 * 4096];
  const { width, height } = image;
  const scale = Math.min(2, longestSide / Math.max(width, height), Math.sqrt(largestArea / (width * height)));
  if (scale < 0.5) throw new Error("The choreography is too large for a PNG that can be read. Download it as SVG.");
  const canvas = new OffscreenCanvas(Math.floor(width * scale), Math.floor(height * scale));
  const context = /** @type {OffscreenCanvasRenderingContext2D} */ (canvas.getContext("2d"));
  context.fillStyle = "#fff";
  context.fillRect(0, 0, canvas.width, canvas.height);
  context.drawImage(image, 0, 0, canvas.width, canvas.height);
  return canvas.convertToBlob();
}
