// Finds a self-avoiding walk near to a row of points that lie fixed in the lattice. Without
// self-avoidance, the nearest walk would be a shortest path. A beam search over partial walks comes
// close to that.

import { firstDirection, type Lattice } from '../lattices/lattice.js';
import type { Conformation } from '../model/conformation.js';

/**
 * A site is x + y·SPAN + z·SPAN², wrapped to 32 bits. If two far sites get the same number, a walk
 * only loses a choice.
 */
const SPAN = 1021;
const VISITS = 1 << 15;
/** At most this share of the beam's walks may end on one site, so that the beam stays varied. */
const SHARE_OF_A_SITE = 0.2;

export class WalkFinder {
  private readonly steps: Int32Array;
  private readonly perSite: number;
  // A partial walk is a node, numbered residue × width + its rank in the beam.
  private readonly parents: Int32Array;
  private readonly sites: Int32Array;
  private readonly directions: Uint8Array;
  private readonly points: Int16Array;
  private readonly costs: Float64Array;
  /**
   * By a site's hash: `visitBase` plus the first residue that any partial walk had there. Each
   * `find` raises `visitBase`, which voids the old entries without clearing them.
   */
  private readonly firstVisits = new Float64Array(VISITS);
  private visitBase = 0;

  /** `weights` say how much each residue's distance counts. */
  constructor(
    private readonly lattice: Lattice,
    private readonly weights: readonly number[],
    private readonly width: number,
  ) {
    const nodes = weights.length * width;
    this.steps = Int32Array.from(lattice.steps.flat());
    this.perSite = Math.ceil(width * SHARE_OF_A_SITE);
    this.parents = new Int32Array(nodes);
    this.sites = new Int32Array(nodes);
    this.directions = new Uint8Array(nodes);
    this.points = new Int16Array(3 * nodes);
    this.costs = new Float64Array(nodes);
  }

  /** Undefined if every partial walk runs into a dead end. */
  find(targets: Float64Array): { conformation: Conformation; sites: Float64Array } | undefined {
    const { weights, width, parents, directions, points } = this;
    this.visitBase += weights.length;
    let count = this.begin(targets);
    for (let residue = 1; residue < weights.length && count > 0; residue++) {
      count = this.extend(targets, residue, count);
    }
    if (count === 0) return undefined;
    const conformation = new Uint8Array(weights.length - 1);
    const sites = new Float64Array(targets.length);
    for (
      let residue = weights.length - 1, node = residue * width;
      residue >= 0;
      residue--, node = parents[node]
    ) {
      if (residue > 0) conformation[residue - 1] = directions[node];
      for (let axis = 0; axis < 3; axis++) sites[3 * residue + axis] = points[3 * node + axis];
    }
    return { conformation, sites };
  }

  /** Walks to the site nearest the first point, and fills the beam from there and its neighbours. */
  private begin(targets: Float64Array): number {
    const { steps } = this.lattice;
    const costOf = (site: readonly number[]): number =>
      (site[0] - targets[0]) ** 2 + (site[1] - targets[1]) ** 2 + (site[2] - targets[2]) ** 2;
    let around = [[0, 0, 0]];
    for (let nearest: number[] | undefined; nearest !== around[0];) {
      const [x, y, z] = (nearest = around[0]);
      around = [nearest, ...steps.map((step) => [x + step[0], y + step[1], z + step[2]])].sort(
        (a, b) => costOf(a) - costOf(b),
      );
    }
    return around.reduce(
      (count, [x, y, z]) => this.insert(0, count, costOf([x, y, z]), 0, 0, x, y, z),
      0,
    );
  }

  /** Returns how many partial walks reach this residue. */
  private extend(targets: Float64Array, residue: number, before: number): number {
    const { steps, points, costs, width } = this;
    const weight = this.weights[residue];
    const first = residue * width;
    const firstStep = 3 * firstDirection(this.lattice, residue - 1);
    const endOfSteps = firstStep + 3 * this.lattice.neighbours;
    const [towardsX, towardsY, towardsZ] = [
      targets[3 * residue],
      targets[3 * residue + 1],
      targets[3 * residue + 2],
    ];
    for (let node = first - width; node < first - width + before; node++) {
      const hash = this.sites[node] & (VISITS - 1);
      if (this.firstVisits[hash] < this.visitBase) {
        this.firstVisits[hash] = this.visitBase + residue - 1;
      }
    }
    let count = 0;
    for (let parent = first - width; parent < first - width + before; parent++) {
      for (let at = firstStep; at < endOfSteps; at += 3) {
        const x = points[3 * parent] + steps[at];
        const y = points[3 * parent + 1] + steps[at + 1];
        const z = points[3 * parent + 2] + steps[at + 2];
        const cost =
          costs[parent] +
          weight *
            ((x - towardsX) * (x - towardsX) +
              (y - towardsY) * (y - towardsY) +
              (z - towardsZ) * (z - towardsZ));
        if (count === width && cost >= costs[first + width - 1]) continue;
        if (this.isFree(siteAt(x, y, z), parent)) {
          count = this.insert(first, count, cost, parent, at / 3, x, y, z);
        }
      }
    }
    return count;
  }

  private isFree(site: number, walk: number): boolean {
    const visit = this.firstVisits[site & (VISITS - 1)] - this.visitBase;
    if (visit < 0) return true;
    for (let node = walk; node >= visit * this.width; node = this.parents[node]) {
      if (this.sites[node] === site) return false;
      if (node < this.width) break;
    }
    return true;
  }

  /**
   * Inserts a partial walk into the beam that starts at node `first`, if it is cheap enough. The
   * beam stays in order of cost. Returns the beam's new length.
   */
  private insert(
    first: number,
    count: number,
    cost: number,
    parent: number,
    direction: number,
    x: number,
    y: number,
    z: number,
  ): number {
    const { parents, sites, directions, points, costs } = this;
    const site = siteAt(x, y, z);
    let freed = first + Math.min(count, this.width - 1);
    for (let node = first, rivals = 0; node < first + count; node++) {
      if (sites[node] === site && ++rivals === this.perSite) freed = node;
    }
    const grows = freed === first + count;
    if (!grows && cost >= costs[freed]) return count;
    for (; freed > first && costs[freed - 1] > cost; freed--) {
      costs[freed] = costs[freed - 1];
      parents[freed] = parents[freed - 1];
      sites[freed] = sites[freed - 1];
      directions[freed] = directions[freed - 1];
      for (let at = 3 * freed; at < 3 * freed + 3; at++) points[at] = points[at - 3];
    }
    costs[freed] = cost;
    parents[freed] = parent;
    sites[freed] = site;
    directions[freed] = direction;
    points[3 * freed] = x;
    points[3 * freed + 1] = y;
    points[3 * freed + 2] = z;
    return count + Number(grows);
  }
}

function siteAt(x: number, y: number, z: number): number {
  return (x + SPAN * (y + SPAN * z)) | 0;
}
