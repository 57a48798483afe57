// Devices whose outputs are pulsed. They fall silent too, so that an off has to be repeated.
import { profileFromText } from '../../lib/loading/load';
import { simulateIec104, station104 } from '../../lib/protocols/iec60870/link104/link';
import { Inbox } from '../inbox';
import type { Device, World } from '../world';
import { NODE_104, onCommand } from './iec';
import { simulatedUnit, withProfile } from './modbus';
import { PulseJudge } from './pulses';

const POINTS = ['relay1', 'relay2', 'relay3', 'relay4'];
const SINGLE_COMMAND = 45;
const pointsOf = (describe: (address: number) => object) =>
  Object.fromEntries(POINTS.map((name, index) => [name, { writable: true, ...describe(index + 1) }]));

function relay(world: World, pulses: PulseJudge, farEnd: Device['farEnd']) {
  const { input, judgeEnd, amiss } = pulses;
  return { ...new Inbox(world, 'a relay').mortal(farEnd), eagerness: 0.1, input, judge() {}, judgeEnd, amiss };
}

export function modbusRelay(world: World, framing: string): Device {
  const pulses = new PulseJudge(world, 'Modbus', POINTS);
  const { farEnd, simulator } = simulatedUnit(framing);
  simulator.beforeWrite = ({ address }, data) => pulses.switched(POINTS[address - 1], data.readUInt16BE() === 1);
  const points = pointsOf((address) => ({ table: 'coil', address }));
  return { ...relay(world, pulses, farEnd), ...withProfile(framing, { points }, { interval: 100 }) };
}

export function iec104Relay(world: World): Device {
  const pulses = new PulseJudge(world, 'IEC 104', POINTS);
  const points = pointsOf((address) => ({ address, command: SINGLE_COMMAND, role: 'command' }));
  const text = JSON.stringify({ format: 1, id: 'relay', iec101: { points } });
  const station = station104({ profile: profileFromText(text) });
  onCommand(station, ({ address, raw }) => pulses.switched(POINTS[address - 1], raw === 1));
  return {
    ...relay(world, pulses, simulateIec104(new Set([station]))),
    node: { ...NODE_104, profile: ':profile' },
    companions: [{ id: ':profile', type: 'device-profile', source: 'text', text }],
  };
}
