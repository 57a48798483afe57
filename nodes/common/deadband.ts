import { ByPoint } from '../../lib/base/by-point';
import { badInput } from '../../lib/base/errors';
import { parseNumber, show } from '../../lib/base/input';
import type { PointSet } from '../../lib/profile/point-set';
import { denoise } from '../../lib/profile/scaling';

export interface Deadband {
  size: number;
  isPercent: boolean;
}

export type DeadbandOf = (point: string) => Deadband | undefined;

export function readDeadbands(value: unknown): ByPoint<Deadband> {
  return new ByPoint('deadband', value, (name, given) => {
    const isPercent = typeof given === 'string' && given.trim().endsWith('%');
    const size = parseNumber(isPercent ? given.trim().slice(0, -1) : given);
    if (size !== undefined && size >= 0) return { size, isPercent };
    throw badInput(`${name} must be a number such as 0.5, or a share such as "2%", not ${show(given)}.`);
  });
}

/** Throws for a name that the device lacks. Codes and times are numbers too, but no measurements. */
export function deadbandsOf(deadbands: ByPoint<Deadband>, points: Pick<PointSet, 'find' | 'get'>): DeadbandOf {
  // An IEC 60870 point that no profile names goes by its address.
  for (const name of deadbands.names) if (!/^\d/.test(name)) points.get(name);
  return (name) => {
    const point = points.find(name);
    return point?.spec.enum || point?.rawKind.kind === 'time' ? undefined : deadbands.of(name);
  };
}

export function isWithin({ size, isPercent }: Deadband, sent: number, value: number): boolean {
  const difference = denoise(Math.abs(value - sent), Math.max(Math.abs(value), Math.abs(sent)));
  return difference <= (isPercent ? denoise((Math.abs(sent) * size) / 100) : size);
}
