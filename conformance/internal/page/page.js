
"use strict";

// The branches that must have ended before branch i of a block starts.
function predecessors(shape, i) {
  const found = new Set(shape.Before?.[i]);
  for (const j of found) for (const k of shape.Before[j] || []) found.add(k);
  return found;
}

// A branch that has taken no step is untouched. One is over once a branch that is ordered after it has taken a step.
function movesInBlock(runs, at) {
  const shape = runs.Shapes?.[at.block] || {};
  const branches = runs.Blocks[at.block].map((branch, i) => (at.inner[i].over ? { found: [], final: true } : moves(branch, at.inner[i])));
  const found = branches.flatMap((branch, i) => {
    const earlier = predecessors(shape, i);
    if ([...earlier].some((j) => !branches[j].final)) return [];
    const others = at.inner.map((p, k) => (earlier.has(k) ? { over: true } : p));
    return branch.found.map((m) => ({ cue: m.cue, to: { ...at, inner: others.map((p, k) => (k === i ? m.to : p)) } }));
  });
  const settled = branches.every((branch, i) => branch.final || (shape.Some && at.inner[i].untouched));
  return { found, done: settled && (!shape.Some || branches.some((branch) => branch.final)) };
}

// A position in nested runs is a state and, inside a block, a position for each branch.
function moves(runs, at, passed = new Set()) {
  let found = [];
  if (at.block) {
    const block = movesInBlock(runs, at);
    found = block.found;
    if (!block.done) return { found, final: false };
  }
  if (passed.has(at.state)) return { found, final: false };
  passed.add(at.state);
  let final = runs.Final[at.state];
  for (const e of runs.Edges[at.state] || []) {
    if (e.Label >= 0) {
      found.push({ cue: e.Label, to: { state: e.To } });
      continue;
    }
    const inner = moves(runs, { state: e.To, block: e.Label, inner: runs.Blocks[e.Label].map(() => ({ state: 0, untouched: true })) }, passed);
    found = found.concat(inner.found);
    final ||= inner.final;
  }
  return { found, final };
}

function setUp(article) {
  const data = JSON.parse(article.querySelector('script[type="application/json"]').textContent);
  const one = (selector) => article.querySelector(selector);
  const all = (selector) => [...article.querySelectorAll(selector)];
  const shapes = (ids, within = "") => all(`${within} [data-id]`).filter((g) => (ids || []).includes(g.dataset.id));
  const cues = data.cues || [];

  function fill(list, lines) {
    list.replaceChildren(...lines.map((line) => Object.assign(document.createElement("li"), { textContent: line })));
  }

  function mark(groups, name, words) {
    for (const g of groups) {
      g.classList.add(name);
      if (!words) continue;
      const box = g.getBBox();
      const line = g.classList.contains("flow") && g.querySelector("path");
      const at = line ? line.getPointAtLength(line.getTotalLength() / 2) : { x: box.x + box.width / 2, y: box.y };
      const badge = document.createElementNS(g.namespaceURI, "text");
      badge.setAttribute("class", "badge");
      badge.setAttribute("x", at.x);
      badge.setAttribute("y", at.y - 5);
      badge.textContent = words;
      g.ownerSVGElement.append(badge);
    }
  }

  function unmark() {
    all(".badge").forEach((badge) => badge.remove());
    all("[data-id]").forEach((g) => g.classList.remove("chosen", "here", "flying", "stuck", "enabled"));
  }

  // Stepping through a finding.
  let finding = null;
  let step = 0;

  function showStep() {
    const steps = finding.steps || [];
    const last = step === steps.length;
    const stands = new Map((data.starts || []).map((s) => [s.role, s]));
    const flying = [];
    for (const s of steps.slice(0, step)) {
      if (s.stand.instance) {
        stands.delete(s.stand.role);
        stands.set(s.stand.instance, s.stand);
      } else if (stands.has(s.stand.role)) stands.set(s.stand.role, s.stand);
      if (s.sent) flying.push(s);
      else if (s.message) flying.splice(flying.findIndex((f) => f.message === s.message), 1);
    }
    unmark();
    const lines = [];
    const spots = new Map();
    for (const [name, s] of stands) {
      const stuck = last && (finding.stuck || []).includes(name);
      for (const id of s.at || []) spots.set(id, [...(spots.get(id) || []), { stuck, number: s.number }]);
      if (s.words) lines.push(`${name} ${stuck ? "is stuck" : "stands"} at ${s.words}.`);
      else if (one(".collaboration")) lines.push(`${name} has finished.`);
    }
    // Instances of one pool can stand at one element, whose tag then lists their numbers.
    for (const [id, here] of spots) {
      const stuck = here.some((s) => s.stuck);
      const numbers = here.filter((s) => s.number && s.stuck === stuck).map((s) => ` #${s.number}`).join("");
      mark(shapes([id], ".collaboration"), stuck ? "stuck" : "here", (stuck ? "✗ stuck" : "▼ here") + numbers);
    }
    for (const s of flying) {
      mark(shapes(s.flows, ".collaboration"), "flying", "✉");
      lines.push(`In flight: ${s.message}.`);
    }
    if (step > 0) mark(shapes(steps[step - 1].flows).filter((g) => !g.classList.contains("flying")), "chosen");
    if (last) mark(shapes(finding.elements).filter((g) => g.classList.length === 1), "chosen");
    fill(one(".state"), steps.length > 0 || finding.stuck ? lines : []);
    one(".stepper .status").textContent = step > 0 ? `Step ${step} of ${steps.length}: ${steps[step - 1].text}` : `At the start; ${steps.length} steps follow.`;
    for (const b of all(".stepper [data-do]")) {
      b.setAttribute("aria-disabled", (step === 0 && ["first", "back"].includes(b.dataset.do)) || (last && ["next", "last"].includes(b.dataset.do)));
    }
  }

  function goTo(n) {
    step = Math.max(0, Math.min(n, (finding.steps || []).length));
    showStep();
  }

  function choose(button) {
    stopPlaying();
    all(".finding").forEach((b) => b.setAttribute("aria-pressed", b === button));
    finding = button && data.findings[button.dataset.finding];
    one(".stepper").hidden = !finding;
    if (!finding) return unmark();
    goTo(0);
    one('[data-do="next"]').focus();
    one(".picture")?.scrollIntoView({ block: "nearest" });
  }

  // Playing the choreography. Each entry of history holds the positions after one more message.
  let history = null;
  const say = (text) => (one(".choreography .status").textContent = text);
  const sentence = (cue) => `${cue.from} sends "${cue.message}" to ${cue.to}`;
  const options = () => history.at(-1).positions.map((at) => moves(data.runs, at));

  function showPlay() {
    const next = options();
    const tasks = next.flatMap((n) => n.found).map((m) => cues[m.cue].task);
    unmark();
    mark(shapes(tasks, ".choreography"), "enabled", "▶ next");
    fill(one(".played"), history.slice(1).map((h) => sentence(cues[h.cue])));
    if (tasks.length === 0) say("The conversation is complete.");
    else say(`Choose a task marked ▶.${next.some((n) => n.final) ? " The conversation may also end here." : ""}`);
  }

  function stopPlaying() {
    if (!history) return;
    history = null;
    one('[data-do="play"]').setAttribute("aria-pressed", false);
    one('[data-do="undo"]').hidden = true;
    fill(one(".played"), []);
    say("Choose a task to see where it comes from.");
    unmark();
  }

  function pick(id) {
    if (history) {
      const found = options().flatMap((n) => n.found).filter((m) => cues[m.cue].task === id);
      if (found.length === 0) return say("That task cannot come next.");
      history.push({ cue: found[0].cue, positions: found.filter((m) => m.cue === found[0].cue).map((m) => m.to) });
      return showPlay();
    }
    choose(null);
    const sources = shapes(data.sources[id], ".collaboration");
    mark(shapes([id], ".choreography"), "chosen");
    mark(sources, "chosen", "● source");
    say(cues.filter((cue) => cue.task === id).map(sentence).join("; ") + (sources.length > 0 ? " (marked ● in the collaboration)." : "."));
  }

  const actions = {
    first: () => goTo(0),
    back: () => goTo(step - 1),
    next: () => goTo(step + 1),
    last: () => goTo(Infinity),
    close() {
      const button = one('.finding[aria-pressed="true"]');
      choose(null);
      button.focus();
    },
    zoom: (button) => button.setAttribute("aria-pressed", button.parentNode.classList.toggle("zoomed")),
    play(button) {
      if (history || !data.runs?.Edges) return stopPlaying();
      choose(null);
      history = [{ positions: [{ state: 0 }] }];
      button.setAttribute("aria-pressed", true);
      one('[data-do="undo"]').hidden = false;
      showPlay();
    },
    undo() {
      if (history.length > 1) history.pop();
      showPlay();
    },
  };

  for (const g of shapes(cues.map((cue) => cue.task), ".choreography")) {
    g.setAttribute("tabindex", 0);
    g.setAttribute("role", "button");
    g.setAttribute("aria-label", cues.filter((cue) => cue.task === g.dataset.id).map(sentence).join("; "));
  }

  article.addEventListener("click", ({ target }) => {
    const hit = target.closest('[data-do], .finding, [role="button"]');
    if (!hit) return;
    if (hit.dataset.do) actions[hit.dataset.do](hit);
    else if (hit.dataset.finding) choose(hit);
    else pick(hit.dataset.id);
  });

  article.addEventListener("keydown", (event) => {
    const key = { ArrowLeft: "back", ArrowRight: "next", Home: "first", End: "last", Escape: "close" }[event.key];
    if (event.target.matches('[role="button"]') && ["Enter", " "].includes(event.key)) pick(event.target.dataset.id);
    else if (key && event.target.closest(".stepper")) actions[key]();
    else return;
    event.preventDefault();
  });

  one(".part")?.addEventListener("change", ({ target: { value } }) => {
    const own = cues.filter((cue) => cue.from === value || cue.to === value).map((cue) => cue.task);
    for (const g of all('.choreography [role="button"]')) g.classList.toggle("other", value !== "" && !own.includes(g.dataset.id));
  });
}

document.querySelectorAll("article").forEach(setUp);
