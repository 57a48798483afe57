import type { CompiledHead } from '../../profile/format';
import { messageOf } from '../../base/errors';
import { type AsduType, isDouble, isMeasured, typeFor, TYPES, typesWith } from './asdu/types';
import type { Report } from '../../profile/faults';
import type { Iec101PointSpec, Iec101Section, Kind } from './section';
import { integerKind, Point, type RawKind } from '../../profile/point';
import { PointSet } from '../../profile/point-set';
import type { Settings } from '../../profile/settings';

const BITS: Partial<Record<Kind, number>> = { normalised: 16, scaled: 16, counter: 32 };

function rawKindOf(kind: Kind | undefined, unsigned = false): RawKind {
  if (kind === undefined) return { kind: 'float64' };
  if (kind === 'single') return { kind: 'boolean' };
  if (kind === 'float') return { kind: 'float32' };
  if (kind === 'step') return integerKind(7, true);
  if (isDouble(kind)) return integerKind(2, false);
  if (kind === 'starts' || kind === 'trips') return integerKind(8, false);
  const bits = BITS[kind];
  return bits ? integerKind(bits, !unsigned) : integerKind(32, false);
}

export class Iec101Point extends Point<Iec101PointSpec> {
  /** The ASDU type that writes it. */
  readonly command: AsduType | undefined;
  /** The kind of its value, as far as the profile tells. */
  readonly kind: Kind | undefined;
  private readonly views = new Map<Kind, Point>();

  constructor(name: string, spec: Iec101PointSpec) {
    const command = spec.command === undefined ? spec.type && typeFor('command', spec.type) : TYPES.get(spec.command);
    const kind = spec.type ?? command?.kind;
    super(name, spec, rawKindOf(kind, spec.unsigned));
    this.command = spec.writable ? command : undefined;
    this.kind = kind;
  }

  get commandAddress(): number {
    return this.spec.writeAddress ?? this.spec.address ?? 0;
  }

  /**
   * For a single point with a double command, or the reverse: its own kind, and how much higher its own codes are.
   * Off is 0 in a single, and 1 in a double.
   */
  get ownStates(): { kind: Kind; shift: number } | undefined {
    const { kind, command } = this;
    if (kind === 'single' && command?.kind === 'double') return { kind, shift: -1 };
    return kind === 'double' && command?.kind === 'single' ? { kind, shift: 1 } : undefined;
  }

  /** The point's meaning when a value of this kind carries it. */
  as(kind: Kind): Point {
    let view = this.views.get(kind);
    if (!view) {
      const { normalisedDecimals, unsigned } = this.spec;
      const own = this.ownScaleAs(kind);
      const scale = typeof own === 'number' ? own : this.spec.scale;
      const decimals = (kind === 'normalised' ? normalisedDecimals : undefined) ?? this.spec.decimals;
      const spec = { ...this.spec, scale, decimals };
      this.views.set(kind, (view = new Point(this.name, spec, rawKindOf(kind, unsigned))));
    }
    return view;
  }

  lacksScaleAs(kind: Kind | undefined): boolean {
    return this.ownScaleAs(kind) === 'unknown';
  }

  private ownScaleAs(kind: Kind | undefined): number | 'unknown' | undefined {
    return kind === 'normalised' ? this.spec.normalisedScale : kind === 'scaled' ? this.spec.scaledScale : undefined;
  }

  /** The number that a 16- or 32-bit field stands for. */
  fromWire(kind: Kind, raw: number): number {
    return this.spec.unsigned && raw < 0 && BITS[kind] ? raw + 2 ** BITS[kind] : raw;
  }
}

/** How a point's value is got: by an interrogation, a counter interrogation or the read command, or only unasked. */
export type Source = 'interrogation' | 'counters' | 'read' | 'spontaneous';

const EVENT_KINDS: (Kind | undefined)[] = ['protection', 'starts', 'trips'];

/** A profile's IEC 101 section, compiled. */
export class Iec101Map {
  readonly points: PointSet<Iec101Point>;
  /** The ASDU types that can be read from this station. */
  readonly types: ReadonlyMap<number, AsduType>;
  private readonly dependents = new Map<Iec101Point, Iec101Point[]>();
  private readonly byAddress = new Map<number, Iec101Point[]>();
  /** By the address and kind of their commands. Of two with the same, the first counts. */
  private readonly byCommand = new Map<string, Iec101Point>();

  constructor(
    readonly section: Iec101Section,
    settings: Settings,
    report: Report,
  ) {
    const reportPoint: Report = (path, message) => report(['points', ...path], message);
    const points = Object.entries(section.points).map(([name, spec]) => new Iec101Point(name, spec));
    this.points = new PointSet(points, settings, reportPoint);
    this.types = typesWith(section.privateBitStrings ?? []);
    for (const point of points) {
      for (const input of this.points.withNeeds([point]).slice(1)) {
        this.dependents.set(input, [...this.dependentsOf(input), point]);
      }
      const { address } = point.spec;
      if (address !== undefined && point.readable) this.byAddress.set(address, [...this.at(address), point]);
      const { command, commandAddress } = point;
      if (command && !this.commandedAt(commandAddress, command.kind)) {
        this.byCommand.set(`${commandAddress} ${command.kind}`, point);
      }
      this.check(point, (field, message) => reportPoint([point.name, field], message));
    }
    try {
      this.points.select(section.identify ?? []);
    } catch (error) {
      report(['identify'], messageOf(error));
    }
    const simulated = section.simulate?.type;
    if (simulated !== undefined && TYPES.get(simulated)?.role !== 'monitor') {
      report(['simulate', 'type'], `${simulated} is no type of process data. Use one such as 9 or 13.`);
    }
  }

  /** The readable points at an address, or those of them that take this kind of value. */
  at(address: number, kind?: Kind): Iec101Point[] {
    const points = this.byAddress.get(address) ?? [];
    const mayBeState = this.section.statesAsNumbers && isMeasured(kind);
    const takes = (type = kind): boolean => type === kind || (type === 'single' && mayBeState === true);
    return kind ? points.filter(({ spec }) => takes(spec.type)) : points;
  }

  /** The points whose value, quality or unit depends on this one. */
  dependentsOf(point: Iec101Point): Iec101Point[] {
    return this.dependents.get(point) ?? [];
  }

  sourceOf({ spec, kind }: Iec101Point): Source {
    if (spec.onRequest) return 'read';
    if (spec.spontaneous || EVENT_KINDS.includes(kind)) return 'spontaneous';
    return kind === 'counter' && this.section.countersOnRequest ? 'counters' : 'interrogation';
  }

  commandedAt(address: number, kind: Kind | undefined): Iec101Point | undefined {
    return this.byCommand.get(`${address} ${kind}`);
  }

  takes(type: number): boolean {
    return this.section.types?.includes(type) ?? true;
  }

  /** Whether the station terminates commands of this type, if that is known. */
  terminates(type: number): boolean | undefined {
    return Object.entries(this.section.terminations ?? {}).find(([key]) => Number(key) === type)?.[1];
  }

  private check({ spec, command }: Iec101Point, fault: (field: string, message: string) => void): void {
    if (spec.address === undefined && (spec.formula === undefined || /\braw\b/.test(spec.formula))) {
      fault('address', 'It needs an address: that of its information object.');
    }
    if (spec.writable && !command) fault('writable', 'Say which ASDU type writes it, such as command: 45.');
    if (spec.select && command?.kind === 'bits') fault('select', 'A bit string can’t be selected. Remove select.');
    for (const field of ['normalisedScale', 'scaledScale'] as const) {
      if (spec[field] === 0) fault(field, 'A scale of 0 makes every value the same.');
    }
    if (spec.password !== undefined && this.points.find(spec.password)?.spec.role !== 'password') {
      fault('password', `password must name a point with role: password, and "${spec.password}" is none.`);
    }
    const gate = spec.whileOff === undefined ? undefined : this.points.find(spec.whileOff);
    if (spec.whileOff !== undefined && !(gate?.readable && gate.command?.kind === 'single')) {
      fault('whileOff', `whileOff must name a writable single point, and "${spec.whileOff}" is none.`);
    }
  }
}

export const NO_POINTS = new Iec101Map({ points: {} }, new Map(), () => undefined);

/** What this protocol sees of a profile. */
export interface Iec101Profile extends CompiledHead {
  iec101?: Iec101Map;
}
