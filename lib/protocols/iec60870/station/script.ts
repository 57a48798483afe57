// What a model adds to the simulated station that its profile gives.
import type { Iec101Map } from '../map';
import type { SimulatedPoints } from './simulator-points';

export interface ScriptedStation {
  readonly map: Iec101Map;
  readonly points: SimulatedPoints;
  /** Sends these points' present values unasked. */
  announce(names: string[]): void;
}

export interface StationScript {
  /** Carries out the `simulate` action. */
  stage(options: Record<string, unknown>): void;
  /** Whether a command that the profile allows is taken now. */
  permits(point: string, raw: number): boolean;
  /** Acts on a command, and names the other points that it has changed. */
  execute(point: string, raw: number): string[];
}

export interface StationDriver {
  simulate(station: ScriptedStation): StationScript;
}
