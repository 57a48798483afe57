import { messageOf } from '../base/errors';
import type { Report } from './faults';
import type { Point } from './point';
import { PointNames } from './point-names';

/** A slip in `arms` would show only in a restore, as a relay that operates. */
export function checkArming(points: readonly Point[], report: Report): void {
  let writable: PointNames | undefined;
  for (const point of points) {
    const { arms } = point.spec;
    if (!arms) continue;
    writable ??= new PointNames(points.filter(({ spec }) => spec.writable).map(({ name }) => name));
    for (const pattern of [...arms.points, ...(arms.whileOff ?? []), ...(arms.offFor ?? [])]) {
      if (!writable.has(pattern)) report([point.name, 'arms'], `There is no writable point "${pattern}".`);
    }
    try {
      if (arms.off !== undefined) point.toRaw(arms.off);
    } catch (error) {
      report([point.name, 'arms', 'off'], messageOf(error));
    }
  }
}
