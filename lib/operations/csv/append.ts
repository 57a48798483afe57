// Adds records to a CSV file: all of them or none, and each only once.
import { type FileHandle, open } from 'node:fs/promises';
import { syncFolderOf } from '../../base/durable-file';
import { badInput, FieldError, messageOf } from '../../base/errors';
import { checkEncoding, layoutOf, plainLayout } from './layout';
import { columnsOf, headLine, recordLine, type Row } from './rows';

const END = '\r\n';
const BYTE_ORDER_MARK = Buffer.from('\ufeff');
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
  const head = await readWindow(file, 0);
  const wanted = options.columns ?? columnsOf(records);
  const found = layoutOf(path, head.toString(), wanted);
  const layout = found ?? plainLayout(wanted);
  const tail = await readWindow(file, Math.max(0, size - WINDOW_BYTES));
  const whole = tail.equals(BYTE_ORDER_MARK) ? tail.length : tail.lastIndexOf('\n') + 1;
  const all = records.map((record) => recordLine(record, layout));
  checkEncoding(path, head.subarray(0, head.lastIndexOf('\n') + 1), all.join());
  const linesAfter = (present: Buffer): Buffer => {
    const lines = options.repeated ? without(all, present.toString().split('\n')) : all;
    return Buffer.from((found ? lines : [headLine(layout), ...lines]).map((line) => line + END).join(''));
  };

  // A crash in the middle of a write leaves the beginning of these very lines.
  const torn = tail.subarray(whole);
  const bytes = linesAfter(tail.subarray(0, whole));
  const goesOn = torn.length === 0 || ((options.repeated || !found) && torn.equals(bytes.subarray(0, torn.length)));
  if (!goesOn && !found) throw badInput(`${path} holds something else. Choose another file.`);
  const missingEnd = Buffer.from(torn.toString().endsWith('\r') ? '\n' : END);
  try {
    await file.appendFile(goesOn ? bytes.subarray(torn.length) : Buffer.concat([missingEnd, linesAfter(tail)]));
    await file.sync();
  } catch (error) {
    // A full disk takes a part, and half a row could pass for a reading.
    await file.truncate(size).catch(() => undefined);
    throw error;
  }
  if (!found) await syncFolderOf(path);
}

async function readWindow(file: FileHandle, position: number): Promise<Buffer> {
  const { buffer, bytesRead } = await file.read(Buffer.allocUnsafe(WINDOW_BYTES), 0, WINDOW_BYTES, position);
  return buffer.subarray(0, bytesRead);
}

/** Two equal records are two rows, so each row that is there stands for one line only. */
function without(lines: string[], present: string[]): string[] {
  const counts = new Map<string, number>();
  for (const line of present.map(essenceOf)) counts.set(line, (counts.get(line) ?? 0) + 1);
  return lines.filter((line) => {
    const count = counts.get(essenceOf(line)) ?? 0;
    counts.set(essenceOf(line), count - 1);
    return count <= 0;
  });
}

/** A spreadsheet quotes as it likes, drops empty last cells, and writes true as TRUE. */
function essenceOf(line: string): string {
  return line
    .replace(/["\r]/g, '')
    .replace(/(?<![,;\t])[,;\t]+$/, '')
    .toLowerCase();
}
