// What the command line says of a file, on standard error.
import type { ImportedMap } from '../loading/register-map/import';
import { printable } from './options';

export type Tell = (text: string) => void;

export function tellAbout(path: string): Tell {
  return (text) => console.error(printable(`${path}: ${text}`));
}

export function tellHowItWasRead({ assumptions, rows }: ImportedMap, settings: object, tell: Tell): void {
  const assumed = assumptions
    .filter(({ option, ambiguous }) => !Object.hasOwn(settings, option) && !ambiguous && option !== 'id')
    .map(({ option, value }) => `${option}=${value}`);
  if (assumed.length > 0) tell(`assumed ${assumed.join(', ')}`);
  for (const { line, kind, text, columns = [], unused = [] } of rows) {
    const place = line > 0 ? `line ${line}: ` : '';
    const used = columns
      .filter(({ field }) => field !== 'unused')
      .map(({ option, field }) => `${option.slice('column:'.length)}=${field}`);
    if (used.length > 0) tell(`${place}columns taken as: ${used.join(', ')}`);
    if (unused.length > 0) tell(`${place}columns not used: ${unused.join(', ')}`);
    if (kind !== 'point' && kind !== 'heading' && kind !== 'fault')
      tell(`${place}taken as a ${kind} row, not a point: ${text}`);
  }
}
