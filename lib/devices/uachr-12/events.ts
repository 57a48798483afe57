import type { DeviceEvent } from '../../operations/actions';
import type { Value } from '../../profile/format';
import type { Snapshot } from '../../profile/point-set';

interface Rule {
  point: string;
  /** The value that is no news in the first poll; without it none is. */
  usual?: Value;
  event: (value: Value) => DeviceEvent;
}

const RULES: Rule[] = [
  ...['ufls1', 'ufls2', 'rocof', 'uvls', 'reclosing'].map((name): Rule => ({
    point: `${name}Tripped`,
    usual: false,
    event: (tripped) => ({ event: tripped ? 'trip' : 'tripReset', payload: { function: name } }),
  })),
  { point: 'healthy', usual: true, event: (healthy) => ({ event: healthy ? 'faultCleared' : 'fault' }) },
  { point: 'inService', usual: true, event: (inService) => ({ event: inService ? 'started' : 'stopped' }) },
  { point: 'activeGroup', event: (group) => ({ event: 'groupChanged', payload: { group } }) },
];

export function watchRelay(): (snapshot: Snapshot) => DeviceEvent[] {
  const known = new Map<string, Value>();
  return ({ payload }) =>
    RULES.flatMap(({ point, usual, event }) => {
      const value = payload[point];
      if (value === undefined || value === null) return [];
      const before = known.get(point) ?? usual ?? value;
      known.set(point, value);
      return value === before ? [] : [event(value)];
    });
}
