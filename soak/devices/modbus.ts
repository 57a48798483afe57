// Polled devices whose every value tells where it came from.
import { fromWords } from '../../lib/base/bytes';
import { profileFromText } from '../../lib/loading/load';
import { simulateElectropribor } from '../../lib/protocols/electropribor/simulate';
import { simulateModbus } from '../../lib/protocols/modbus/server/simulate';
import { ExceptionAnswer } from '../../lib/protocols/modbus/server/simulator-functions';
import { deviceOptions } from '../../test/support/modbus';
import { TIMEOUT_MS } from '../bad-wire';
import { Inbox } from '../inbox';
import type { Device, Properties, World } from '../world';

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
export const POLLED = { profile: 'soak-profile', interval: 10, timeout: TIMEOUT_MS };
const NO_ANSWER_BEHIND_GATEWAY = 11;

/** A far end that is plain memory, or what a profile describes, and the simulator behind it. */
export function simulatedUnit(framing: string, unitId = 1, described?: typeof profile) {
  const farEnd = simulateModbus(deviceOptions(described, { unitId, framing }));
  return { farEnd, simulator: farEnd(() => undefined).device };
}

/** A node with a profile of its own, made from this Modbus section. */
export function withProfile(framing: string, section: Properties, node: Properties = {}) {
  const text = JSON.stringify({ format: 1, id: 'own', modbus: section });
  return {
    node: { type: 'modbus-device', ...POLLED, profile: ':profile', framing, ...node },
    companions: [{ id: ':profile', type: 'device-profile', source: 'text', text }] as Properties[],
  };
}

/** The far end of the soak's profile. `signature` tells it from others with its unit id. */
export function signedUnit(
  world: World,
  unitId: number,
  framing: string,
  { isAbsent = false, signature = unitId } = {},
) {
  const { farEnd, simulator } = simulatedUnit(framing, unitId, profile);
  const name = `${framing} unit ${signature}`;
  const inbox = new Inbox(world, name);
  let counter = 0;
  simulator.beforeRead = ({ address }) => {
    if (isAbsent) throw new ExceptionAnswer(NO_ANSWER_BEHIND_GATEWAY);
    simulator.memory.write('holding', address, fromWords([signature * 1000 + address, ++counter & 0xffff]));
  };
  simulator.beforeWrite = (_, data) => {
    if (isAbsent) throw new ExceptionAnswer(NO_ANSWER_BEHIND_GATEWAY);
    inbox.arrive(data.readUInt32BE());
  };
  return {
    farEnd,
    inbox,
    input: (ticket: number): Properties =>
      world.chance.next() < 0.5
        ? { action: 'write', payload: { ticket }, ...inbox.ask(ticket) }
        : { points: ['signature2'] },
    judge({ payload }): void {
      const isWrong = [1, 2, 3].some(
        (n) => `signature${n}` in payload && payload[`signature${n}`] !== signature * 1000 + n * 10,
      );
      world.ledger.expect(!isWrong && !isAbsent, () => `${name} gave ${JSON.stringify(payload)}`);
    },
  };
}

interface Options {
  isAbsent?: boolean;
  /** It has its line to itself. */
  isAlone?: boolean;
  /** Its values are counted under this name too. */
  counted?: string;
  node?: Properties;
}

export function modbus(world: World, unitId: number, framing: string, options: Options = {}): Device {
  const { farEnd, inbox, input, judge } = signedUnit(world, unitId, framing, options);
  return {
    ...(options.isAlone ? inbox.mortal(farEnd) : { farEnd }),
    node: { type: 'modbus-device', ...POLLED, unitId, framing, retries: unitId - 1, ...options.node },
    input,
    judge(msg) {
      if (options.counted) world.ledger.count(options.counted);
      judge(msg);
    },
  };
}

export function electropribor({ ledger }: World, address: number): Device {
  return {
    farEnd: simulateElectropribor({ profile, address }),
    node: { type: 'electropribor-device', ...POLLED, address },
    input: () => ({}),
    judge: ({ payload }) =>
      ledger.expect(
        payload.value1 === 1.5 && payload.value2 === 3,
        () => `Electropribor gave ${JSON.stringify(payload)}`,
      ),
  };
}
