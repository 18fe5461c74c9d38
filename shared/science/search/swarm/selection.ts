// Attraction: at a barrier, dim members are replaced by copies of bright ones. This is population
// annealing, and it is what makes a large population worth its cores.

/** Both are indices of members. */
export interface Copy {
  original: number;
  replaced: number;
}

/** Members are compared only within a league: those in one cycle of annealing, or BY_FOLD. */
export interface Brightness {
  league: number;
  /** Lower is brighter. */
  energy: number;
}

export const UNRANKED: Brightness = { league: 0, energy: 0 };
/** Members whose intervals outlast their cycles, and who are compared by the folds they hold. */
export const BY_FOLD = -1;

/** Two members keep the brighter; many keep about a quarter. */
const KEPT_IN_A_CYCLE = 0.25;
/** A fold is the work of many cycles, and a dim one may yet lead somewhere new. */
const KEPT_BY_FOLD = 0.875;

/** `members` are in the order of their indices. */
export function chooseCopies(members: readonly Brightness[]): Copy[] {
  const leagues = new Map<number, number[]>();
  members.forEach(({ league }, index) => {
    if (!leagues.has(league)) leagues.set(league, []);
    leagues.get(league)?.push(index);
  });
  leagues.delete(UNRANKED.league);
  return [...leagues].flatMap(([league, indices]) => {
    const ranked = indices.sort((a, b) => members[a].energy - members[b].energy);
    const kept = Math.ceil(ranked.length * (league === BY_FOLD ? KEPT_BY_FOLD : KEPT_IN_A_CYCLE));
    return ranked.slice(kept).map((replaced, at) => ({ original: ranked[at % kept], replaced }));
  });
}
