/** The files that each record can have in its folder. */
export const RECORD_FILES = ['json', 'pdb', 'cif', 'xyz', 'moves', 'trace', 'report'] as const;

/** What --files can name. A batch has its summary whether or not that is named. */
export const FILE_KINDS = [...RECORD_FILES, 'jsonl', 'summary', 'all'] as const;
export type FileKind = (typeof FILE_KINDS)[number];

const MOST_RECORDS_WITH_FOLDERS = 1000;

export function chosenFiles(
  given: readonly FileKind[] | undefined,
  records: number,
): readonly FileKind[] {
  if (given) return given.includes('all') ? [...RECORD_FILES, 'jsonl'] : given;
  if (records > MOST_RECORDS_WITH_FOLDERS) return ['jsonl'];
  return records > 1 ? [...RECORD_FILES, 'jsonl'] : RECORD_FILES;
}
