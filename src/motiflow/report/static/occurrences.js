// The induced occurrences of one pattern, listed in the page when a motif is opened.
// Listing on demand lets every class have examples, at no cost to building the report.

const STEPS_PER_SLICE = 200_000;
const STEPS_PER_OCCURRENCE = 20; // recording one is slower than testing a candidate

class Listing {
  /**
   * `expected` is the exact count, or Infinity: reaching it ends the search early. With a `root`,
   * only the occurrences that have its `vertex` at its `position` are listed.
   */
  constructor(network, pattern, expected, root = null) {
    Object.assign(this, { network, pattern, expected, root, steps: 0, pauseAt: 0, complete: false });
    this.occurrences = new Map(); // by vertex set, since symmetries reach a set more than once
    this.plan = searchPlan(pattern, network, root?.position);
    this.placed = pattern.labels.map(() => -1);
    this.search = this.extend(0);
  }

  /** Do a little work, so that the page stays responsive. */
  advance() {
    this.pauseAt = this.steps + STEPS_PER_SLICE;
    const exhausted = this.search.next().done;
    this.complete = exhausted || this.occurrences.size >= this.expected;
  }

  *extend(depth) {
    const level = this.plan[depth];
    const { offsets, neighbours, labels } = this.network;
    const anchor = depth ? this.smallestAnchor(level) : undefined;
    const starts = this.root ? [this.root.vertex, this.root.vertex + 1] : [0, labels.length];
    const [first, stop] = depth ? [offsets[anchor], offsets[anchor + 1]] : starts;
    // Vertices are numbered by degree, so this begins with the best connected.
    for (let i = stop - 1; i >= first; i--) {
      if (++this.steps >= this.pauseAt) yield;
      const vertex = depth ? neighbours[i] : i;
      if (this.degree(vertex) < level.degree) {
        if (this.network.whole) break;
        continue; // in a part of the network, degrees are no longer in order
      }
      if (!level.takes[labels[vertex]] || !this.fits(vertex, level)) continue;
      this.placed[level.position] = vertex;
      if (depth + 1 < this.plan.length) yield* this.extend(depth + 1);
      else this.record();
      if (this.occurrences.size >= this.expected) return;
    }
  }

  degree(vertex) {
    return this.network.offsets[vertex + 1] - this.network.offsets[vertex];
  }

  smallestAnchor(level) {
    const anchors = level.anchors.map((position) => this.placed[position]);
    return anchors.reduce((a, b) => (this.degree(a) <= this.degree(b) ? a : b));
  }

  fits(vertex, level) {
    for (const { position, type, twin } of level.earlier) {
      const other = this.placed[position];
      if (vertex === other || (twin && vertex > other)) return false;
      if (this.linkType(vertex, other) !== type) return false;
    }
    return true;
  }

  linkType(vertex, other) {
    const { offsets, neighbours, types } = this.network;
    let [low, high] = [offsets[vertex], offsets[vertex + 1]];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (neighbours[middle] === other) return types[middle];
      if (neighbours[middle] < other) low = middle + 1;
      else high = middle;
    }
    return 0;
  }

  record() {
    this.steps += STEPS_PER_OCCURRENCE;
    const key = [...this.placed].sort().join();
    if (!this.occurrences.has(key)) this.occurrences.set(key, [...this.placed]);
  }

  /** Occurrences from all over the listing, since neighbouring ones differ in a single vertex. */
  examples(most) {
    const all = [...this.occurrences.values()];
    const length = Math.min(most, all.length);
    return Array.from({ length }, (_, i) => all[Math.floor((i * all.length) / length)]);
  }

  /** How often each vertex takes each role, the most involved first. A role is an orbit of positions. */
  roles() {
    const orbits = orbitsOf(this.pattern, this.network);
    const roleOf = this.placed.map((_, position) => orbits.findIndex((orbit) => orbit.includes(position)));
    const tally = new Map();
    for (const vertices of this.occurrences.values()) {
      vertices.forEach((vertex, position) => {
        if (!tally.has(vertex)) tally.set(vertex, { vertex, total: 0, byRole: orbits.map(() => 0) });
        tally.get(vertex).total++;
        tally.get(vertex).byRole[roleOf[position]]++;
      });
    }
    return { orbits, vertices: [...tally.values()].sort((a, b) => b.total - a.total || b.vertex - a.vertex) };
  }
}

/** The sets of positions that the pattern's symmetries exchange. */
function orbitsOf(pattern, network) {
  const types = linkTypes(pattern, network);
  const positions = [...types.keys()];
  const profile = (u) => `${pattern.labels[u]} ${[...types[u]].sort()}`;
  const isSymmetry = (pairs) => {
    const [u, v] = pairs.at(-1);
    if (profile(u) !== profile(v) || pairs.some(([a, b]) => types[u][a] !== types[v][b])) return false;
    const free = (side) => positions.filter((w) => !pairs.some((pair) => pair[side] === w));
    const next = free(0).find((w) => pairs.some(([a]) => types[w][a]));
    return next === undefined || free(1).some((image) => isSymmetry([...pairs, [next, image]]));
  };
  const orbits = [];
  for (const position of positions) {
    const orbit = orbits.find(([first]) => isSymmetry([[first, position]]));
    if (orbit) orbit.push(position);
    else orbits.push([position]);
  }
  return orbits;
}

/** One level for each position, those most tied to the ones already placed first. */
function searchPlan(pattern, network, root) {
  const types = linkTypes(pattern, network);
  const positions = [...types.keys()];
  const linked = (v, among) => among.filter((u) => types[v][u] !== 0);
  const share = (v) => network.label_shares[pattern.labels[v]];
  const areTwins = (u, v) =>
    u !== root &&
    pattern.labels[u] === pattern.labels[v] &&
    types[u][v] === types[v][u] &&
    positions.every((w) => w === u || w === v || types[u][w] === types[v][w]);
  const order = [];
  return positions.map(() => {
    const promise = (v) =>
      100 * linked(v, order).length + linked(v, positions).length - 3 * share(v);
    const free = positions.filter((v) => !order.includes(v));
    const v = free.includes(root) ? root : free.reduce((a, b) => (promise(a) >= promise(b) ? a : b));
    const level = {
      position: v,
      takes: pattern.looks.map((look, code) =>
        network.each ? look.has.includes(pattern.labels[v]) : code === pattern.labels[v],
      ),
      degree: linked(v, positions).length,
      anchors: linked(v, order),
      earlier: order.map((u) => ({ position: u, type: types[v][u], twin: areTwins(u, v) })),
    };
    order.push(v);
    return level;
  });
}

/** The network's code for the arcs between each two positions; 0 is no link. */
function linkTypes(pattern, { outward, inward }) {
  const arcs = pattern.labels.map(() => pattern.labels.map(() => 0));
  for (const { source, target, label } of pattern.edges) {
    arcs[source][target] = label + 1;
    if (!pattern.directed) arcs[target][source] = label + 1;
  }
  return arcs.map((row, u) =>
    row.map((arc, v) =>
      outward.findIndex((out, type) => out === arc && inward[type] === arcs[v][u]),
    ),
  );
}
