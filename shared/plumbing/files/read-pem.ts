import { InputError } from '../../errors.js';
import { rereadTextFile } from './read-file.js';

export function readPem(file: string): Promise<string> {
  return rereadTextFile(file, (text) => {
    if (text.includes('-----BEGIN ')) return text;
    throw new InputError(
      'it has no "-----BEGIN" block; give a certificate, key or credentials in PEM form',
    );
  });
}
