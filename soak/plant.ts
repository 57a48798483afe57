// The lines of the plant, and the flow that reads them.
import { spawn } from 'node:child_process';
import { join } from 'node:path';
import { stop, tempDir } from '../test/support/programs';
import { cleanUp, pause } from '../test/support/scope';
import { ALL_FAULTS, type Fault, History, serveBadly } from './bad-wire';
import {
  alcobarrier,
  balanced101,
  type Device,
  dingo,
  electropribor,
  iec101,
  iec104,
  modbus,
  PROFILE,
  type World,
} from './devices';
import type { Gateway } from './gateway';

export interface PlantLine {
  connection: Record<string, unknown>;
  devices: Device[];
  history: History;
  /** Resets its sockets, or makes its port vanish for a while. */
  interrupt(): Promise<void>;
}

export async function buildPlant(world: World, gateway: Gateway): Promise<PlantLine[]> {
  const overTcp = async (devices: Device[], faults: readonly Fault[], more = {}, rate = 0.02): Promise<PlantLine> => {
    const history = new History();
    const wire = { chance: world.chance.fork(), ledger: world.ledger, faults, rate, history };
    const { port, sockets } = await serveBadly(
      devices.map(({ farEnd }) => farEnd),
      wire,
    );
    const connection = {
      type: 'field-connection',
      transport: 'tcp',
      host: '127.0.0.1',
      port,
      baudRate: 115200,
      queueLimit: 200,
      ...more,
    };
    return {
      connection,
      devices,
      history,
      interrupt: async () => sockets.forEach((socket) => socket.resetAndDestroy()),
    };
  };
  const units = (framing: string) => [1, 2, 3].map((unitId) => modbus(world, unitId, framing));
  const mixed = () =>
    overTcp([...units('rtu'), iec101(world, 7), iec101(world, 8), electropribor(world, 300)], ALL_FAULTS);
  const times = (count: number, make: () => Promise<PlantLine>) => Array.from({ length: count }, make);

  // TCP has a checksum of its own, and a Dingo line that comes twice is two tests.
  const [serial, barrier, ...lines] = await Promise.all([
    mixed(),
    alcobarrier(world).then((device) => overTcp([device], ['delay', 'split'], {}, 0.2)),
    overTcp([dingo(world)], ['drop', 'delay', 'split', 'damage', 'noise'], {}, 0.1),
    ...times(10, mixed),
    overTcp(gateway.bridged, ALL_FAULTS),
    ...gateway.sources.map((source) => overTcp([source], ['drop', 'delay', 'split', 'double'])),
    ...times(2, () => overTcp([iec104(world)], ['drop', 'delay', 'split', 'double'], {}, 0.002)),
    overTcp([balanced101(world)], ['drop', 'split', 'damage', 'noise']),
    // With no neighbour in between, a late answer meets the same unit's next request.
    ...times(4, () => overTcp([modbus(world, 1, 'rtu')], ALL_FAULTS, {}, 0.05)),
    ...times(3, () => overTcp(units('ascii'), ALL_FAULTS)),
    ...times(8, () => {
      const devices = [...units('tcp'), modbus(world, 4, 'tcp', { absent: true })];
      return overTcp(devices, ['drop', 'delay', 'split', 'double'], { maxInFlight: 4 }, 0.01);
    }),
  ]);
  barrier.connection = { type: 'alcobarrier-connection', url: `http://127.0.0.1:${barrier.connection.port}` };
  return [asSerialPort(serial), barrier, ...lines];
}

function asSerialPort({ connection, devices, history }: PlantLine): PlantLine {
  const path = join(tempDir(), 'port');
  const plug = () =>
    spawn('socat', [`pty,raw,echo=0,link=${path}`, `tcp:127.0.0.1:${connection.port},nodelay`], { stdio: 'ignore' });
  let cable = plug();
  cleanUp(() => stop(cable));
  const interrupt = async () => {
    await stop(cable);
    await pause(300);
    cable = plug();
  };
  return { connection: { ...connection, transport: 'serial', path }, devices, history, interrupt };
}

/** A node's id is `line/device`, and a change to `revision` makes a partial deploy restart it. */
export function flowOf(lines: PlantLine[], gateway: Gateway) {
  const at = { z: 'tab', x: 0, y: 0 };
  return [
    { id: 'tab', type: 'tab' },
    { id: 'soak-profile', type: 'device-profile', source: 'text', text: PROFILE },
    { id: 'sink', type: 'link out', mode: 'link', links: [], ...at, wires: [] },
    { id: 'monitor', type: 'bus-monitor', connection: 'line0', interval: 1000, ...at, wires: [['sink'], ['sink']] },
    ...lines.flatMap(({ connection, devices }, line) => [
      { id: `line${line}`, ...connection },
      ...devices.map(({ node }, index) => ({
        id: `${line}/${index}`,
        connection: `line${line}`,
        wires: [['sink'], ['sink'], ['sink']],
        ...node,
        ...at,
      })),
    ]),
    ...gateway.nodes(at, (first) => lines.findIndex(({ devices }) => devices[0] === first)),
  ];
}
