// Adds records to a CSV file: all of them or none, and each only once.
import { type FileHandle, open } from 'node:fs/promises';
import { parse } from 'csv-parse/sync';
import { syncFolderOf } from '../../base/durable-file';
import { badInput, FieldError, messageOf } from '../../base/errors';
import { show } from '../../base/input';
import { columnsOf, headLine, recordLine, type Row } from './rows';

const END = '\r\n';
/** How much of each end of the file is looked at. It is far more than a batch of an archive takes. */
const WINDOW_BYTES = 256 * 1024;

export interface AppendOptions {
  /** Without these: the file's own, or in a new file all that the records have. */
  columns: string[] | undefined;
  /** Some of the records may be in the file already. */
  repeated: boolean;
}

/** Resolves once the records are on the disk. */
export async function appendRecords(path: string, records: Row[], options: AppendOptions): Promise<void> {
  try {
    const file = await open(path, 'a+');
    try {
      await appendTo(file, path, records, options);
    } finally {
      await file.close();
    }
  } catch (error) {
    if (error instanceof FieldError) throw error;
    const isNoFolder = (error as NodeJS.ErrnoException).code === 'ENOENT';
    const cause = isNoFolder ? 'Its folder is missing' : messageOf(error);
    throw new FieldError('REJECTED', `${path} can’t be written. ${cause}.`);
  }
}

async function appendTo(file: FileHandle, path: string, records: Row[], options: AppendOptions): Promise<void> {
  const { size } = await file.stat();
  const head = (await readWindow(file, 0)).toString();
  const hasHead = head.includes('\n');
  const columns = hasHead ? columnsIn(head, path, records, options.columns) : (options.columns ?? columnsOf(records));
  const tail = await readWindow(file, Math.max(0, size - WINDOW_BYTES));
  const whole = tail.lastIndexOf('\n') + 1;
  const all = records.map((record) => recordLine(record, columns));
  const lines = options.repeated ? without(all, tail.toString('utf8', 0, whole).split(/\r?\n/)) : all;
  if (!hasHead) lines.unshift(headLine(columns));
  const bytes = Buffer.from(lines.map((line) => line + END).join(''));

  // A crash in the middle of a write leaves the beginning of these very lines.
  const torn = tail.subarray(whole);
  const goesOn = torn.length === 0 || ((options.repeated || !hasHead) && torn.equals(bytes.subarray(0, torn.length)));
  if (!goesOn && !hasHead) throw badInput(`${path} holds something else. Choose another file.`);
  try {
    await file.appendFile(goesOn ? bytes.subarray(torn.length) : Buffer.concat([Buffer.from(END), bytes]));
    await file.sync();
  } catch (error) {
    // A full disk takes a part, and half a row could pass for a reading.
    await file.truncate(size).catch(() => undefined);
    throw error;
  }
  if (!hasHead) await syncFolderOf(path);
}

async function readWindow(file: FileHandle, position: number): Promise<Buffer> {
  const { buffer, bytesRead } = await file.read(Buffer.allocUnsafe(WINDOW_BYTES), 0, WINDOW_BYTES, position);
  return buffer.subarray(0, bytesRead);
}

/** The file's own columns, in its order, if they are the ones wanted. */
function columnsIn(head: string, path: string, records: Row[], wanted: string[] | undefined): string[] {
  const [names = []] = parse(head.slice(0, head.indexOf('\n')).trim(), { relax_quotes: true, trim: true });
  const lacking = (wanted ?? columnsOf(records)).find((name) => !names.includes(name));
  if (lacking === undefined) return names;
  const cure = 'Name the columns as the file has them, with commas between, or begin a new file.';
  throw badInput(`${path} has no column ${show(lacking)}: it begins with ${show(names.join())}. ${cure}`);
}

/** Two equal records are two rows, so each row that is there stands for one line only. */
function without(lines: string[], present: string[]): string[] {
  const counts = new Map<string, number>();
  for (const line of present) counts.set(line, (counts.get(line) ?? 0) + 1);
  return lines.filter((line) => {
    const count = counts.get(line) ?? 0;
    counts.set(line, count - 1);
    return count <= 0;
  });
}
