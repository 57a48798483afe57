// Each kind of device in the plant: its far end, its node, what to ask of it, and how to judge what its node says.
import { connect } from 'node:net';
import { SimulatedAlcobarrier } from '../lib/breathalysers/alcobarrier/simulator/device';
import { serveAlcobarrier } from '../lib/breathalysers/alcobarrier/simulator/server';
import { fromWords } from '../lib/base/bytes';
import { simulateDingo } from '../lib/breathalysers/dingo/simulator';
import { simulateElectropribor } from '../lib/protocols/electropribor/server';
import { simulateIec104, station104 } from '../lib/protocols/iec60870/link104/link';
import { USUAL_104 } from '../lib/protocols/iec60870/link104/session';
import { simulateBalanced } from '../lib/protocols/iec60870/link101/balanced-link';
import { SimulatedStation } from '../lib/protocols/iec60870/station/simulator';
import { simulateIec101 } from '../lib/protocols/iec60870/station/server';
import type { SimulatorFactory } from '../lib/line/streams/simulator';
import { simulateModbus } from '../lib/protocols/modbus/server/server';
import { ExceptionAnswer } from '../lib/protocols/modbus/server/simulator-functions';
import { profileFromText } from '../lib/loading/load';
import { deviceOptions } from '../test/support/modbus';
import { cleanUp } from '../test/support/scope';
import { TIMEOUT_MS } from './bad-wire';
import type { Chance } from './chance';
import { type Ledger, MARK, type Tickets } from './ledger';

export interface World {
  chance: Chance;
  ledger: Ledger;
  tickets: Tickets;
}

export interface Device {
  farEnd: SimulatorFactory;
  node: Record<string, unknown>;
  input(ticket: number): Record<string, unknown>;
  /** Judges a message on output 1. */
  judge(msg): void;
}

/** Three blocks of one shape, so that an answer taken for another's shows. Each has a signature and a changing word. */
export const PROFILE = `
format: 1
id: soak
modbus:
  points:
    signature$n: {table: holding, address: 10, repeat: {count: 3, step: 10}}
    counter$n: {table: holding, address: 11, repeat: {count: 3, step: 10}}
    ticket: {table: holding, address: 100, type: uint32, writable: true, poll: false}
electropribor:
  points:
    value$n: {field: value, parameter: =n, repeat: {count: 2}, simulate: =n * 1.5}
`;
const profile = profileFromText(PROFILE);
const polled = { profile: 'soak-profile', interval: 10, timeout: TIMEOUT_MS };

export function arrive({ ledger, tickets }: World, ticket: number): void {
  ledger.count('writes that arrived');
  ledger.expect(tickets.mark(ticket, MARK.arrived), () => `write ${ticket} arrived twice`);
}

export function modbus(world: World, unitId: number, framing: string, { absent = false } = {}): Device {
  const farEnd = simulateModbus(deviceOptions(profile, { unitId, framing }));
  const { device } = farEnd(() => undefined);
  let counter = 0;
  device.beforeRead = ({ address }) => {
    if (absent) throw new ExceptionAnswer(11);
    device.memory.write('holding', address, fromWords([unitId * 1000 + address, ++counter & 0xffff]));
  };
  device.beforeWrite = (_, data) => {
    if (absent) throw new ExceptionAnswer(11);
    arrive(world, data.readUInt32BE());
  };
  return {
    farEnd,
    node: { type: 'modbus-device', ...polled, unitId, framing, retries: unitId - 1 },
    input: (ticket) =>
      world.chance.next() < 0.5 ? { action: 'write', payload: { ticket }, writes: true } : { points: ['signature2'] },
    judge({ payload }) {
      const wrong = [1, 2, 3].some(
        (n) => `signature${n}` in payload && payload[`signature${n}`] !== unitId * 1000 + n * 10,
      );
      world.ledger.expect(!wrong && !absent, () => `${framing} unit ${unitId} gave ${JSON.stringify(payload)}`);
    },
  };
}

export function electropribor({ ledger }: World, address: number): Device {
  return {
    farEnd: simulateElectropribor({ profile, address }),
    node: { type: 'electropribor-device', ...polled, address },
    input: () => ({}),
    judge: ({ payload }) =>
      ledger.expect(
        payload.value1 === 1.5 && payload.value2 === 3,
        () => `Electropribor gave ${JSON.stringify(payload)}`,
      ),
  };
}

const EVENT_ADDRESS = 60_000;
const BIT_STRING_EVENT = 33;
const SET_FLOAT = 50;

/** Numbered events, for as long as the soak runs. */
function raiseEvents(device: SimulatedStation): void {
  let queued = 0;
  const timer = setInterval(
    () => device.waiting < 20 && device.queueEvent({ type: BIT_STRING_EVENT, address: EVENT_ADDRESS, raw: ++queued }),
    20,
  );
  cleanUp(() => clearInterval(timer));
}

const setPoint = (ticket: number) => ({ action: 'command', payload: { address: 1, type: SET_FLOAT, value: ticket } });

export function iec104(world: World): Device {
  const { ledger } = world;
  const device = station104();
  const answer = device.answer.bind(device);
  device.answer = (asdu) => {
    if (asdu[0] === SET_FLOAT) arrive(world, asdu.readFloatLE(9));
    return answer(asdu);
  };
  raiseEvents(device);
  let last = 0;
  return {
    farEnd: simulateIec104(new Set([device])),
    node: { type: 'field-iec104-client', t1: 1000, t2: 100, t3: 500 },
    input: setPoint,
    judge({ payload }) {
      const event = payload[EVENT_ADDRESS];
      if (event === undefined) return;
      // After a broken connection a station sends again what it has no acknowledgement for, which is k at most.
      ledger.count(event > last ? 'IEC 104 events' : 'IEC 104 events sent again');
      ledger.expect(event <= last + 1 && event > last - USUAL_104.k, () => `IEC 104 gave event ${event} after ${last}`);
      last = Math.max(last, event);
    },
  };
}

export function balanced101(world: World): Device {
  const { ledger } = world;
  const device = new SimulatedStation({});
  const answer = device.answer.bind(device);
  device.answer = (asdu) => {
    if (asdu[0] === SET_FLOAT) arrive(world, asdu.readFloatLE(6));
    return answer(asdu);
  };
  raiseEvents(device);
  let last = 0;
  return {
    farEnd: simulateBalanced(new Set([device]), { linkAddress: 1, linkAddressSize: 1 }),
    node: { type: 'iec101-slave-poll', ...polled, profile: '', balanced: true },
    input: setPoint,
    judge({ payload }) {
      const event = payload[EVENT_ADDRESS];
      if (event === undefined) return;
      // A station that has reset its link sends again the one ASDU that it has no acknowledgement for.
      ledger.count(event > last ? 'balanced IEC 101 events' : 'balanced IEC 101 events sent again');
      ledger.expect(event === last + 1 || event === last, () => `balanced IEC 101 gave event ${event} after ${last}`);
      last = event;
    },
  };
}

export function iec101(world: World, linkAddress: number): Device {
  const { ledger } = world;
  const farEnd = simulateIec101({ linkAddress });
  const { device } = farEnd(() => undefined);
  const take = device.take.bind(device);
  device.take = (asdu) => {
    if (asdu[0] === SET_FLOAT) arrive(world, asdu.readFloatLE(6));
    return take(asdu);
  };
  raiseEvents(device);
  let last = 0;
  return {
    farEnd,
    node: { type: 'iec101-slave-poll', ...polled, profile: '', linkAddress },
    input: setPoint,
    judge({ payload }) {
      const event = payload[EVENT_ADDRESS];
      if (event === undefined) return;
      ledger.count('IEC 101 events');
      ledger.expect(event === last + 1, () => `station ${linkAddress} gave event ${event} after ${last}`);
      last = event;
    },
  };
}

/** Each pass that a node sends must have a true pass of its own, from the last few seconds. */
function passJudge(ledger: Ledger, name: string) {
  let passedAt: number[] = [];
  const recent = () => (passedAt = passedAt.filter((at) => performance.now() - at < 5000));
  return {
    passed: () => void recent().push(performance.now()),
    judge({ payload }) {
      ledger.count(`${name} ${payload.passed ? 'passes' : 'other results'}`);
      if (payload.passed) ledger.expect(recent().pop(), () => `${name} sent a false pass`);
    },
  };
}

const BLOWS = ['pass', 'fail', 'fail', 'weak'] as const;
const startOrStop = (chance: Chance) => ({ action: chance.next() < 0.95 ? 'startTest' : 'stopTest' });

export function dingo({ ledger, chance }: World): Device {
  const { passed, judge } = passJudge(ledger, 'Dingo');
  let tester;
  const farEnd = (send) =>
    (tester = simulateDingo({ stepMs: 20 })((line) => {
      if (line.includes('-OK')) passed();
      send(line);
    }));
  const input = () => {
    tester?.blow(chance.pick(BLOWS));
    return startOrStop(chance);
  };
  return { farEnd, node: { type: 'dingo-alcotester', testTimeout: 1000 }, input, judge };
}

const PASSED_CODE = 6;

export async function alcobarrier({ ledger, chance }: World): Promise<Device> {
  const { passed, judge } = passJudge(ledger, 'Alcobarrier');
  const analyser = new SimulatedAlcobarrier({ stepMs: 20 });
  analyser.listeners.add(({ AnalyzerStat }) => AnalyzerStat?.Code === PASSED_CODE && passed());
  const { port, close } = await serveAlcobarrier(analyser);
  cleanUp(close);
  const farEnd = (send) => {
    const socket = connect(port, '127.0.0.1')
      .on('data', send)
      .on('error', () => socket.destroy());
    return { receive: (chunk) => void socket.write(chunk), close: () => void socket.destroy() };
  };
  const input = () => {
    analyser.blow(chance.pick(BLOWS));
    return startOrStop(chance);
  };
  return { farEnd, node: { type: 'alcobarrier', testTimeout: 1000 }, input, judge };
}
