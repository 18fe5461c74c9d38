// Proves how many pairs of neighbours m sites of a lattice can have, for every m up to a limit.
// docs/proofs.md gives the argument: some best set is "closed", which means that it holds each of its
// sites' mirror images that are nearer to a fixed centre. Closed sets are few, so all are visited.

/** On no mirror plane. The fractions are binary, so that squared distances are exact. */
const CENTRE = [5 / 32, 3 / 32, 1 / 64];
/** The lattices repeat after this many units along each axis. */
const PERIOD = 4;
// prettier-ignore
const NORMALS = [
  [1, 0, 0], [0, 1, 0], [0, 0, 1],
  [1, 1, 0], [1, -1, 0], [1, 0, 1], [1, 0, -1], [0, 1, 1], [0, 1, -1],
];

const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const moved = (point, step, times = 1) => point.map((value, axis) => value + times * step[axis]);
const inCell = (point) => point.map((value) => ((value % PERIOD) + PERIOD) % PERIOD);
const remoteness = (point) => dot(moved(point, CENTRE, -1), moved(point, CENTRE, -1));

/** The sites of one period, each with its kind: 1 on the second sublattice of a bipartite lattice. */
function cellOf({ steps, neighbours, isBipartite }) {
  const stepsFrom = (kind) =>
    steps.length > neighbours ? steps.slice(kind * neighbours, (kind + 1) * neighbours) : steps;
  const sites = new Map([['0,0,0', { point: [0, 0, 0], kind: 0 }]]);
  for (const { point, kind } of sites.values()) {
    for (const next of stepsFrom(kind).map((step) => inCell(moved(point, step)))) {
      if (!sites.has(`${next}`)) {
        sites.set(`${next}`, { point: next, kind: isBipartite ? 1 - kind : 0 });
      }
    }
  }
  const kindAt = (point) => sites.get(`${inCell(point)}`)?.kind;
  /** Whether the plane halfway from a site to `times` normals on maps each sublattice onto itself. */
  const isMirror = (site, normal, times) => {
    const offset = dot(site, normal) + (times * dot(normal, normal)) / 2;
    return [...sites.values()].every(({ point, kind }) => {
      const image = moved(point, normal, (2 * (offset - dot(point, normal))) / dot(normal, normal));
      return kindAt(image) === kind;
    });
  };
  const known = new Map();
  const hasMirror = (site, normal, times) => {
    const key = `${inCell(site)} ${normal} ${times % (2 * PERIOD)}`;
    if (!known.has(key)) known.set(key, isMirror(site, normal, times));
    return known.get(key);
  };
  return { steps: stepsFrom(0), hasMirror };
}

/** A site's images under the mirrors that come near enough to matter, parted by their side. */
function imagesOf(cell, site) {
  const reach = Math.ceil(2 * Math.sqrt(remoteness(site))) + 2 * PERIOD;
  const [nearer, nextFarther] = [[], []];
  for (const normal of NORMALS) {
    const images = Array.from({ length: 2 * reach + 1 }, (_, at) => at - reach)
      .filter((times) => times !== 0 && cell.hasMirror(site, normal, times))
      .map((times) => moved(site, normal, times))
      .sort((a, b) => remoteness(a) - remoteness(b));
    const split = images.findIndex((image) => remoteness(image) > remoteness(site));
    if (split > 0) nearer.push(images[split - 1]);
    if (split >= 0) nextFarther.push(images[split]);
  }
  return { nearer, nextFarther };
}

/** The sites of the first sublattice that a closed set of up to `largest` can hold, nearest first. */
function candidatesOf(cell, largest) {
  const candidates = new Map();
  const queue = [[0, 0, 0]];
  const met = new Set();
  while (queue.length > 0) {
    const point = queue.sort((a, b) => remoteness(b) - remoteness(a)).pop();
    const { nearer, nextFarther } = imagesOf(cell, point);
    const needed = nearer.map((image) => candidates.get(`${image}`));
    if (needed.includes(undefined)) continue;
    const closure = new Set([`${point}`, ...needed.flatMap((site) => [...site.closure])]);
    if (closure.size > largest) continue;
    const site = { index: candidates.size, point, closure, needs: needed.length, neededBy: [] };
    for (const other of needed) other.neededBy.push(site.index);
    candidates.set(`${point}`, site);
    for (const image of nextFarther) {
      if (!met.has(`${image}`) && met.add(`${image}`)) queue.push(image);
    }
  }
  return [...candidates.values()];
}

/**
 * Visits each closed set once. `enter` adds a site. `isHopeless(size, reach)` may cut off the sets that
 * grow from the present one, none of which has more than `reach` sites. Sets that pass over a site for
 * which `isFree` holds are skipped too.
 */
function forEachClosedSet(candidates, largest, { enter, leave, isFree, isHopeless }) {
  const missing = Int32Array.from(candidates, ({ needs }) => needs);
  const neededBy = candidates.map((site) => Int32Array.from(site.neededBy));
  const addable = new Int32Array(candidates.length);
  // A site that is passed over rules out all that need it. They are stacked, to be let in again.
  const [isRuledOut, ruledOut] = [new Uint8Array(candidates.length), []];
  const ruleOut = (site) => {
    if (isRuledOut[site]) return;
    isRuledOut[site] = ruledOut.push(site) > 0;
    for (let k = 0; k < neededBy[site].length; k++) ruleOut(neededBy[site][k]);
  };
  const withSite = (at, to, size) => {
    const site = addable[at];
    const dependants = neededBy[site];
    enter(site, size + 1);
    for (let k = 0; k < dependants.length; k++) {
      if (--missing[dependants[k]] === 0) addable[to++] = dependants[k];
    }
    if (size + 1 < largest) extend(at + 1, to, size + 1);
    for (let k = 0; k < dependants.length; k++) missing[dependants[k]]++;
    leave(site);
  };
  function extend(from, to, size) {
    for (let at = from; at < to; at++) {
      if (!isFree(addable[at])) continue;
      const [first, free] = [addable[from], addable[at]];
      addable[at] = first;
      addable[from] = free;
      withSite(from, to, size);
      addable[from] = first;
      addable[at] = free;
      return;
    }
    const ruledOutBefore = ruledOut.length;
    for (let at = from; at < to; at++) {
      if (isHopeless(size, Math.min(largest, candidates.length - ruledOut.length))) break;
      withSite(at, to, size);
      ruleOut(addable[at]);
    }
    while (ruledOut.length > ruledOutBefore) isRuledOut[ruledOut.pop()] = 0;
  }
  withSite(0, 1, 0);
}

/** Numbers the candidates and their neighbours, and lists each candidate's neighbours by number. */
function neighboursOf(cell, candidates) {
  const points = candidates.map(({ point }) => point);
  const numbers = new Map(points.map((point, number) => [`${point}`, number]));
  const numberOf = (point) => {
    if (!numbers.has(`${point}`)) numbers.set(`${point}`, points.push(point) - 1);
    return numbers.get(`${point}`);
  };
  const around = candidates.map(({ point }) =>
    Int32Array.from(cell.steps, (step) => numberOf(moved(point, step))),
  );
  return { points, around };
}

/** On FCC, the neighbours that are nearer to the centre are mirror images, so a closed set has them. */
function proveWithOneKind(cell, largest) {
  const candidates = candidatesOf(cell, largest);
  const { points, around } = neighboursOf(cell, candidates);
  const gains = around.map((own, site) => own.filter((other) => other < site).length);
  const mostGain = cell.steps.length / 2;
  const most = new Int32Array(largest + 1).fill(-1);
  const witnesses = [[]];
  const chosen = new Int32Array(largest);
  const pairs = new Int32Array(largest + 1);
  forEachClosedSet(candidates, largest, {
    enter(site, size) {
      chosen[size - 1] = site;
      pairs[size] = pairs[size - 1] + gains[site];
      if (pairs[size] > most[size]) {
        most[size] = pairs[size];
        witnesses[size] = Array.from(chosen.subarray(0, size), (one) => points[one]);
      }
    },
    leave() {},
    // The next site is not free, so it gains less than the most.
    isHopeless: (size, reach) => pairs[size] + mostGain * (reach - size) - 1 <= most[reach],
    // Such a site opens no new line, so taking it never harms.
    isFree: (site) => gains[site] === mostGain,
  });
  return witnesses;
}

/** The smaller sublattice is closed, and the best partners are the sites that touch it most. */
function proveWithTwoKinds(cell, largest) {
  const half = Math.floor(largest / 2);
  const candidates = candidatesOf(cell, half);
  const { points, around } = neighboursOf(cell, candidates);
  const touches = new Int32Array(points.length);
  // By d, how many sites touch the set at least d times.
  const atLeast = new Int32Array(cell.steps.length + 1);
  const most = new Int32Array(largest + 1);
  const witnesses = [[], [points[0]]];
  const chosen = new Int32Array(half);
  const witnessWith = (size, partners) => [
    ...Array.from(chosen.subarray(0, size), (one) => points[one]),
    ...[...points.keys()]
      .slice(candidates.length)
      .sort((a, b) => touches[b] - touches[a])
      .slice(0, partners)
      .map((one) => points[one]),
  ];
  forEachClosedSet(candidates, half, {
    enter(site, size) {
      chosen[size - 1] = site;
      const own = around[site];
      for (let k = 0; k < own.length; k++) atLeast[++touches[own[k]]]++;
      let [pairs, degree] = [0, own.length];
      for (let d = 1; d <= own.length; d++) pairs += Math.min(size, atLeast[d]);
      for (let partners = size; size + partners <= largest; partners++, pairs += degree) {
        if (pairs > most[size + partners]) {
          most[size + partners] = pairs;
          witnesses[size + partners] = witnessWith(size, partners);
        }
        while (degree > 0 && atLeast[degree] <= partners) degree--;
      }
    },
    leave(site) {
      const own = around[site];
      for (let k = 0; k < own.length; k++) atLeast[touches[own[k]]--]--;
    },
    isFree: () => false,
    isHopeless: () => false,
  });
  return witnesses;
}

/** By number of sites, a set that has the most pairs. For FCC, BCC and diamond. */
export function densestSets(lattice, largest) {
  return (lattice.isBipartite ? proveWithTwoKinds : proveWithOneKind)(cellOf(lattice), largest);
}

export function pairsIn({ bondLength }, points) {
  const isPair = (a, b) => Math.abs(Math.hypot(...moved(a, b, -1)) - bondLength) < 1e-9;
  return points.reduce(
    (sum, point, at) => sum + points.slice(0, at).filter((other) => isPair(point, other)).length,
    0,
  );
}
