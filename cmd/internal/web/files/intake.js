// Takes the files that are dropped on the page or chosen in the dialog.
/** @import { EncodedFile } from "./types.js" */
import { find, notify } from "./dom.js";

/** The engine refuses more, so more is not even read. */
const maxMegabytes = 64;

export class Intake {
  #onFiles;
  #overlay = find("#drop");

  /** @param {(files: EncodedFile[]) => void} onFiles */
  constructor(onFiles) {
    this.#onFiles = onFiles;
    const chooser = /** @type {HTMLInputElement} */ (find("#chooser"));
    for (const button of ["#choose", "#choose-first"]) find(button).addEventListener("click", () => chooser.click());
    chooser.addEventListener("change", async () => {
      await this.#take([...(chooser.files ?? [])]);
      chooser.value = ""; // or choosing the same file again would be no change
    });
    // No mouse moves during a drag, so a move shows that one has ended without telling us.
    for (const end of ["dragleave", "mousemove"]) {
      this.#overlay.addEventListener(end, () => (this.#overlay.hidden = true));
    }
    this.acceptDrops(window);
  }

  /** @param {Window} target this window or that of a frame, whose events do not reach this one */
  acceptDrops(target) {
    /** @param {DragEvent} event */
    const onDrag = (event) => {
      if (!event.dataTransfer?.types.includes("Files")) return;
      event.preventDefault();
      this.#overlay.hidden = event.type === "drop";
      if (event.type === "drop") this.#take([...event.dataTransfer.files]);
    };
    target.addEventListener("dragenter", onDrag);
    target.addEventListener("dragover", onDrag);
    target.addEventListener("drop", onDrag);
  }

  /** @param {File[]} files */
  async #take(files) {
    if (files.length === 0) return;
    if (files.reduce((size, file) => size + file.size, 0) > maxMegabytes * 2 ** 20) {
      notify(`${files.length > 1 ? "These files are" : `${files[0].name} is`} larger than ${maxMegabytes} MB.`);
      return;
    }
    files.sort((x, y) => (x.name < y.name ? -1 : 1));
    await Promise.all(files.map(encode)).then(this.#onFiles, notify);
  }
}

/**
 * Keeps the bytes as they are, since only the engine knows how to tell their encoding.
 * @param {File} file
 * @returns {Promise<EncodedFile>}
 */
function encode(file) {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve({ name: file.name, content: String(reader.result).split(";base64,")[1] ?? "" });
    reader.onerror = () => reject(new Error(`${file.name} cannot be read. If it is a folder, drop the files in it.`));
    reader.readAsDataURL(file);
  });
}
