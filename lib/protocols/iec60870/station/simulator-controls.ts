import type { Iec101Map, Iec101Point } from '../map';
import type { InformationObject } from '../asdu/asdu';
import { rawOfPoint } from '../master/commands';
import type { StationScript } from './script';
import type { SimulatedPoints } from './simulator-points';
import { type AsduType, SELECT } from '../asdu/types';

/** The password of a simulated station, which is the `simulate` value of its password point. */
export function simulatedPassword(map: Iec101Map): string | undefined {
  const password = map.points.all.find(({ spec }) => spec.role === 'password')?.spec.simulate;
  return typeof password === 'string' || typeof password === 'number' ? String(password) : undefined;
}

/** Decides which commands a simulated station carries out. */
export class SimulatedControls {
  /** Counts the commands that were carried out. */
  executed = 0;
  private selected: string | undefined;
  private unlocked = false;

  constructor(
    private readonly map: Iec101Map,
    private readonly points: SimulatedPoints,
    private readonly script?: StationScript,
  ) {}

  /** Gives the point if the command was carried out. */
  take(
    type: AsduType,
    { address, raw, qualifier }: InformationObject,
  ): Iec101Point | 'unknown' | 'refused' | 'selected' {
    const point = this.map.commandedAt(address, type.kind);
    if (!point) return 'unknown';
    const { spec, name } = point;
    const wasSelected = this.selected === `${name} ${raw}`;
    this.selected = undefined;
    if (!this.permits(point, type, raw) || this.script?.permits(name, raw) === false) return 'refused';
    if (qualifier & SELECT) {
      this.selected = `${name} ${raw}`;
      return 'selected';
    }
    if (spec.select && !wasSelected) return 'refused';
    if (spec.password !== undefined || spec.role === 'password') this.unlocked = spec.role === 'password';
    const step = raw === 1 ? -1 : 1;
    const shift = point.ownStates?.shift ?? 0;
    const next = type.kind === 'step' ? this.points.element(point, 'step').raw + step : raw + shift;
    this.points.set(name, next, 0, type.kind);
    this.executed++;
    return point;
  }

  /** Takes a selection back. False if there is none. */
  deselect(): boolean {
    const wasSelected = this.selected !== undefined;
    this.selected = undefined;
    return wasSelected;
  }

  private permits(point: Iec101Point, type: AsduType, raw: number): boolean {
    const { role, password, whileOff, min = -Infinity, max = Infinity } = point.spec;
    if (role === 'password') return raw === rawOfPoint(point, type, simulatedPassword(this.map) ?? 0);
    if (password !== undefined && !this.unlocked) return false;
    if (whileOff !== undefined && this.points.element(this.map.points.get(whileOff), 'single').raw === 1) return false;
    if (type.kind === 'double' || type.kind === 'step') return raw === 1 || raw === 2;
    const kind = type.kind ?? 'float';
    const value = Number(point.as(kind).scaling.apply(point.fromWire(kind, raw)));
    return value >= min && value <= max;
  }
}
