// The `readArchive` action, which has one shape on every device.
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Action, ActionContext } from './actions';
import { badInput, withNote } from '../base/errors';
import { isEmpty, optionalArguments, readText, readTimestamp } from '../base/input';

/** A timestamp, and values under the device's live point names. */
export interface ArchiveRecord {
  timestamp: number;
  /** The quality of each value that is not good. */
  quality?: Record<string, string>;
  [point: string]: unknown;
}

export interface ArchiveQuery {
  /** The first and last moments wanted, inclusive; infinite when not given. */
  from: number;
  to: number;
  cursor: string | undefined;
  /** The whole payload, for a device's own arguments. */
  options: Record<string, unknown>;
  signal: AbortSignal;
}

export interface ArchiveStep {
  /** Absent for a step that only reports damage or progress. */
  record?: ArchiveRecord;
  /** Given back in a later query, this goes on with the first record after this step. */
  cursor?: string;
  /** Records that were skipped because they failed their checks. */
  damaged?: number;
  /** The cursor's record is no longer in the device, so records may have been overwritten unread. */
  overrun?: boolean;
  /** From 0 to 1. */
  progress?: number;
}

/** Yields the archive oldest first, and cleans up in `finally`. It may skip what lies outside the query's times. */
export type ArchiveSource = (query: ArchiveQuery) => AsyncIterable<ArchiveStep>;

export interface Batch {
  payload: ArchiveRecord[];
  cursor: string | undefined;
  damaged: number;
}

export interface ArchiveAction extends Action {
  source: ArchiveSource;
}

const BATCH_SIZE = 100;

export function archiveAction(source: ArchiveSource): ArchiveAction {
  return {
    source,
    async run(payload, context) {
      const options = { cursor: context.msg.cursor, ...optionalArguments(payload) };
      let moved = false;
      const send = (batch: Batch): void => {
        moved = true;
        context.sendPart({ ...batch });
      };
      const last = await download(source, options, context, send).catch((error: unknown) => {
        throw moved ? withNote(error, 'Go on from the cursor of the last batch.') : error;
      });
      context.annotate({ complete: true, cursor: last.cursor ?? null, damaged: last.damaged });
      return last.payload;
    },
  };
}

/** Sends all batches but the last, which it gives. What was read before a failure is sent too. */
export async function download(
  source: ArchiveSource,
  options: Record<string, unknown>,
  context: ActionContext,
  send: (batch: Batch) => void | Promise<void>,
): Promise<Batch> {
  const query = readQuery(options, context.signal);
  let { cursor } = query;
  const records: ArchiveRecord[] = [];
  let damaged = 0;
  const takeBatch = (): Batch => ({ payload: records.splice(0), cursor, damaged });
  // A later query for later times must still find the first record that was too new for this one.
  let held = false;
  context.annotate({ overrun: false });
  try {
    for await (const step of source(query)) {
      context.signal.throwIfAborted();
      const { record } = step;
      if (record && record.timestamp >= query.from && record.timestamp <= query.to) {
        if (records.length === BATCH_SIZE) {
          await send(takeBatch());
          await nextTurn();
        }
        records.push(record);
        held = false;
      } else if (record && record.timestamp > query.to) {
        held = true;
      }
      if (!held) cursor = step.cursor ?? cursor;
      if (step.overrun) context.annotate({ overrun: true });
      damaged += step.damaged ?? 0;
      if (step.progress !== undefined) context.progress(step.progress);
    }
  } catch (error) {
    if (records.length > 0) await send(takeBatch());
    throw error;
  }
  return takeBatch();
}

function readQuery(options: Record<string, unknown>, signal: AbortSignal): ArchiveQuery {
  const from = isEmpty(options.from) ? -Infinity : readTimestamp('from', options.from);
  const to = isEmpty(options.to) ? Infinity : readTimestamp('to', options.to);
  if (from > to) throw badInput('from is later than to. Swap them.');
  return {
    from,
    to,
    cursor: isEmpty(options.cursor) ? undefined : readText('cursor', options.cursor),
    options,
    signal,
  };
}
