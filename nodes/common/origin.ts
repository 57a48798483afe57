// Which device a reading came from, and whether that device is still there.
import { randomBytes } from 'node:crypto';
import type { NodeMessage } from 'node-red';
import type { FieldError } from '../../lib/base/errors';
import type { Spell } from '../../lib/operations/served-values';

/** Keeps apart the marks of another Node-RED, which may come in over the network. */
const RUN = randomBytes(4).toString('hex');
/** Inputs can name any address or host. Past this many, the oldest one's spell ends. */
const MAX_DEVICES = 1000;

const origins = new Set<Origin>();
const spells = new Map<string, { device: string; ended: boolean }>();
const watchers = new Set<(ended: Spell) => void>();
let serial = 0;

/**
 * Marks the readings of one unit of a device node with `msg._origin`. That is text, which every node that copies a
 * message keeps. While nothing watches, messages get no mark.
 */
export class Origin {
  /** Makes the device send its present values, if it is online. */
  refresh: (() => void) | undefined;
  /** The present marks: the unit's own under '', and those of the other devices that inputs have named. */
  private marks: Map<string, string> | undefined;

  constructor(
    readonly nodeId: string,
    readonly topic: string,
    /** Makes the unit's next values news, whether they have changed or not. */
    private readonly forgetSent: () => void,
    /** Only a unit of a list has one. */
    readonly unitId?: number,
  ) {
    origins.add(this);
  }

  mark(messages: readonly NodeMessage[], other = ''): void {
    if (watchers.size === 0) return;
    const mark = this.marks?.get(other) ?? this.begin(other);
    for (const msg of messages) msg._origin = mark;
  }

  /** The unit, or the other device, has failed. What it sent so far can't be trusted any more. */
  end(other = ''): void {
    const mark = this.marks?.get(other);
    const spell = mark === undefined ? undefined : spells.get(mark);
    if (mark === undefined || !spell) return;
    this.marks?.delete(other);
    spells.delete(mark);
    spell.ended = true;
    if (other === '') this.forgetSent();
    for (const watcher of watchers) watcher(spell);
  }

  endAll(): void {
    for (const other of this.marks?.keys() ?? []) this.end(other);
  }

  resend(): void {
    this.forgetSent();
    this.refresh?.();
  }

  close(): void {
    origins.delete(this);
    this.endAll();
  }

  private begin(other: string): string {
    const device = `${this.nodeId} ${other || this.topic}`;
    const mark = `${RUN} ${++serial} ${device}`;
    // An input's answer may still leave a node that has stopped. Its mark is then that of an ended spell.
    if (!origins.has(this)) return mark;
    this.marks ??= new Map();
    if (this.marks.size >= MAX_DEVICES) this.end([...this.marks.keys()].find((each) => each !== ''));
    this.marks.set(other, mark);
    spells.set(mark, { device, ended: false });
    return mark;
  }
}

/** Has readings marked, and hears of each spell that ends, until the returned function is called. */
export function watchOrigins(onEnd: (ended: Spell) => void = () => undefined): () => void {
  const watcher = (spell: Spell): void => onEnd(spell);
  watchers.add(watcher);
  return () => void watchers.delete(watcher);
}

/** Nothing for a message that no device node of this Node-RED has made. */
export function spellOf({ _origin: mark }: NodeMessage): Spell | undefined {
  if (typeof mark !== 'string' || !mark.startsWith(RUN)) return undefined;
  return spells.get(mark) ?? { device: mark.slice(mark.indexOf(' ', RUN.length + 1) + 1), ended: true };
}

/** Whether the message began as a reading of this node. It needs a watch. */
export function cameFrom(msg: NodeMessage, nodeId: string): boolean {
  return spellOf(msg)?.device.startsWith(`${nodeId} `) ?? false;
}

/** Whether a failed read leaves the device's values unknown. Not so if the read never left. */
export function endsSpell({ code }: FieldError): boolean {
  return code !== 'BAD_INPUT' && code !== 'QUEUE_FULL';
}

export function runningUnits(): Pick<Origin, 'nodeId' | 'topic' | 'unitId'>[] {
  return [...origins];
}

/** For a newcomer that has no values: every device that is online sends all of its own once more. */
export function resendAll(): void {
  for (const origin of origins) origin.resend();
}
