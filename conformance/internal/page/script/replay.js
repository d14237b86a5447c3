// Works out the state of a run after some of its steps.

/**
 * @typedef {object} Advance A token's way in one step.
 * @property {Spot} from
 * @property {Spot | null} to Null if the pool finishes.
 * @property {string} who
 *
 * @typedef {object} RunState
 * @property {Stand[]} stands
 * @property {Step[]} waiting The steps whose messages have not been read.
 * @property {Advance[][]} advances For each step.
 * @property {Step | undefined} read The step that sent what the last step received.
 */

/** @param {Stand} stand */
function nameOf(stand) {
  return stand.instance || stand.role;
}

/**
 * The elements that act in a step.
 * @param {Step} step
 */
function actorsOf(step) {
  return [...step.elements, ...step.moves.flatMap((move) => move.element)];
}

/**
 * @param {Stand[]} starts
 * @param {Step[]} steps
 * @returns {RunState}
 */
function replay(starts, steps) {
  const stands = new Map(starts.map((stand) => [stand.role, stand]));
  /** @type {RunState} */
  const state = { stands: [], waiting: [], advances: [], read: undefined };
  for (const step of steps) {
    /** @type {Advance[]} */
    const advances = [];
    for (const { element, stand } of step.moves) {
      const who = nameOf(stand);
      if (stand.instance) stands.delete(stand.role); // from here on, its instances are shown one by one
      else if (!stands.has(who)) continue; // a black box stands nowhere
      const before = stands.get(who)?.at ?? [];
      const reached = stand.words ? stand.at.filter((spot) => !before.includes(spot)) : [null];
      advances.push(...element.flatMap((from) => reached.map((to) => ({ from, to, who }))));
      stands.set(who, stand);
    }
    state.advances.push(advances);
    state.read = step.passage === "received" ? takeOldest(state.waiting, step.message) : undefined;
    if (step.passage === "sent") state.waiting.push(step);
  }
  state.stands = [...stands.values()];
  return state;
}

/**
 * @param {Step[]} waiting
 * @param {string} message
 */
function takeOldest(waiting, message) {
  const oldest = waiting.findIndex((sent) => sent.message === message);
  return oldest < 0 ? undefined : waiting.splice(oldest, 1)[0];
}
