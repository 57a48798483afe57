// Settings whose limits depend on the kind of sensor that is chosen, which the device itself does not check.
import { badInput } from '../base/errors';
import type { Value } from '../profile/format';
import type { PointSet } from '../profile/point-set';

type Values = Record<string, Value>;

export interface SensorLimit {
  /** The point that names the sensor, and the one that it limits. */
  sensor: string;
  setting: string;
  /** Nothing for a sensor that has no limits of its own. */
  limitsFor: (sensor: string) => [min: number, max: number] | undefined;
}

/** Range codes count from 0. `counts` has the number of ranges by sensor. */
export function rangeCodes(counts: Partial<Record<string, number>>): SensorLimit['limitsFor'] {
  return (sensor) => (counts[sensor] === undefined ? undefined : [0, counts[sensor] - 1]);
}

/** A user's own profile may name a driver, and lack some of its points. */
export function limitsIn(points: Pick<PointSet, 'find'>, limits: readonly SensorLimit[]): SensorLimit[] {
  return limits.filter(({ sensor, setting }) => points.find(sensor) && points.find(setting));
}

/** Refuses values that would leave a setting outside its sensor's limits. Of a pair, what is not given is read. */
export async function checkSensorLimits(
  limits: readonly SensorLimit[],
  given: Values,
  read: (names: string[]) => Promise<Values>,
): Promise<void> {
  const touched = limits.filter(({ sensor, setting }) => sensor in given || setting in given);
  const lacking = touched.flatMap(({ sensor, setting }) => [sensor, setting]).filter((name) => !(name in given));
  const values = { ...(lacking.length > 0 && (await read(lacking))), ...given };
  for (const { sensor, setting, limitsFor } of touched) {
    const [kind, value] = [String(values[sensor]), Number(values[setting])];
    const [min = -Infinity, max = Infinity] = limitsFor(kind) ?? [];
    if (value >= min && value <= max) continue;
    const allowed = min === max ? `can only be ${min}` : `goes from ${min} to ${max}`;
    const cure = setting in given ? '' : ` Write ${setting} together with ${sensor}.`;
    throw badInput(`With ${sensor} ${kind}, ${setting} ${allowed}, not ${value}. Nothing was written.${cure}`);
  }
}
