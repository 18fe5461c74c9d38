// Reads the records of a long text piece by piece, so that its size does not matter. The pieces go
// through the same reader as a whole file.

import { InputError } from '../../errors.js';
import { isFlatFile } from './records/fasta.js';
import type { Warn } from './records/record.js';
import { parseSequences, type ReadingOptions, type SequenceRecord } from './sequences.js';
import { isMmcif } from './structures/mmcif.js';
import { isPdb } from './structures/pdb.js';

/** A table's columns are told from its first lines, so those are put before every later piece. */
const SAMPLE_LINES = 64;
const MOST_WARNINGS = 20;

/** What the text must be cut before, given its start. Undefined if it can only be read whole. */
export function recordMark(start: string, { format }: ReadingOptions): string | undefined {
  const firstLine = /^\s*(?:[#;].*\n\s*)*(.*)/.exec(start)?.[1].trim() ?? '';
  if (format === 'fasta' || format === 'pir' || (!format && firstLine.startsWith('>'))) {
    return '\n>';
  }
  if (format) return format === 'lines' || format === 'table' ? '\n' : undefined;
  const isOneJson = /^[[{]/.test(firstLine) && !/^\{.*\}$/.test(firstLine);
  return isOneJson || isFlatFile(start) || isPdb(start) || isMmcif(start) ? undefined : '\n';
}

export function countOf(mark: string, text: string | Buffer): number {
  let count = 0;
  for (let at = text.indexOf(mark); at >= 0; at = text.indexOf(mark, at + 1)) count++;
  return count;
}

export class PieceReader {
  private sample = '';
  private sampleRecords = 0;
  private recordsBefore = 0;
  private linesBefore = 0;
  private readonly warnings = new Set<string>();

  constructor(
    private readonly mark: string,
    private readonly options: ReadingOptions,
  ) {}

  /** A piece is whole records, and ends with a line break. */
  read(piece: string): SequenceRecord[] {
    const isFirst = this.linesBefore === 0;
    let hasComplaint = false;
    let records: SequenceRecord[] = [];
    try {
      records = this.parse(piece, (warning) => (hasComplaint ||= this.isNew(warning)));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      hasComplaint = true;
    }
    if (hasComplaint) records = this.parseWithLineNumbers(piece);
    if (isFirst && this.mark === '\n') this.takeSample(piece);
    this.recordsBefore += records.length;
    this.linesBefore += countOf('\n', piece);
    return records;
  }

  private isNew(warning: string): boolean {
    return this.warnings.size < MOST_WARNINGS && !this.warnings.has(warning);
  }

  private parse(piece: string, warn: Warn): SequenceRecord[] {
    const { options, sample, sampleRecords, recordsBefore } = this;
    const firstIndex = recordsBefore - sampleRecords;
    if (!/^[ \t]*[^\s#;]/m.test(piece) && recordsBefore > 0) return [];
    return parseSequences(sample + piece, { ...options, warn, firstIndex }).slice(sampleRecords);
  }

  /** Blank lines in place of the earlier pieces make a message name the right line. */
  private parseWithLineNumbers(piece: string): SequenceRecord[] {
    const padding = '\n'.repeat(this.linesBefore - countOf('\n', this.sample));
    return this.parse(padding + piece, (warning) => {
      if (this.isNew(warning)) this.options.warn?.(warning);
      this.warnings.add(warning);
    });
  }

  private takeSample(piece: string): void {
    const lines = piece.split('\n');
    const isContent = (line: string): boolean => /^\s*[^\s#;]/.test(line);
    let [count, quotes] = [0, 0];
    const end = lines.findIndex((line) => {
      // A quoted cell may go on over several lines.
      const isEnd = quotes % 2 === 0 && isContent(line) && ++count > SAMPLE_LINES;
      quotes += countOf('"', line);
      return isEnd;
    });
    this.sample = end < 0 ? piece : `${lines.slice(0, end).join('\n')}\n`;
    this.sampleRecords = parseSequences(this.sample, { ...this.options, warn: undefined }).length;
  }
}
