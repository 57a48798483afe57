// One node's named cursors, a file for each. A context store would not do: the usual one is in memory, and the one in
// files writes up to 30 s late.
import { createHash } from 'node:crypto';
import { mkdir, readdir, readFile, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { replaceFile } from '../base/durable-file';
import { FieldError, messageOf } from '../base/errors';
import { isRecord } from '../base/input';

const MAX_CURSORS = 1000;

export interface StoredCursor {
  cursor: string | undefined;
  /** How many records after the cursor the flow has been sent, and may have saved. */
  unconfirmed: number;
}

export class CursorFiles {
  constructor(private readonly folder: string) {}

  /** Nothing for a new name. */
  async load(key: string): Promise<StoredCursor | undefined> {
    const path = this.pathOf(key);
    const text = await readFile(path, 'utf8').catch((error: NodeJS.ErrnoException) => {
      if (error.code !== 'ENOENT') throw failure('read', error);
    });
    if (text === undefined) {
      const files = await readdir(this.folder).catch(() => []);
      if (files.length < MAX_CURSORS) return undefined;
      throw new FieldError('QUEUE_FULL', `The node has ${MAX_CURSORS} cursors. Remove unused ones with resetCursor.`);
    }
    const stored = parse(text);
    if (stored) return stored;
    throw new FieldError('REJECTED', `The cursor in ${path} is damaged. Restore it, or begin again with resetCursor.`);
  }

  async save(key: string, stored: StoredCursor): Promise<void> {
    try {
      await mkdir(this.folder, { recursive: true });
      await replaceFile(this.pathOf(key), `${JSON.stringify({ format: 1, key, ...stored })}\n`);
    } catch (error) {
      throw failure('stored', error);
    }
  }

  async remove(key: string): Promise<void> {
    await rm(this.pathOf(key), { force: true }).catch((error: unknown) => {
      throw failure('removed', error);
    });
  }

  private pathOf(key: string): string {
    return join(this.folder, `${createHash('sha256').update(key).digest('hex').slice(0, 32)}.json`);
  }
}

function parse(text: string): StoredCursor | undefined {
  try {
    const stored: unknown = JSON.parse(text);
    const { format, cursor, unconfirmed } = isRecord(stored) ? stored : ({} as Record<string, unknown>);
    const isCursor = cursor === undefined || typeof cursor === 'string';
    return format === 1 && isCursor && typeof unconfirmed === 'number' ? { cursor, unconfirmed } : undefined;
  } catch {
    return undefined;
  }
}

function failure(verb: string, error: unknown): FieldError {
  return new FieldError('REJECTED', `The cursor can’t be ${verb} (${messageOf(error)}). Check the disk.`);
}
