// Finds what can happen next in a choreography. Runs mirrors lts.Nested, whose empty lists Go writes as null.

/**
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
