// Writes results into --out as they come.

import { createReadStream, existsSync } from 'node:fs';
import { appendFile } from 'node:fs/promises';
import path from 'node:path';
import { createInterface } from 'node:readline';
import { inBatches } from '../../shared/batches.js';
import {
  removeFile,
  writeAtomically,
  writeFailure,
  writingTo,
} from '../../shared/plumbing/files/write-file.js';
import { type FileKind, RECORD_FILES } from '../../shared/plumbing/formats/file-kinds.js';
import { SUMMARY_HEADING, summaryRow } from '../../shared/plumbing/formats/summary.js';
import { renderPage } from '../../shared/plumbing/page/document.js';
import type { BatchView, FoldView } from '../../shared/plumbing/page/views.js';
import { listOf, printableJson, shorten } from '../../shared/text.js';
import { foldersFor, writeRecordFiles, writeResultFiles } from './result-files.js';

const SUMMARY = 'summary.csv';
const INDEX = 'index.html';
const LINES = 'results.jsonl';
export const SUMMARY_FILES = [SUMMARY, INDEX];
const RECORDS_AT_ONCE = 8;
const LONGEST_LISTED_SEQUENCE = 60;

/** The files that all the records of a run share. */
export function sharedFiles(kinds: readonly FileKind[], isBatch: boolean): string[] {
  return [...(isBatch ? SUMMARY_FILES : []), ...(kinds.includes('jsonl') ? [LINES] : [])];
}

/** Where results go as they come. */
export interface ResultSink {
  /** Each view comes with its record's place in the run, from 0. */
  write(views: readonly [number, FoldView][]): Promise<void> | void;
  /** Returns what was written, for the user; undefined if nothing was. */
  finish(): Promise<string | undefined> | string | undefined;
}

export class ResultWriter implements ResultSink {
  /** By record; none if the records have no files of their own, or there is only one. */
  readonly folders: readonly string[];
  /** Of `sharedFiles`, those to write. */
  shared: readonly string[];
  readonly isBatch: boolean;
  readonly hasRecordFiles: boolean;
  private hasWritten = false;

  constructor(
    readonly directory: string,
    names: readonly string[],
    readonly kinds: readonly FileKind[],
  ) {
    this.isBatch = names.length > 1;
    this.hasRecordFiles = RECORD_FILES.some((kind) => kinds.includes(kind));
    this.folders = this.isBatch && this.hasRecordFiles ? foldersFor(names) : [];
    this.shared = sharedFiles(kinds, this.isBatch || kinds.includes('summary'));
  }

  /** Without this, the shared files are added to. */
  removeSharedFiles(): void {
    writingTo(this.directory, () => this.shared.forEach((name) => removeFile(this.pathOf(name))));
  }

  /** Writes all it can before it throws. */
  async write(views: readonly [number, FoldView][]): Promise<void> {
    if (views.length === 0) return;
    const { folders, kinds } = this;
    if (this.hasRecordFiles && !this.isBatch) writeResultFiles(this.directory, views[0][1], kinds);
    const errors: unknown[] = [];
    for (const some of inBatches(folders.length > 0 ? views : [], RECORDS_AT_ONCE)) {
      await Promise.all(
        some.map(([at, view]) =>
          writeRecordFiles(this.pathOf(folders[at]), view, kinds).catch((error: unknown) =>
            errors.push(error),
          ),
        ),
      );
    }
    if (this.shared.includes(SUMMARY)) {
      const heading = existsSync(this.pathOf(SUMMARY)) ? '' : SUMMARY_HEADING;
      const rows = views.map(([at, { result }]) =>
        summaryRow(result, at + 1, folders.at(at) ?? ''),
      );
      await this.append(SUMMARY, heading + rows.join(''));
    }
    if (this.shared.includes(LINES)) {
      await this.append(
        LINES,
        views.map(([, { result }]) => `${printableJson(result)}\n`).join(''),
      );
    }
    this.hasWritten = true;
    if (errors.length > 0) throw errors[0];
  }

  async finish(): Promise<string | undefined> {
    if (!this.hasWritten) return undefined;
    if (this.shared.includes(INDEX)) await this.writeIndex();
    const isWhole = RECORD_FILES.every((kind) => this.kinds.includes(kind));
    const single = isWhole ? ['the result, structures', 'report.html'] : ['the chosen files'];
    const own = this.isBatch ? ['a folder for each record'] : single;
    return `wrote ${listOf([...(this.hasRecordFiles ? own : []), ...this.shared], 'and')} to ${this.directory}`;
  }

  private pathOf(name: string): string {
    return path.join(this.directory, name);
  }

  private async append(name: string, text: string): Promise<void> {
    await appendFile(this.pathOf(name), text).catch((error: unknown) => {
      throw writeFailure(this.directory, error);
    });
  }

  private async writeIndex(): Promise<void> {
    const view: BatchView = {
      lines: [],
      hasReports: this.kinds.includes('report'),
      files: this.shared.filter((name) => name !== INDEX),
    };
    for await (const line of createInterface({ input: createReadStream(this.pathOf(SUMMARY)) })) {
      // A copy, so that the whole line, with its sequence and moves, need not stay in memory.
      view.lines.push(
        Buffer.from(
          line.replace(
            /,([A-Z]*),[A-Z]*$/,
            (_, sequence: string) => `,${shorten(sequence, LONGEST_LISTED_SEQUENCE)}`,
          ),
        ).toString(),
      );
    }
    view.lines.shift();
    const page = renderPage('batch', `${path.basename(this.directory)} · Firefold`, view);
    writingTo(this.directory, () => writeAtomically(this.pathOf(INDEX), page));
  }
}
