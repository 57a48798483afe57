import type { Report } from './faults';
import type { Iec101PointSpec, Iec101Section } from './iec101-format';
import { Point } from './point';
import { PointSet } from './point-set';
import type { Settings } from './settings';

/** A profile's IEC 101 section, compiled. */
export class Iec101Map {
  readonly points: PointSet<Point<Iec101PointSpec>>;

  constructor(
    readonly section: Iec101Section,
    settings: Settings,
    report: Report,
  ) {
    const points = Object.entries(section.points).map(([name, spec]) => new Point(name, spec, { kind: 'float64' }));
    this.points = new PointSet(points, settings, (path, message) => report(['points', ...path], message));
  }
}
