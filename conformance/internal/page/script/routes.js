// Finds the flows that a run takes. A run names only the steps that matter, and not the way from one to the next.

/** A search for a route gives up after so many elements. Routes between two steps of a run are far shorter. */
const mostVisits = 500;

class Routes {
  /** @type {Map<Spot, Link>} */
  links = new Map();
  /** @type {Map<Spot, Link[]>} */
  outgoing = new Map();
  /** @type {Map<Spot, Link[]>} */
  incoming = new Map();
  /**
   * The ends of message flows. A run that passes one says so, and so no route leads through it.
   * @type {Set<Spot>}
   */
  talkers = new Set();

  /** @param {Link[][]} pictures */
  constructor(pictures) {
    pictures.forEach((links, picture) => {
      for (const { id, source, target, isMessage } of links) {
        const link = { id: `${picture}/${id}`, source: `${picture}/${source}`, target: `${picture}/${target}` };
        this.links.set(link.id, link);
        if (isMessage) {
          this.talkers.add(link.source).add(link.target);
        } else {
          this.outgoing.set(link.source, [...(this.outgoing.get(link.source) ?? []), link]);
          this.incoming.set(link.target, [...(this.incoming.get(link.target) ?? []), link]);
        }
      }
    });
  }

  /**
   * Finds the way of a token. It is empty unless there is exactly one, since a guess could show a branch not taken.
   * @param {Advance} advance
   * @returns {Link[]}
   */
  of({ from, to }) {
    /** @type {Link[][]} */
    const found = [];
    let visits = 0;
    /** @type {(at: Spot, way: Link[]) => void} */
    const visit = (at, way) => {
      if (++visits > mostVisits || found.length > 1) return;
      const onward = this.outgoing.get(at) ?? [];
      const isBarred = way.length > 0 && this.talkers.has(at);
      if (to === null ? onward.length === 0 && !isBarred : at === to) found.push(way);
      else if (!isBarred && !way.some((link) => link.source === at)) {
        for (const link of onward) visit(link.target, [...way, link]);
      }
    };
    visit(from, []);
    return found.length === 1 && visits <= mostVisits ? found[0] : [];
  }

  /**
   * Lists what a token at an element must have passed, which is the way back as far as there is only one.
   * @param {Spot} spot
   */
  before(spot) {
    /** @type {Set<Spot>} */
    const passed = new Set();
    let ways = this.incoming.get(spot);
    while (ways?.length === 1 && !passed.has(ways[0].source)) {
      passed.add(ways[0].id).add(ways[0].source);
      ways = this.incoming.get(ways[0].source);
    }
    return [...passed];
  }

  /**
   * Where a message has several flows, picks those that touch most of the elements that act in a step.
   * @param {Step} step
   */
  flowsOf(step) {
    const acting = actorsOf(step);
    const touches = step.flows.map((flow) => {
      const link = this.links.get(flow);
      return acting.filter((spot) => spot === link?.source || spot === link?.target).length;
    });
    return step.flows.filter((_, i) => touches[i] === Math.max(...touches));
  }
}
