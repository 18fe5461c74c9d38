// Weights from transition counts (Lee & Wang 2001). The proposals obey detailed balance, so for two
// levels a and b, g(a) × rate(a → b) = g(b) × rate(b → a). That holds whatever the weights were, so
// the rates can be gathered while the weights still change.

/** Proposals are counted up to so many levels away, as in the kernel. */
export const REACH = 4;
/** The samples of a level, then its proposals from REACH levels below to REACH above. */
export const TRANSITION_FIELDS = 2 * REACH + 2;
export type Transitions = ReadonlyMap<number, readonly number[]>;

/**
 * The weight of the guess, as a number of proposals. It is so small that it matters only between
 * neighbouring levels with no proposals.
 */
const TRUST_IN_GUESS = 0.01;

export function withTransitions(before: Transitions, more: readonly Transitions[]): Transitions {
  const sums = new Map(before);
  for (const [level, row] of more.flatMap((own) => [...own])) {
    const sum = sums.get(level);
    sums.set(
      level,
      row.map((value, field) => value + (sum?.[field] ?? 0)),
    );
  }
  return sums;
}

/**
 * Solves a banded linear system by elimination. Row i has coefficients only within REACH of column
 * i, and its right side comes last.
 */
function solveBanded(equations: readonly Float64Array[]): number[] {
  const size = equations.length;
  const endOf = (at: number): number => Math.min(size, at + REACH + 1);
  equations.forEach((pivot, at) => {
    for (const equation of equations.slice(at + 1, endOf(at))) {
      const factor = equation[at] / pivot[at];
      for (let column = at; column < endOf(at); column++) {
        equation[column] -= factor * pivot[column];
      }
      equation[size] -= factor * pivot[size];
    }
  });
  const solution = new Array<number>(size).fill(0);
  for (let at = size - 1; at >= 0; at--) {
    let rest = equations[at][size];
    for (let column = at + 1; column < endOf(at); column++) {
      rest -= equations[at][column] * solution[column];
    }
    solution[at] = rest / equations[at][at];
  }
  return solution;
}

/**
 * Fits ln g of the `known` levels to the transitions by least squares, up to a constant. The other
 * levels keep their `guess`. For distances between levels, level 0 lies at `placeOfGround`.
 */
export function weightsFrom(
  transitions: Transitions,
  known: readonly number[],
  guess: readonly number[],
  placeOfGround: number,
): number[] {
  const equations = known.map(() => new Float64Array(known.length + 1));
  const link = (low: number, high: number, rise: number, trust: number): void => {
    for (const [own, other, sign] of [
      [low, high, -1],
      [high, low, 1],
    ]) {
      equations[own][own] += trust;
      equations[own][other] -= trust;
      equations[own][known.length] += sign * trust * rise;
    }
  };
  equations[0][0] = 1;
  known.forEach((level, low) => {
    if (low > 0) link(low - 1, low, guess[level] - guess[known[low - 1]], TRUST_IN_GUESS);
    const place = Math.max(level, placeOfGround);
    for (let high = low + 1; known[high] <= place + REACH; high++) {
      const [lower, upper] = [transitions.get(level), transitions.get(known[high])];
      if (!lower || !upper) continue;
      const distance = known[high] - place;
      const [up, down] = [lower[1 + REACH + distance], upper[1 + REACH - distance]];
      if (up > 0 && down > 0) {
        link(low, high, Math.log(up / lower[0] / (down / upper[0])), 1 / (1 / up + 1 / down));
      }
    }
  });
  const weights = [...guess];
  solveBanded(equations).forEach((weight, at) => (weights[known[at]] = weight));
  return weights;
}
