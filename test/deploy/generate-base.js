// Writes the Kustomize files that are rendered from the Helm chart. A test fails if they are out of date.

import { writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { format, resolveConfig } from 'prettier';
import { parseAllDocuments } from 'yaml';
import { chartText } from './manifests.js';

/** With these the chart renders the base, which uses the operator's own Secret. */
export const BASE_VALUES = [
  'secrets.existingSecret=firefold',
  'secrets.agentToken=false',
  'selectByRelease=false',
];

const FILES = {
  'base/agent.yaml': ['agent'],
  'base/coordinator.yaml': ['coordinator'],
  'base/nats.yaml': ['nats'],
  'base/network-policy.yaml': ['network-policy'],
  'overlays/autoscale/scaled-object.yaml': ['autoscaling', 'autoscaling.enabled=true'],
};

export async function generatedFiles() {
  const files = {};
  for (const [name, [template, ...values]] of Object.entries(FILES)) {
    const file = `deploy/kubernetes/${name}`;
    const rendered = chartText(
      [...BASE_VALUES, ...values],
      ['--show-only', `templates/${template}.yaml`],
    );
    // Kustomize has its own ways to set the image, and to restart pods when their config changes.
    const documents = parseAllDocuments(
      rendered.replace(/^# Source:.*\n/gm, '').replace(/(image: firefold):.*/, '$1'),
    );
    for (const document of documents) {
      const annotations = ['spec', 'template', 'metadata', 'annotations'];
      if (document.hasIn(annotations)) document.deleteIn([...annotations, 'checksum/config']);
      if (document.getIn(annotations)?.items.length === 0) document.deleteIn(annotations);
      if (document.hasIn(['metadata', 'annotations'])) {
        document.deleteIn(['metadata', 'annotations']);
      }
    }
    const heading =
      '# Rendered from deploy/helm/firefold by "node test/deploy/generate-base.js".\n';
    const text =
      heading +
      documents
        .map((document) => document.toString({ lineWidth: 0 }))
        .join('')
        .replace(/^---\n/, '');
    files[file] = await format(text, { ...(await resolveConfig(file)), filepath: file });
  }
  return files;
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  for (const [file, text] of Object.entries(await generatedFiles())) writeFileSync(file, text);
}
