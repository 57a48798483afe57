// The devices of the site in fixtures/stored-v2, whose flow takes their ports from the environment.
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import sinon from 'sinon';
import { serveSocket } from '../../lib/cli/serve';
import { simulatorOf } from '../../lib/cli/simulators';
import { serialPair } from './programs';
import { bytes, cleanUp } from './scope';
import { freePort, listen } from './wire';

/** When the stored cursors were made. */
export const STORED_AT = Date.UTC(2026, 0, 15, 12);

/** Bare registers over UDP. Only the boiler, unit 5, answers with a transaction number of 0. */
async function serveRegisters(units) {
  const writes = [];
  const answerTo = (pdu, registers) => {
    const [code, address, word] = [pdu[0], pdu.readUInt16BE(1), pdu.readUInt16BE(3)];
    const table = code === 4 ? registers.input : registers.holding;
    if (address + (code === 6 ? 1 : word) > table.length) return [code | 0x80, 2];
    if (code !== 6) return [code, word * 2, ...table.slice(address, address + word).flatMap((at) => [at >> 8, at])];
    writes.push([address, (table[address] = word)]);
    return pdu;
  };
  const socket = createSocket('udp4').on('message', (request, { port, address }) => {
    const unit = request[6];
    const pdu = answerTo(request.subarray(7), units[unit]);
    const transaction = unit === 5 ? [0, 0] : request.subarray(0, 2);
    socket.send(Buffer.of(...transaction, 0, 0, 0, pdu.length + 1, unit, ...pdu), port, address);
  });
  await once(socket.bind(0, '127.0.0.1'), 'listening');
  cleanUp(() => void socket.close());
  return { port: socket.address().port, writes };
}

/** Unit 0 answers as 247, with a byte count of two bytes. The CRCs are pymodbus's, with their high byte first. */
const serveInverter = () =>
  listen((socket) =>
    socket.on('data', (request) => {
      if (request.equals(bytes('00 03 9c93 0002 a71b'))) socket.write(bytes('f7 03 0004 04d2 ffff d06c'));
    }),
  );

/** The simulators' clock stands at `STORED_AT`, in UTC, until `clock` is moved. So their archives are always the same. */
async function serveArchives() {
  const clock = sinon.useFakeTimers({ now: STORED_AT, toFake: ['Date'] });
  const { TZ } = process.env;
  process.env.TZ = 'UTC';
  cleanUp(() => {
    clock.restore();
    if (TZ === undefined) delete process.env.TZ;
    else process.env.TZ = TZ;
  });
  const serve = async (model, set = []) => {
    const simulated = simulatorOf(model, { set });
    const server = await (simulated.listen?.('127.0.0.1', 0) ?? serveSocket(simulated.factory, '127.0.0.1', 0));
    cleanUp(() => server.close());
    return server.place;
  };
  const portOf = async (...model) => (await serve(...model)).split(':')[1];
  const env = {
    RECORDER_PORT: await portOf('disk-250m'),
    PH_PORT: await portOf('ph-4122'),
    GAS_PORT: await portOf('sgm-eris', ['channels=2']),
    BARRIER_URL: await serve('alcobarrier'),
  };
  return { clock, env };
}

/** `boilerSettings` are the boiler's holding registers. */
export async function serveSite(boilerSettings: number[]) {
  const registers = await serveRegisters({
    5: { holding: boilerSettings, input: [705, 1, 150] },
    6: { holding: [], input: [2305, 0, 0x86a0, 0x0001] },
    7: { holding: [...Array(16).fill(0), 0xffce, 1250], input: [] },
  });
  const inverter = await serveInverter();
  const archives = await serveArchives();
  const cable = await serialPair();
  const env = {
    ...archives.env,
    UDP_PORT: registers.port,
    INVERTER_PORT: inverter.port,
    IEC_PORT: await freePort(),
    BRIDGE_PORT: await freePort(),
    PLC_PATH: cable.near,
  };
  return { env, inverter, cable, clock: archives.clock, boilerWrites: registers.writes };
}
