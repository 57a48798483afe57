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

/** ` Did you mean "x"?` when one of the names is a slip of the pen away from the word. */
export function suggestion(word: string, names: Iterable<string>): string {
  let best: string | undefined;
  let bestDistance = Math.min(3, word.length / 2);
  for (const name of names) {
    if (Math.abs(name.length - word.length) >= bestDistance) continue;
    const distance = editDistance(word.toLowerCase(), name.toLowerCase());
    if (distance < bestDistance) [best, bestDistance] = [name, distance];
  }
  return best === undefined ? '' : ` Did you mean "${best}"?`;
}

function editDistance(a: string, b: string): number {
  let row = Array.from({ length: b.length + 1 }, (_, index) => index);
  for (let i = 0; i < a.length; i++) {
    const next = [i + 1];
    for (let j = 0; j < b.length; j++) {
      next.push(Math.min((next[j] ?? 0) + 1, (row[j + 1] ?? 0) + 1, (row[j] ?? 0) + (a[i] === b[j] ? 0 : 1)));
    }
    row = next;
  }
  return row[b.length] ?? 0;
}
