import type { ArchiveStep } from '../../operations/archive';
import { append, NO_BYTES } from '../../base/bytes';
import type { ModbusDevice } from '../../protocols/modbus/client/device';
import type { ArchiveFormat, Header, Note, Setup } from './archive-format';
import { readChunks } from './files';

/** A note's place in its file, with all that is needed to go on after it. */
export interface Position {
  offset: number;
  /** The note's time, which shows whether the file is still the same one. */
  seconds: number;
  /** What the headers so far have said, by channel. */
  setups: ReadonlyMap<number, Setup>;
}

/** Reads the notes of one archive file, holding no more of it than one chunk. */
export class ArchiveFile {
  /** The bytes that this download has to go through, and has gone through. */
  total = 0;
  done = 0;
  private losses = { damaged: 0, overrun: false };

  constructor(
    private readonly device: ModbusDevice,
    private readonly format: ArchiveFormat,
    readonly name: string,
    /** The channel whose own file this is. */
    private readonly owner?: number,
  ) {}

  /** What has been found damaged or gone since the last call. */
  takeLosses(): ArchiveStep {
    const { losses } = this;
    this.losses = { damaged: 0, overrun: false };
    return losses;
  }

  /** The notes after a position, or `including` its own; all of them if the file has been deleted and begun again since. */
  async *notes(
    after: Position | undefined,
    signal: AbortSignal,
    including = false,
  ): AsyncGenerator<[Note, Position], void> {
    const { sizes } = this.format;
    const start = after?.offset ?? 0;
    const lookAhead = 2 * Math.max(sizes.header, sizes.note);
    let expected = after?.seconds;
    let setups = after?.setups ?? new Map<number, Setup>();
    let rest = NO_BYTES;
    let skipped = 0;
    for await (const chunk of readChunks(this.device, this.name, start, signal)) {
      const bytes = append(rest, chunk.bytes);
      const base = chunk.offset - rest.length;
      const isLast = base + bytes.length >= chunk.length;
      this.total = chunk.length - start;
      let at = 0;
      if (expected !== undefined && (isLast || bytes.length >= sizes.note)) {
        const first = this.format.decode(bytes, 0, this.owner);
        if (first?.kind !== 'note' || first.seconds !== expected) {
          this.losses.overrun = true;
          return yield* this.notes(undefined, signal);
        }
        expected = undefined;
        if (!including) at = sizes.note;
      }
      while (at < bytes.length - (isLast ? 0 : lookAhead)) {
        const entry = this.trustedEntry(bytes, at, skipped > 0);
        const offset = base + at;
        at += entry ? sizes[entry.kind] : 1;
        this.done = base + at - start;
        if (!entry && skipped % sizes.note === 0) this.losses.damaged++;
        // This much damage may have been a header with another unit.
        if (skipped >= sizes.header) setups = new Map();
        skipped = entry ? 0 : skipped + 1;
        if (entry?.kind === 'header') setups = new Map(setups).set(entry.channel, entry.setup);
        else if (entry) yield [entry, { offset, seconds: entry.seconds, setups }];
      }
      rest = bytes.subarray(at);
    }
  }

  /** Without checksums, an entry is judged by its neighbours too: damage can look like one, and a power cut tears one. */
  private trustedEntry(bytes: Buffer, at: number, afterDamage: boolean): Header | Note | undefined {
    const entryAt = (start: number): Header | Note | undefined => this.format.decode(bytes, start, this.owner);
    const entry = entryAt(at);
    if (!entry) return undefined;
    const end = at + this.format.sizes[entry.kind];
    if (end === bytes.length || entryAt(end)) return entry;
    if (afterDamage && entry.kind === 'note') return undefined;
    for (let inside = at + 1; inside < end; inside++) if (entryAt(inside)) return undefined;
    return entry;
  }
}
