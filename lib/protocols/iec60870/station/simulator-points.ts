// The values of a simulated station.
import type { Kind } from '../section';
import { Iec101Map, Iec101Point } from '../map';
import { type Behaviour, behavioursOf } from '../../../profile/plausible';
import type { Raw } from '../../../profile/point';
import { PointSet } from '../../../profile/point-set';
import type { Element } from '../asdu/elements';
import { DOUBLE_STATES } from '../values';

/** A feeder bay, for a station without a profile. */
export const SAMPLE_STATION = new Iec101Map(
  {
    points: {
      alarm: { address: 1, type: 'single', writable: true },
      breaker: { address: 2, type: 'double', writable: true, simulate: 2 },
      tap: { address: 3, type: 'step', writable: true, simulate: 5 },
      inputs: { address: 4, type: 'bits', writable: true, simulate: 5 },
      load: { address: 10, type: 'normalised', writable: true, simulate: { min: 14_000, max: 18_000 } },
      current: { address: 11, type: 'scaled', writable: true, simulate: { min: 180, max: 220 } },
      frequency: { address: 12, type: 'float', writable: true, simulate: { min: 49.95, max: 50.05 } },
      energy: { address: 20, type: 'counter', simulate: { min: 1000, perSecond: 1 } },
    },
  },
  new Map(),
  () => undefined,
);

const MEASURED: (Kind | undefined)[] = ['normalised', 'scaled', 'float'];

export class SimulatedPoints {
  /** Those that the station reports. */
  readonly all: Iec101Point[];
  private readonly behaviours = new Map<string, Behaviour>();
  private readonly seen = new Map<string, Raw>();
  private readonly written = new Map<string, Element & { kind?: Kind }>();

  constructor(private readonly map: Iec101Map) {
    const isReported = (point: Iec101Point): boolean =>
      point.readable && point.spec.address !== undefined && !point.spec.spontaneous;
    // Of several views of one object, the first gives its value.
    this.all = map.points.all.filter(
      (point) => isReported(point) && map.at(point.spec.address ?? 0, point.spec.type)[0] === point,
    );
    const own = this.all.map(({ name, spec, kind }) => {
      const { simulate = kind === 'double' && !spec.enum ? 'off' : undefined } = spec;
      const state = kind === 'double' && !spec.enum ? DOUBLE_STATES.findIndex((each) => each === simulate) : -1;
      return new Iec101Point(name, { ...spec, formula: undefined, simulate: state < 0 ? simulate : state });
    });
    for (const [{ name }, behaviour] of behavioursOf(new PointSet(own, new Map(), () => undefined))) {
      this.behaviours.set(name, behaviour);
    }
  }

  /** Whether a point that moves by itself has done so since this was last asked. */
  hasMoved({ name }: Iec101Point): boolean {
    const behaviour = this.behaviours.get(name);
    if (!behaviour?.moves || this.written.has(name)) return false;
    const [before, now] = [this.seen.get(name), behaviour.rawAt(Date.now())];
    this.seen.set(name, now);
    return before !== undefined && before !== now;
  }

  /** Fixes the raw value of a point, and its quality descriptor. `kind` is that of the set point that carried it. */
  set(name: string, raw: number, qualifier = 0, kind?: Kind): void {
    this.written.set(this.map.points.get(name).name, { raw, qualifier, kind });
  }

  /** Lets a point that was set show its own values again. */
  release(name: string): void {
    this.written.delete(name);
  }

  /** The point's element, as a value of this kind carries it. */
  element(point: Iec101Point, kind: Kind): Element {
    const written = this.written.get(point.name);
    if (written) {
      const { raw, qualifier, kind: sentAs = kind } = written;
      if (sentAs === kind || !MEASURED.includes(sentAs) || !MEASURED.includes(kind)) return { raw, qualifier };
      return { raw: rawAs(point, kind, point.as(sentAs).scaling.apply(point.fromWire(sentAs, raw))), qualifier };
    }
    const own = Number(this.behaviours.get(point.name)?.rawAt(Date.now()));
    if (kind === (point.kind ?? 'float')) return { raw: own, qualifier: 0 };
    return { raw: rawAs(point, kind, point.scaling.apply(own)), qualifier: 0 };
  }
}

function rawAs(point: Iec101Point, kind: Kind, value: number | string): number {
  const raw = point.as(kind).scaling.invert(Number(value));
  return kind === 'float' ? raw : Math.min(Math.max(Math.round(raw), -32_768), 32_767);
}
