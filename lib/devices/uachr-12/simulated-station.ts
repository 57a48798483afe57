// The simulated relay over IEC 101.
import type { ScriptedStation, StationScript } from '../../protocols/iec60870/station/script';
import { MEASUREMENTS, SHEDDING_FUNCTIONS, SimulatedShedding } from './simulated-shedding';

const [OFF, ON] = [1, 2];
const [NO_BITS, STARTED_AND_TRIPPED] = [0, 3];

const isLoadRelay = (point: string): point is 'loadOff' | 'loadOn' => point === 'loadOff' || point === 'loadOn';

export function scriptRelay(station: ScriptedStation): StationScript {
  const { map, points } = station;
  const [atRest, tripped] = map.points.find('ufls1Started') ? [NO_BITS, STARTED_AND_TRIPPED] : [OFF, ON];
  const shown = new Map<string, number | undefined>();
  const shedding = new SimulatedShedding(
    () => points.element(map.points.get('inService'), 'single').raw === 1,
    () => station.announce(update()),
  );

  /** Gives the names of the points that have changed. A copy of the profile may lack some. */
  function update(): string[] {
    const raws = new Map<string, number | undefined>(MEASUREMENTS.map((name) => [name, shedding.measurements[name]]));
    for (const name of SHEDDING_FUNCTIONS) raws.set(`${name}State`, shedding.tripped === name ? tripped : atRest);
    for (const name of ['loadOff', 'loadOn']) raws.set(`${name}Relay`, shedding.closed === name ? ON : OFF);
    const changed = [...raws].filter(([name, raw]) => raw !== shown.get(name) && map.points.find(name));
    for (const [name, raw] of changed) {
      shown.set(name, raw);
      if (raw === undefined) points.release(name);
      else points.set(name, raw);
    }
    return changed.map(([name]) => name);
  }

  update();
  return {
    stage: (options) => shedding.stage(options),
    permits: (point, raw) => !isLoadRelay(point) || shedding.permits(point, raw === 1),
    execute(point, raw) {
      if (isLoadRelay(point)) shedding.command(point, raw === 1);
      return update();
    },
  };
}
