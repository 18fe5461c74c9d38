// How densely sites can be packed. docs/proofs.md gives the arguments.

export interface Packing {
  /** An upper bound on the pairs of neighbours in any set of `sites` sites. */
  mostPairs: (sites: number) => number;
  /** The paper or proof that the bound comes from. */
  source(sites: number): string;
  /** Bounds for a core that is sliced into layers. Absent where they are too loose to be of use. */
  layers?: {
    /** The most pairs within a layer of so many sites, and between two layers that touch. */
    within: (sites: number) => number;
    between: (below: number, above: number) => number;
  };
}

/** Harary & Harborth 1976. */
export function mostPairsOnSquare(sites: number): number {
  return 2 * sites - Math.ceil(2 * Math.sqrt(sites));
}

/** Alonso & Cerf 1996: a box whose sides differ by at most one, and a square patch on its largest face. */
export function mostPairsOnCubic(sites: number): number {
  const sides = [0, 0, 0];
  const volume = (grown: number): number =>
    sides.reduce((product, side, axis) => product * (side + Number(axis === grown)), 1);
  for (let axis = 0; volume(axis) <= sites; axis = (axis + 1) % 3) sides[axis]++;
  const [a, b, c] = sides;
  return sites === 0
    ? 0
    : 3 * sites - (a * b + b * c + c * a) - Math.ceil(2 * Math.sqrt(sites - a * b * c));
}

/** The bonds between two square layers that are staggered form a square lattice of their own. */
export function betweenStaggeredLayers(below: number, above: number): number {
  return Math.min(4 * below, 4 * above, mostPairsOnSquare(below + above));
}
