// The one figure that stands for a result, as `--out FILE.svg` writes it.

import { unpackNative } from '../../../science/structure/native.js';
import type { FoldView } from '../views.js';
import { captionedFold } from './fold-svg.js';
import { type Figure, inGrid } from './markup.js';
import { mutantMap } from './mutant-map.js';
import { toScene } from './scene.js';
import { CHARTED_QUANTITIES, curveChart, densityChart } from './thermo-charts.js';

/** The curves if it has any, or else its mutants, or else its fold. */
export function mainFigure({ protein, result, native }: FoldView): Figure {
  const charts =
    'levels' in result
      ? [
          densityChart(result),
          ...CHARTED_QUANTITIES.map((name) => curveChart(result, name)),
        ].flatMap((one) => one ?? [])
      : [];
  if (charts.length > 0) return inGrid('How the chain melts', charts, 2);
  if ('mutants' in result && result.mutants?.length) {
    return mutantMap(result.sequence, result.mutants);
  }
  return captionedFold(
    toScene(protein, result.moves, unpackNative(native, protein.sequence.length)),
  );
}
