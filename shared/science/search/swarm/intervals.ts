// T, the steps of each member between barriers. It starts small, so that an easy sequence ends early,
// and grows until the barrier's cost, which is in proportion to the population, no longer shows.

/** For a few members T grows from about half a millisecond of work to about 40. */
const FEW = { first: 40_000, firstPerResidue: 400, growth: 0.4, longest: 3_000_000 };
/** From this many members on, selection gains from having many barriers in each anneal. */
const MANY_MEMBERS = 4;
const SELECTING = { first: 15_000, firstPerResidue: 100, factor: 1.03 };
/** Without guests or growth nothing is selected, so early barriers are worth nothing, and T may grow fast. */
const UNSELECTING_FACTOR = 1.1;

/** The coordinator's work on one member, in a member's steps, times the ratio of work to waiting. */
const LONGEST_PER_MEMBER = { steps: 40_000, stepsPerResidue: 240 };
const LONGEST_STEPS = 1e9;
/** Only long intervals can hold a very wide beam, so with growth T goes on rising in a long run. */
const GROWING = { from: 300, perInterval: 20_000, longest: 30_000_000 };

interface Job {
  residues: number;
  population: number;
  hasGuests: boolean;
  hasGrowth: boolean;
}

function grown(first: number, factor: number, interval: number, longest: number): number {
  let steps = first;
  for (let k = 0; k < interval && steps < longest; k++) steps *= factor;
  return Math.min(longest, steps);
}

function usualSteps(interval: number, { residues, population, hasGuests, hasGrowth }: Job): number {
  const perMember = LONGEST_PER_MEMBER.steps + LONGEST_PER_MEMBER.stepsPerResidue * residues;
  const longest = Math.min(LONGEST_STEPS, Math.max(FEW.longest, population * perMember));
  if (population >= MANY_MEMBERS && (hasGuests || hasGrowth)) {
    const first = Math.max(SELECTING.first, SELECTING.firstPerResidue * residues);
    return Math.round(grown(first, SELECTING.factor, interval, longest));
  }
  const first = Math.max(FEW.first, FEW.firstPerResidue * residues);
  const steady = Math.min(FEW.longest, first * (1 + FEW.growth * interval));
  const isLarge = longest > FEW.longest;
  return Math.round(
    Math.max(steady, isLarge ? grown(first, UNSELECTING_FACTOR, interval, longest) : 0),
  );
}

export function stepsOfInterval(interval: number, job: Job): number {
  const late = Math.min(GROWING.longest, GROWING.perInterval * (interval - GROWING.from));
  return Math.max(usualSteps(interval, job), job.hasGrowth ? late : 0);
}
