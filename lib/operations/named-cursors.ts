// Archive downloads from a cursor that the node keeps, and moves only when the flow has confirmed a batch.
import { randomUUID } from 'node:crypto';
import { unlessAborted } from '../base/abort';
import { badInput, FieldError, withNote } from '../base/errors';
import { isEmpty, isRecord, optionalArguments, readInteger, readText, show } from '../base/input';
import type { ActionContext, Actions } from './actions';
import { type ArchiveAction, type Batch, download } from './archive';
import type { CursorFiles, StoredCursor } from './cursor-files';

const MAX_NAME_LENGTH = 100;
const CONFIRM_TIMEOUT = { min: 1, max: 3_600_000, fallback: 60_000 };

interface Run {
  key: string;
  stored: StoredCursor;
  timeoutMs: number;
  context: ActionContext;
}

export class NamedCursors {
  private readonly inUse = new Set<string>();
  /** By batch. Each takes the flow's refusal, if it is one, and settles once the cursor is stored. */
  private readonly awaited = new Map<unknown, (refusal?: FieldError) => Promise<void>>();

  constructor(private readonly files: CursorFiles) {}

  /** `device` tells the node's devices apart. */
  actionsFor(archive: ArchiveAction, device: string): Actions {
    const keyOf = (name: unknown): string => {
      const text = readText('cursorName', name).trim();
      if (text.length > MAX_NAME_LENGTH) throw badInput(`cursorName must have at most ${MAX_NAME_LENGTH} characters.`);
      return `${device} ${text}`;
    };
    return {
      readArchive: {
        run: async (payload, context) => {
          const options = argumentsOf(payload, context);
          if (isEmpty(options.cursorName)) return archive.run(payload, context);
          const key = keyOf(options.cursorName);
          return this.alone(key, () => this.read(archive, key, options, context));
        },
      },
      confirmBatch: { run: (_payload, context) => this.confirm(context) },
      resetCursor: {
        run: async (payload, context) => {
          const { cursorName } = argumentsOf(payload, context);
          const key = keyOf(cursorName);
          await this.alone(key, () => this.files.remove(key));
          return { cursorName };
        },
      },
    };
  }

  private async alone<T>(key: string, job: () => Promise<T>): Promise<T> {
    if (this.inUse.has(key)) throw new FieldError('REJECTED', 'A download with this cursor is under way. Wait for it.');
    this.inUse.add(key);
    try {
      return await job();
    } finally {
      this.inUse.delete(key);
    }
  }

  private async read(
    { source }: ArchiveAction,
    key: string,
    options: Record<string, unknown>,
    context: ActionContext,
  ): Promise<[]> {
    const timeoutMs = readInteger('confirmTimeout', options.confirmTimeout, CONFIRM_TIMEOUT);
    const first = isEmpty(options.cursor) ? undefined : readText('cursor', options.cursor);
    const stored = (await this.files.load(key)) ?? { cursor: first, unconfirmed: 0 };
    const run: Run = { key, stored, timeoutMs, context };
    let confirmed = 0;
    const send = async (batch: Batch): Promise<void> => {
      const count = batch.payload.length;
      await this.deliver(batch, run);
      confirmed += count;
    };
    const last = await download(source, { ...options, cursor: stored.cursor }, context, send);
    if (last.payload.length > 0) await send(last);
    else await this.store(run, { ...run.stored, cursor: last.cursor });
    context.annotate({
      complete: true,
      cursor: last.cursor ?? null,
      damaged: last.damaged,
      confirmed,
      batch: undefined,
    });
    return [];
  }

  private async deliver(batch: Batch, run: Run): Promise<void> {
    const { context, timeoutMs } = run;
    const { cursor, unconfirmed } = run.stored;
    const count = batch.payload.length;
    context.signal.throwIfAborted();
    // Noted first, so that after a crash the flow is told which records it may have already.
    await this.store(run, { cursor, unconfirmed: Math.max(unconfirmed, count) });
    const id = randomUUID();
    let timer: NodeJS.Timeout | undefined;
    let storing: Promise<void> | undefined;
    const answered = new Promise<void>((resolve, reject) => {
      const silence = `The flow did not send a batch back with the action confirmBatch within ${timeoutMs} ms.`;
      timer = setTimeout(() => reject(new FieldError('TIMEOUT', silence)), timeoutMs);
      this.awaited.set(id, async (refusal) => {
        if (refusal) return reject(refusal);
        storing = this.store(run, { cursor: batch.cursor, unconfirmed: Math.max(0, unconfirmed - count) });
        resolve();
        return storing;
      });
    });
    try {
      // An input that a Catch node sent round again has an error, which would pass for this batch's.
      context.sendPart({ ...batch, batch: id, repeated: unconfirmed > 0, error: undefined });
      await unlessAborted(answered, context.signal);
    } catch (error) {
      throw withNote(error, 'The batch comes again with the next download.');
    } finally {
      clearTimeout(timer);
      this.awaited.delete(id);
      await storing;
    }
  }

  private async confirm(context: ActionContext): Promise<unknown> {
    const { batch, error } = context.msg;
    if (typeof batch !== 'string') throw badInput(`msg.batch must be that of an archive’s batch, not ${show(batch)}.`);
    const answer = this.awaited.get(batch);
    if (!answer) throw new FieldError('REJECTED', 'No download waits for this batch: it was answered, or is too late.');
    this.awaited.delete(batch);
    const cause = isRecord(error) ? error.message : error;
    const words = typeof cause === 'string' ? cause : show(cause);
    await answer(isEmpty(error) ? undefined : new FieldError('REJECTED', `The flow did not save a batch: ${words}`));
    // The reply goes down the same wire as the batches.
    context.annotate({ batch: undefined });
    return { confirmed: isEmpty(error) };
  }

  private async store(run: Run, stored: StoredCursor): Promise<void> {
    await this.files.save(run.key, stored);
    run.stored = stored;
  }
}

function argumentsOf(payload: unknown, { msg }: ActionContext): Record<string, unknown> {
  return { cursor: msg.cursor, cursorName: msg.cursorName, ...optionalArguments(payload) };
}
