// A result's fold as a picture, for a notebook.

import { parseFold } from '../shared/plumbing/formats/read-fold.js';
import { captionedFold } from '../shared/plumbing/page/figures/fold-svg.js';
import { toSvgFile } from '../shared/plumbing/page/figures/markup.js';
import { toScene } from '../shared/plumbing/page/figures/scene.js';
import { choicesOf } from './arguments.js';
import { scoreFold } from './scoring.js';

/** In pixels. */
const LARGEST_SIDE = 520;

/** `json` is a result of any kind. Returns the text of an SVG file. */
export function pictureOf(json: string): string {
  const { protein, result } = scoreFold(parseFold(json), undefined, choicesOf({}, []));
  return toSvgFile(captionedFold(toScene(protein, result.moves)), LARGEST_SIDE);
}
