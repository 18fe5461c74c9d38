// Selection, swarm's form of the fireflies' attraction. At a barrier, dim (high-energy) members are
// replaced by copies of bright (low-energy) members. This is population annealing, and it is what
// makes a large population worth its cores.

/** Both are indices of members. */
export interface Copy {
  original: number;
  replaced: number;
}

/**
 * A member's rank for selection. Members are compared only within a league, which is either all the
 * members in the same cycle of annealing, or BY_FOLD.
 */
export interface Brightness {
  league: number;
  /** Lower is brighter. */
  energy: number;
}

/** For a member that takes no part in this barrier's selection. */
export const UNRANKED: Brightness = { league: 0, energy: 0 };
/**
 * The league of members whose intervals outlast their cycles. They are compared by the energy of
 * their folds.
 */
export const BY_FOLD = -1;

/**
 * The share of a cycle's league that survives. It is rounded up, so of two members the brighter
 * survives.
 */
const KEPT_IN_A_CYCLE = 0.25;
/**
 * BY_FOLD keeps far more, because a fold is the work of many cycles, and a dim fold may yet lead
 * somewhere new.
 */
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
