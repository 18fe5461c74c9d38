// A result's fold as a picture, for a notebook.

import { parseFold } from '../shared/plumbing/formats/read-fold.js';
import { foldSvg } from '../shared/plumbing/page/figures/fold-svg.js';
import { toScene } from '../shared/plumbing/page/figures/scene.js';
import { choicesOf } from './arguments.js';
import { scoreFold } from './scoring.js';

/** `json` is a result of any kind. Returns the text of an SVG file. */
export function pictureOf(json: string): string {
  const { protein, result } = scoreFold(parseFold(json), undefined, choicesOf({}, []));
  return foldSvg(toScene(protein, result.moves));
}
