import { withNote } from '../base/errors';

/** The failure of one of a write's requests, with what became of each point. `requests` are the writes that each carries. */
export function partlyWritten(error: unknown, requests: { point: { name: string } }[][], failedAt: number): unknown {
  if (requests.length === 1) return error;
  const namesIn = (from: number, to?: number): string => {
    const writes = requests.slice(from, to).flat();
    return writes.map(({ point }) => point.name).join(', ') || 'nothing';
  };
  const next = failedAt + 1;
  return withNote(
    error,
    `Written: ${namesIn(0, failedAt)}. Failed: ${namesIn(failedAt, next)}. Not sent: ${namesIn(next)}.`,
  );
}
