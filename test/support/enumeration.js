// A plain enumerator. It takes the steps and symmetries of a lattice, and shares no other code.

/** Self-avoiding walks by bonds: OEIS A001411, A001412, A001336, A001334, A001666 and A001394. */
export const WALKS = {
  square: [4, 12, 36, 100, 284, 780, 2172, 5916, 16268, 44100, 120292, 324932, 881500, 2374444],
  cubic: [6, 30, 150, 726, 3534, 16926, 81390, 387966, 1853886, 8809878],
  fcc: [12, 132, 1404, 14700, 152532, 1573716, 16172148],
  triangular: [6, 30, 138, 618, 2730, 11946, 51882, 224130, 964134, 4133166],
  bcc: [8, 56, 392, 2648, 17960, 120056, 804824, 5351720],
  diamond: [4, 12, 36, 108, 324, 948, 2796, 8196, 24060, 70188, 205284, 597996, 1744548, 5073900],
};
export const ALL_LATTICES = Object.keys(WALKS);

/** The longest chain that has at most so many conformations. */
export const longestWith = (lattice, most) =>
  1 + WALKS[lattice].filter((walks) => walks <= most).length;

/** Calls `visit` with the directions and the energy of each conformation. */
export function forEachConformation({ lattice, model, kinds }, visit, hasOneFirstStep = false) {
  const side = 2 * kinds.length + 3;
  const steps = lattice.steps.map(([x, y, z]) => x + side * (y + side * z));
  const grid = new Int8Array(side ** 3).fill(-1);
  const directions = new Uint8Array(kinds.length - 1);
  const extend = (site, residue, energy) => {
    const first = lattice.name === 'diamond' ? 4 * (residue % 2) : 0;
    const end = lattice.name === 'diamond' ? first + 4 : steps.length;
    for (let d = first; d < end; d++) {
      const other = grid[site + steps[d]];
      if (other >= 0 && other < residue - 1) {
        energy += model.contacts[kinds[residue] * model.alphabet.length + kinds[other]];
      }
    }
    if (residue === kinds.length - 1) return visit(directions, energy);
    grid[site] = residue;
    for (let d = first; d < (hasOneFirstStep && residue === 0 ? 1 : end); d++) {
      directions[residue] = d;
      if (grid[site + steps[d]] < 0) extend(site + steps[d], residue + 1, energy);
    }
    grid[site] = -1;
  };
  extend((side ** 3 - 1) / 2, 0, 0);
}

/** Whether no rotation or reflection of a conformation has directions that come before its own. */
export function isFirstImage({ symmetries }, directions) {
  return symmetries.every((turned) => {
    const bond = directions.findIndex((direction) => turned[direction] !== direction);
    return bond < 0 || turned[directions[bond]] > directions[bond];
  });
}

/** The energy of each conformation, with rotations and reflections counted once, lowest first. */
export function distinctEnergies(protein) {
  const energies = [];
  forEachConformation(
    protein,
    (directions, energy) => {
      if (isFirstImage(protein.lattice, directions)) energies.push(energy);
    },
    'one first step',
  );
  return energies.sort((a, b) => a - b);
}
