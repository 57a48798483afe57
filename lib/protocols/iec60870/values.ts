// What an information object means: its value, its quality and its time.
import type { Value } from '../../profile/format';
import type { Kind } from './section';
import type { Iec101Point } from './map';
import { missing, type Reading } from '../../profile/point';
import type { InformationObject } from './asdu/asdu';
import { type Element, TRANSIENT } from './asdu/elements';
import { isDouble } from './asdu/types';

export const DOUBLE_STATES = ['intermediate', 'off', 'on', 'indeterminate'];
export const NORMALISED_ONE = 32_768;

/** The kinds whose value is a list of the bits that are set, from bit 0. */
export const BIT_NAMES: Partial<Record<string, string[]>> = {
  starts: ['general', 'phase1', 'phase2', 'phase3', 'earth', 'reverse'],
  trips: ['general', 'phase1', 'phase2', 'phase3'],
};

/** The qualities, the gravest first. The first two make the value null. */
const QUALITIES = ['invalid', 'overflow', 'notTopical', 'substituted', 'blocked'];
const COMMON = { invalid: 0x80, notTopical: 0x40, substituted: 0x20, blocked: 0x10 };
const MEASURED = { ...COMMON, overflow: 0x01 };
/** The two lower bits are reserved in the standard, and have these meanings in Russian practice. */
const STATE = { ...COMMON, inverted: 0x08, general: 0x04 };
const PROTECTION = { ...COMMON, elapsedTimeInvalid: 0x08 };

export const FLAG_BITS: Record<Kind, Record<string, number>> = {
  single: STATE,
  double: STATE,
  step: { ...MEASURED, transient: TRANSIENT },
  bits: MEASURED,
  normalised: MEASURED,
  scaled: MEASURED,
  float: MEASURED,
  counter: { invalid: 0x80, adjusted: 0x40, carry: 0x20 },
  protection: PROTECTION,
  starts: PROTECTION,
  trips: PROTECTION,
  packed: MEASURED,
};

/** An object as `msg.asdu.objects` shows it. */
export interface ObjectView {
  address: number;
  raw: number | null;
  value: Value;
  quality: string;
  timestamp: number | null;
  /** All of its quality bits that are set, if any is. */
  flags?: string[];
  sequence?: number;
  elapsedMs?: number | null;
  changed?: number;
}

function flagsOf(kind: Kind, qualifier: number): string[] {
  return qualifier === 0 ? [] : Object.keys(FLAG_BITS[kind]).filter((name) => qualifier & (FLAG_BITS[kind][name] ?? 0));
}

/** The value where no profile says more. */
function plainValue(kind: Kind, raw: number): Value {
  if (kind === 'single') return raw === 1;
  if (isDouble(kind)) return DOUBLE_STATES[raw] ?? null;
  if (kind === 'normalised') return raw / NORMALISED_ONE;
  return BIT_NAMES[kind]?.filter((_, bit) => raw & (1 << bit)) ?? raw + 0;
}

function interpret(kind: Kind, raw: number, point: Iec101Point | undefined): Reading {
  const isState = isDouble(kind) || kind in BIT_NAMES;
  if (point && (!isState || point.spec.enum || point.spec.flags)) {
    if (kind === 'single' || point.spec.type === 'single') {
      return Number.isFinite(raw) ? point.as('single').interpret(raw !== 0) : missing('invalid');
    }
    if (point.lacksScaleAs(kind)) return missing('unknownScale', raw);
    const reading = point.as(kind).interpret(point.fromWire(kind, raw));
    const { validMin = -Infinity, validMax = Infinity } = point.spec;
    const isOutside = typeof reading.value === 'number' && (reading.value < validMin || reading.value > validMax);
    return isOutside ? missing('outOfRange', reading.raw) : reading;
  }
  if (Number.isFinite(raw)) return { raw, value: plainValue(kind, raw), quality: 'good' };
  return { raw, value: null, quality: Number.isNaN(raw) ? 'invalid' : 'overflow' };
}

export function readingOf(kind: Kind, { raw, qualifier }: Element, point?: Iec101Point): Reading {
  const reading = interpret(kind, kind === 'packed' ? raw & 0xffff : raw, point);
  const flags = flagsOf(kind, qualifier);
  const quality = QUALITIES.find((name) => flags.includes(name));
  if (quality === 'invalid' || quality === 'overflow') return { raw: null, value: null, quality };
  return quality && reading.quality === 'good' ? { ...reading, quality } : reading;
}

/** What the point reads as after its command with this raw value. */
export function readingAfter(point: Iec101Point, commandKind: Kind, raw: number): Reading {
  const { kind = commandKind, shift = 0 } = point.ownStates ?? {};
  return readingOf(kind, { raw: raw + shift, qualifier: 0 }, point);
}

export function viewOf(
  kind: Kind,
  object: InformationObject,
  { value, quality }: Omit<Reading, 'raw'>,
  timestamp: number | null,
): ObjectView {
  const { address, raw, qualifier, elapsedMs, time } = object;
  const view: ObjectView = { address, raw: Number.isFinite(raw) ? raw : null, value, quality, timestamp };
  const flags = flagsOf(kind, qualifier);
  if (time && timestamp === null) flags.push('timeInvalid');
  if (flags.length > 0) view.flags = flags;
  if (kind === 'counter') view.sequence = qualifier & 0x1f;
  if (kind === 'packed') view.changed = raw >>> 16;
  if (elapsedMs !== undefined) view.elapsedMs = flags.includes('elapsedTimeInvalid') ? null : elapsedMs;
  return view;
}
