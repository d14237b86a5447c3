// The types of the data in each article, which mirror data.go, and those that several files share.

/**
 * @typedef {string} Spot An element in one picture: the picture's number, a slash, and the element's id.
 *
 * @typedef {object} Stand Where a pool stands, or one of its instances.
 * @property {string} role
 * @property {string} [instance] The instance in words, such as "The second Supplier".
 * @property {number} [number] The instance's number.
 * @property {Spot[]} at
 * @property {string} words Empty if it has finished.
 *
 * @typedef {object} Step
 * @property {string} text
 * @property {{element: Spot[], stand: Stand}[]} moves The sender's comes first.
 * @property {Spot[]} elements
 * @property {"" | "sent" | "received" | "exchanged"} passage
 * @property {string} label
 * @property {string} message
 * @property {Spot[]} flows
 *
 * @typedef {{key: string, headline: string, elements: Spot[], steps: Step[], stuck: string[]}} Finding
 * @typedef {{id: string, source: string, target: string, isMessage?: boolean}} Link
 * @typedef {{task: string, from: string, to: string, message: string}} Cue
 *
 * @typedef {object} Exhibit
 * @property {string} key
 * @property {Finding[]} findings
 * @property {Stand[]} starts
 * @property {Record<string, Spot[]>} pools
 * @property {Link[][]} links The flows of each picture.
 * @property {Record<string, Spot[]> | null} sources
 * @property {Runs | null} runs
 * @property {Cue[]} cues
 * @property {Record<string, {stuck: string[], canComplete: boolean}> | null} endings
 *
 * @typedef {{x: number, y: number}} Point
 * @typedef {{x: number, y: number, width: number, height: number}} Box
 */
