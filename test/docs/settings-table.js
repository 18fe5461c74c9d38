// `node test/docs/settings-table.js` writes the table of docs/settings.md anew from the schema.

import { readFileSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { COMMANDS, nameOf } from '../../dist/cli/command-table.js';
import { markdownTable } from '../../dist/cli/terminal/table.js';
import { flagOf, SCHEMA, SETTING_NAMES } from '../../dist/shared/plumbing/config/schema.js';

export const PAGE = 'docs/settings.md';

export function withCurrentTable(page) {
  const rows = SETTING_NAMES.map((name) => {
    const { value, doc, default: fallback } = SCHEMA[name];
    const users = COMMANDS.filter(({ settings }) => settings.includes(name)).map(nameOf);
    const flag = [flagOf(name), value].filter(Boolean).join(' ');
    return [
      `\`${flag}\``,
      fallback === undefined ? '' : `\`${fallback}\``,
      users.join(', ') || 'all',
      doc.replaceAll('"', '`'),
    ];
  });
  return page.replace(/^\| Flag .*/ms, () =>
    markdownTable([['Flag', 'Default', 'Commands', 'Meaning'], ...rows], 4),
  );
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  writeFileSync(PAGE, withCurrentTable(readFileSync(PAGE, 'utf8')));
}
