// kubernetes-models checks types but lets unknown fields through. Its TypeScript interfaces come
// from the same schemas, and the compiler refuses an object literal with a field that they lack.

import { createRequire } from 'node:module';
import path from 'node:path';
import ts from 'typescript';

const require = createRequire(import.meta.url);

function modelPath({ apiVersion, kind }) {
  return `${apiVersion.startsWith('keda') ? '@kubernetes-models/keda' : 'kubernetes-models'}/${apiVersion}/${kind}`;
}

function wrongTypes(resource) {
  try {
    new (require(modelPath(resource))[resource.kind])(resource).validate();
    return [];
  } catch (error) {
    return [error.message];
  }
}

function unknownFields(resources) {
  const file = path.resolve('test/deploy/rendered.mts');
  const text = resources
    .map(
      (resource, at) =>
        `export const r${at}: import('${modelPath(resource)}').I${resource.kind} = ${JSON.stringify(resource)};`,
    )
    .join('\n');
  const options = {
    module: ts.ModuleKind.NodeNext,
    strict: true,
    types: [],
    lib: ['lib.es2020.d.ts'],
  };
  const host = ts.createCompilerHost(options);
  const { readFile } = host;
  host.readFile = (name) => (name === file ? text : readFile(name));
  const program = ts.createProgram([file], options, host);
  return program
    .getSemanticDiagnostics(program.getSourceFile(file))
    .map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, ' '));
}

export function schemaProblems(resources) {
  return [...resources.flatMap(wrongTypes), ...unknownFields(resources)];
}
