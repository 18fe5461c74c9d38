// The length of an interval: the steps that each member takes between two barriers. It starts
// small, so that an easy sequence ends early. It then grows until the cost of a barrier, which is
// in proportion to the population, is negligible.

/** For a few members an interval grows from about half a millisecond of work to about 40. */
const FEW_MEMBERS = { first: 40_000, firstPerResidue: 400, growth: 0.4, longest: 3_000_000 };
/** From this many members on, selection gains from having many barriers in each anneal. */
const MANY_MEMBERS = 4;
/**
 * With many members and with guests or growth, it starts lower and grows by `factor` each interval.
 */
const SELECTING = { first: 15_000, firstPerResidue: 100, factor: 1.03 };
/** Without guests or growth nothing is selected, so early barriers are worth nothing, and intervals may grow fast. */
const UNSELECTING_FACTOR = 1.1;

/**
 * The longest interval, for each member of the population. It is the coordinator's work on one member,
 * counted in steps, times the wanted ratio of work to waiting.
 */
const LONGEST_PER_MEMBER = { steps: 40_000, stepsPerResidue: 240 };
const LONGEST_STEPS = 1e9;
/** Only long intervals can hold a very wide beam, so with growth they go on lengthening in a long run. */
const WITH_GROWTH = { from: 300, perInterval: 20_000, longest: 30_000_000 };

interface Job {
  residues: number;
  population: number;
  hasGuests: boolean;
  hasGrowth: boolean;
}

function geometricSteps(first: number, factor: number, interval: number, longest: number): number {
  let steps = first;
  for (let k = 0; k < interval && steps < longest; k++) steps *= factor;
  return Math.min(longest, steps);
}

function usualSteps(interval: number, { residues, population, hasGuests, hasGrowth }: Job): number {
  const perMember = LONGEST_PER_MEMBER.steps + LONGEST_PER_MEMBER.stepsPerResidue * residues;
  const longest = Math.min(LONGEST_STEPS, Math.max(FEW_MEMBERS.longest, population * perMember));
  if (population >= MANY_MEMBERS && (hasGuests || hasGrowth)) {
    const first = Math.max(SELECTING.first, SELECTING.firstPerResidue * residues);
    return Math.round(geometricSteps(first, SELECTING.factor, interval, longest));
  }
  const first = Math.max(FEW_MEMBERS.first, FEW_MEMBERS.firstPerResidue * residues);
  const steady = Math.min(FEW_MEMBERS.longest, first * (1 + FEW_MEMBERS.growth * interval));
  const isLarge = longest > FEW_MEMBERS.longest;
  return Math.round(
    Math.max(steady, isLarge ? geometricSteps(first, UNSELECTING_FACTOR, interval, longest) : 0),
  );
}

export function stepsOfInterval(interval: number, job: Job): number {
  const late = Math.min(
    WITH_GROWTH.longest,
    WITH_GROWTH.perInterval * (interval - WITH_GROWTH.from),
  );
  return Math.max(usualSteps(interval, job), job.hasGrowth ? late : 0);
}
