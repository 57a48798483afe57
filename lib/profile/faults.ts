import { FieldError } from '../base/errors';

export type Path = readonly (string | number)[];

export interface Fault {
  line?: number;
  point?: string;
  /** What is wrong, and the cure. */
  message: string;
}

/** Notes a fault at a place in a profile; loading goes on, so that one run shows them all. */
export type Report = (path: Path, message: string) => void;

const FAULTS_IN_MESSAGE = 20;

export class ProfileError extends FieldError {
  constructor(readonly faults: Fault[]) {
    const more = faults.length > FAULTS_IN_MESSAGE ? [`… and ${faults.length - FAULTS_IN_MESSAGE} more`] : [];
    super('BAD_INPUT', [...faults.slice(0, FAULTS_IN_MESSAGE).map(describeFault), ...more]);
  }
}

export function describeFault({ line, point, message }: Fault): string {
  const place = [line === undefined ? '' : `line ${line}`, point === undefined ? '' : `point ${point}`].filter(Boolean);
  return place.length > 0 ? `${place.join(', ')}: ${message}` : message;
}

const MAX_SUGGESTED_LENGTH = 100;

/** ` Did you mean "x"?` when one of the names is a slip of the pen away from the word. */
export function suggestion(word: string, names: Iterable<string>): string {
  if (word.length > MAX_SUGGESTED_LENGTH) return '';
  let best: string | undefined;
  let bestDistance = Math.min(3, word.length / 2);
  for (const name of names) {
    if (Math.abs(name.length - word.length) >= bestDistance) continue;
    const distance = editDistance(word.toLowerCase(), name.toLowerCase(), bestDistance);
    if (distance < bestDistance) [best, bestDistance] = [name, distance];
  }
  return best === undefined ? '' : ` Did you mean "${best}"?`;
}

/** Exact below `limit`, which is small: each difference tries three edits. */
function editDistance(a: string, b: string, limit: number, i = 0, j = 0): number {
  while (i < a.length && a[i] === b[j]) [i, j] = [i + 1, j + 1];
  if (i === a.length || j === b.length) return a.length - i + b.length - j;
  if (limit <= 1) return 1;
  const after = (inA: number, inB: number): number => editDistance(a, b, limit - 1, i + inA, j + inB);
  return 1 + Math.min(after(1, 1), after(1, 0), after(0, 1));
}
