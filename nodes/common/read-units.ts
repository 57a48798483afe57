import { FieldError, toFieldError } from '../../lib/base/errors';

const MAX_NAMED = 20;
/** Failures that the remaining units would meet as well. */
const COMMON_FAILURES = ['BAD_INPUT', 'CLOSED'];

interface Unit {
  label: string;
  /** It missed its last request. */
  isFailing: boolean;
}

/**
 * Reads each unit of a list, `atOnce` at a time, so that a long list neither fills the queue nor keeps a write waiting.
 * Those that are failing go last. If any fails, so does the whole, once the others have been read.
 */
export async function readUnits<U extends Unit>(
  units: readonly U[],
  atOnce: number,
  read: (unit: U) => Promise<void>,
): Promise<void> {
  const waiting = units.toSorted((a, b) => Number(a.isFailing) - Number(b.isFailing)).values();
  const failed: string[] = [];
  let first: FieldError | undefined;
  let common: FieldError | undefined;
  const work = async (): Promise<void> => {
    for (const unit of waiting) {
      if (common) return;
      await read(unit).catch((thrown: unknown) => {
        const error = toFieldError(thrown);
        if (COMMON_FAILURES.includes(error.code)) common ??= error;
        first ??= error;
        failed.push(unit.label);
      });
    }
  };
  await Promise.all(Array.from({ length: Math.min(atOnce, units.length) }, work));
  if (common) throw common;
  if (!first) return;
  const named = failed.slice(0, MAX_NAMED).join(', ') + (failed.length > MAX_NAMED ? ' and more' : '');
  throw new FieldError(
    first.code,
    `${failed.length} of ${units.length} units were not read: ${named}. ${first.message}`,
  );
}
