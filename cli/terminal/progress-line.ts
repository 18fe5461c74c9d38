// The line on stderr that shows how far some work is.

import { formatSeconds } from '../../shared/text.js';
import { isInteractive, showLiveLine, tell } from './output.js';

/** Plain lines come further apart as a run goes on, so that days of them stay readable. */
const PLAIN_GAP = { leastSeconds: 1, mostSeconds: 300, ofElapsed: 0.2 };
const BAR = { width: 20, everySeconds: 0.1 };

/** A live line on a terminal, and plain lines otherwise. A note is told once. */
export function lineShower(): (
  line: string,
  seconds: number,
  note: string,
  isNews?: boolean,
) => void {
  let lastNote = '';
  let nextLineAt = PLAIN_GAP.leastSeconds;
  return (line, seconds, note, isNews = false) => {
    if (note && note !== lastNote) tell(note);
    lastNote = note;
    if (isInteractive) return showLiveLine(line);
    if (seconds < nextLineAt && !isNews) return;
    tell(line);
    const gap = Math.max(PLAIN_GAP.leastSeconds, PLAIN_GAP.ofElapsed * seconds);
    nextLineAt = seconds + Math.min(PLAIN_GAP.mostSeconds, gap);
  };
}

/** A bar for work whose share done is known, or else only the words. Short work shows nothing. */
export function shareShower(): (words: string, share?: number) => void {
  const show = lineShower();
  let startedAt: number | undefined;
  let shownAt = 0;
  return (words, given) => {
    const seconds = (performance.now() - (startedAt ??= performance.now())) / 1000;
    if (seconds < shownAt + BAR.everySeconds) return;
    shownAt = seconds;
    const share = Math.min(1, given ?? 0);
    const bar = '█'.repeat(Math.round(share * BAR.width)).padEnd(BAR.width, '░');
    const left = formatSeconds((seconds * (1 - share)) / share);
    const line =
      share > 0
        ? `${bar} ${Math.floor(100 * share)}%, ${left} left: ${words}`
        : `${formatSeconds(seconds)}: ${words}`;
    show(line, seconds, '');
  };
}
