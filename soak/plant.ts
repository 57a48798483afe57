// The lines of the plant: which devices each has, and which faults.
import { spawn } from 'node:child_process';
import { join } from 'node:path';
import { stop, tempDir } from '../test/support/programs';
import { cleanUp, pause } from '../test/support/scope';
import { ALL_FAULTS, type Fault, History, NETWORK_FAULTS, serveTcp, serveUdp, together } from './bad-wire';
import { alcobarrier, dingo } from './devices/breathalysers';
import { onChange } from './devices/changes';
import { chosenHosts } from './devices/chosen-hosts';
import { meter } from './devices/consumption';
import { recorder } from './devices/csv-archive';
import { closedWhenIdle } from './devices/idle';
import { balanced101, iec101, iec104 } from './devices/iec';
import { electropribor, modbus } from './devices/modbus';
import { modelled } from './devices/modelled-memory';
import { iec104Relay, modbusRelay } from './devices/relays';
import { unitList } from './devices/unit-list';
import type { PlantLine } from './flow';
import type { Gateway } from './gateway/gateway';
import type { Device, Properties, World } from './world';

/** The running clock does not know when socat stands still. */
const SERIAL_TRANSIT_MS = 2000;

export async function buildPlant(world: World, gateway: Gateway): Promise<PlantLine[]> {
  const wireOf = (faults: readonly Fault[], rate = 0.02, history = new History()) => {
    return { chance: world.chance.fork(), ledger: world.ledger, faults, rate, history };
  };
  const line = async (devices: Device[], faults: readonly Fault[], more: Properties = {}, rate?: number) => {
    const wire = wireOf(faults, rate);
    const { port, interrupt } = await (more.transport === 'udp' ? serveUdp : serveTcp)(together(devices), wire);
    const usual = { type: 'field-connection', transport: 'tcp', host: '127.0.0.1', baudRate: 115200, queueLimit: 200 };
    return { connection: { ...usual, port, ...more }, devices, history: wire.history, interrupt } as PlantLine;
  };
  const units = (framing: string, options = {}, at = world) => [1, 2, 3].map((id) => modbus(at, id, framing, options));
  const mixed = (at = world) =>
    line([...units('rtu', {}, at), iec101(at, 7), iec101(at, 8), electropribor(at, 300)], ALL_FAULTS);
  const times = (count: number, make: () => Promise<PlantLine>) => Array.from({ length: count }, () => make());
  const [pipelined, udp] = [{ maxInFlight: 4 }, { transport: 'udp' }];
  const overUdp = { counted: 'values over UDP' };
  // A Dingo line that comes twice is two tests.
  const dingoFaults = ALL_FAULTS.filter((fault) => fault !== 'double');
  const hosts = await chosenHosts(world, (farEnd) => serveTcp(farEnd, wireOf(NETWORK_FAULTS)));
  const barrier = await alcobarrier(world);

  return Promise.all([
    mixed({ ...world, transitMs: SERIAL_TRANSIT_MS }).then(asSerialPort),
    line([barrier], ['delay', 'split'], {}, 0.2).then(asAlcobarrier),
    line([dingo(world, { offAfterRemoteTest: true })], dingoFaults, {}, 0.05),
    line([dingo(world, { offAfterRemoteTest: false })], dingoFaults, {}, 0.05),
    ...times(6, mixed),
    line(gateway.bridged, ALL_FAULTS),
    ...gateway.sources.map((source) => line([source], NETWORK_FAULTS)),
    ...times(2, () => line([iec104(world)], NETWORK_FAULTS, {}, 0.002)),
    line([balanced101(world)], ['drop', 'split', 'damage', 'noise']),
    line([iec101(world, 1, { isAlone: true })], ALL_FAULTS),
    // With no neighbour in between, a late answer meets the same unit's next request.
    ...times(3, () => line([modbus(world, 1, 'rtu', { isAlone: true })], ALL_FAULTS, {}, 0.05)),
    line([modbus(world, 1, 'tcp', { isAlone: true })], NETWORK_FAULTS, pipelined),
    ...times(2, () => line(units('ascii'), ALL_FAULTS)),
    ...times(3, () =>
      line([...units('tcp'), modbus(world, 4, 'tcp', { isAbsent: true })], NETWORK_FAULTS, pipelined, 0.01),
    ),
    line(units('tcp', overUdp), [...NETWORK_FAULTS, 'overtaking'], { ...udp, ...pipelined }),
    line(units('rtu', overUdp), ALL_FAULTS, udp),
    line(unitList(world, 'rtu'), ALL_FAULTS),
    line(unitList(world, 'tcp'), NETWORK_FAULTS, pipelined),
    line([hosts.device], NETWORK_FAULTS, hosts.connection).then((own) => ({
      ...own,
      interrupt: () => world.chance.pick([own, ...hosts.servers]).interrupt(),
    })),
    line([closedWhenIdle(world)], [], { closeWhenIdle: 20 }, 0).then((sound) => ({ ...sound, interrupt: () => false })),
    line([modbus(world, 1, 'rtu', { node: { interval: 30 } })], ALL_FAULTS, { closeWhenIdle: 20 }, 0.05),
    ...times(2, () => line([modelled(world, 'rtu')], ALL_FAULTS)),
    ...times(2, () => line([modelled(world, 'tcp')], NETWORK_FAULTS, pipelined)),
    line([modbusRelay(world, 'rtu')], ALL_FAULTS, {}, 0.1),
    line([modbusRelay(world, 'tcp')], NETWORK_FAULTS, pipelined, 0.1),
    line([iec104Relay(world)], NETWORK_FAULTS, {}, 0.005),
    line([onChange(world)], NETWORK_FAULTS),
    line([meter(world)], ALL_FAULTS),
    line([recorder(world)], NETWORK_FAULTS),
  ]);
}

function asAlcobarrier(line: PlantLine): PlantLine {
  return { ...line, connection: { type: 'alcobarrier-connection', url: `http://127.0.0.1:${line.connection.port}` } };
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
