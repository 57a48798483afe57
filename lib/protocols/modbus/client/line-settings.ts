// The place of a new address or baud rate among a write's steps: once it holds, the old one reaches nobody.
import { badInput } from '../../../base/errors';
import type { ModbusMap, ModbusPoint } from '../map';
import type { LineSetting } from '../section';
import { fitsOneRequest, isCommand, type Step, type Write } from './write-steps';

const UNIT_ID_NAME = /^(unit|(modbus|mb)?(unit|slave|server|device|station|network|net|bus)?(id|addr|address))$/i;
const PORT_NAME = /baud|speed|parity|stopbits|databits|byteformat|protocol|framing/i;
const ORDER: readonly (LineSetting | undefined)[] = ['other', 'unitId', 'port'];

function lineSettingOf({ name, spec }: ModbusPoint): LineSetting | undefined {
  if (spec.role !== 'line') return undefined;
  const letters = name.replaceAll('_', '');
  return spec.lineSetting ?? (UNIT_ID_NAME.test(letters) ? 'unitId' : PORT_NAME.test(letters) ? 'port' : 'other');
}

/** Line settings wait for all other values, but not for a command given after them, which may save or apply them. */
export function withLineSettingsLast(
  map: ModbusMap,
  writes: readonly Write[],
  group: (writes: readonly Write[]) => Step[],
): Step[] {
  const isLine = ({ point }: Write): boolean => point.spec.role === 'line';
  const first = writes.findIndex(isLine);
  if (first < 0 || map.section.lineChanges === 'later') return group(writes);
  const command = writes.findIndex(({ point }, index) => index > first && isCommand(point));
  const [head, tail] = command < 0 ? [writes, []] : [writes.slice(0, command), writes.slice(command)];
  const rank = (step: Step): number => Math.max(...step.writes.map(({ point }) => ORDER.indexOf(lineSettingOf(point))));
  // In order of address, so that neighbours take effect together.
  const line = group(head.filter(isLine).sort((a, b) => a.place.address - b.place.address));
  const steps = [
    ...group(head.filter((write) => !isLine(write))),
    ...line.sort((a, b) => rank(a) - rank(b)),
    ...(tail.some(isLine) ? withLineSettingsLast(map, tail, group) : group(tail)),
  ];
  refuseUnheard(map, steps);
  return steps;
}

/** The unit id that the device has once this step holds, if the step changes it. */
export function newUnitIdOf(map: ModbusMap, { writes }: Step): number | undefined {
  const write = writes.findLast(({ point }) => lineSettingOf(point) === 'unitId');
  const unitId = write?.point.interpret(write.raw).value;
  const isUnitId = typeof unitId === 'number' && Number.isInteger(unitId) && unitId >= 1 && unitId <= 255;
  return isUnitId && map.section.lineChanges !== 'later' ? unitId : undefined;
}

function refuseUnheard(map: ModbusMap, steps: Step[]): void {
  const isPort = ({ point }: Write): boolean => lineSettingOf(point) === 'port';
  const at = steps.findIndex(({ writes }) => writes.some(isPort));
  const step = steps[at];
  if (!step) return;
  const [change, ...together] = step.writes.filter(isPort) as [Write, ...Write[]];
  const isKnown = map.section.lineChanges === 'atOnce';
  const later = steps.slice(at + 1).flatMap(({ writes }) => writes);
  // Where the profile does not say, a command after the change is taken to be the one that applies it.
  const last = later.at(-1);
  if (!isKnown && last && isCommand(last.point)) return;
  const lost = isKnown ? later[0] : later.find(isPort);
  const unheard = lost ?? (fitsOneRequest(map, step.target) ? undefined : together[0]);
  if (!unheard) return;
  const otherCure = isKnown ? '' : ' If the device applies them later, put lineChanges: later in its profile.';
  throw badInput(
    `Once ${change.point.name} has changed, the device would not hear ${unheard.point.name}, so neither was sent. ` +
      `Write one, set the connection to match, and then write the other.${otherCure}`,
  );
}
