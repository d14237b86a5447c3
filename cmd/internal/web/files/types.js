// The interface between the front end and its two back ends. Requests and replies are those of the Go package studio.

/**
 * @typedef {object} Backend
 * @property {string} invitation What the empty page says about the listed models.
 * @property {(model: string, listener: Listener) => void} watch
 *   Reports to the listener from here on. The model is the id of the open one, or "" if none of the listed is open.
 * @property {(subject: Subject, order: Order, signal: AbortSignal) => Promise<Reply>} ask
 *   Rejects with an error whose message is for the reader. The signal ends the work.
 */

/**
 * @typedef {object} Listener
 * @property {(listing: Listing) => void} onListing
 * @property {(version: string) => void} onVersion Gets "" for a model that is not there. A version may be repeated.
 * @property {(connected: boolean) => void} onConnection
 */

/** @typedef {{model: string, version: string} | {files: EncodedFile[]}} Subject */
/** @typedef {{task: "check" | "repair" | "bpmn" | "svg", drawing?: Drawing}} Order */

/**
 * @typedef {object} Reply
 * @property {boolean} [stale] The model is not in the version that was asked for.
 * @property {string} [problem]
 * @property {string} [page]
 * @property {Verdict} [verdict]
 * @property {Drawing[]} [drawings]
 * @property {boolean} [faulty]
 * @property {Mended[]} [mended]
 * @property {string} [product]
 */

/** @typedef {{title: string, models: Model[], problem?: string}} Listing */
/** @typedef {{id: string, name: string, verdict?: Verdict, remark?: string}} Model A remark stands in for a verdict. */
/** @typedef {{grade: "passed" | "warned" | "undecided" | "failed" | "unusable", status: string}} Verdict */
/** @typedef {{name: string, content: string}} EncodedFile The content is in base 64. */
/** @typedef {EncodedFile & {title: string, passes: boolean}} Mended */
/** @typedef {{title: string, name: string, files: number[], model: string}} Drawing */

export {};
