// Commands, set points and parameters: by address, or by the names of points.
import type { TimeLimit } from '../../../base/time-limit';
import { prepareWrites, readOnly, sendInOrder } from '../../../operations/writes';
import { badInput, FieldError, withNote } from '../../../base/errors';
import { isEmpty, parseNumber, readBoolean, readChoice, readInteger, readNumber, show } from '../../../base/input';
import { CLOSE_GRACE_MS } from '../../../line/line';
import type { Value } from '../../../profile/format';
import { PULSES } from '../section';
import type { Iec101Point } from '../map';
import type { Request } from './activation';
import type { Master } from './master';
import { read } from './reading';
import type { InformationObject } from '../asdu/asdu';
import { encodeTime } from '../asdu/time-tag';
import { type AsduType, CAUSE, isSwitching, SELECT, typeOf, TYPES } from '../asdu/types';
import { NORMALISED_ONE } from '../values';

export interface Command {
  type: AsduType;
  address: number;
  raw: number;
  qualifier: number;
  select: boolean;
  /** The point that the profile has at its address. */
  point: Iec101Point | undefined;
}

const COMMAND_TYPES = [...TYPES.values()].filter(({ role }) => role === 'command' || role === 'parameter');
const FLOAT_MAX = 3.4028234e38;
/** How long a point that was switched off for a write is tried to be switched on again. */
const SWITCHING_ON_MS = 30_000;
const SWITCHING_PAUSE_MS = 500;

/** The code of a single, double or step command. The numbers of the last two are those on the wire. */
function stateCode({ kind }: AsduType, name: string, value: unknown): number {
  if (kind === 'single') return Number(readBoolean(name, value));
  const words = kind === 'double' ? ['off', 'on'] : ['lower', 'higher'];
  const given = kind === 'double' && typeof value === 'boolean' ? words[Number(value)] : value;
  const choice = readChoice(name, given, [...words, 1, 2]);
  return typeof choice === 'number' ? choice : words.indexOf(choice) + 1;
}

function rawFor(type: AsduType, value: unknown): number {
  if (isSwitching(type)) return stateCode(type, 'value', value);
  if (type.kind === 'float') return readNumber('value', value, { min: -FLOAT_MAX, max: FLOAT_MAX });
  if (type.kind === 'scaled') return readInteger('value', value, { min: -32_768, max: 32_767 });
  if (type.kind === 'bits') return readInteger('value', value, { min: 0, max: 0xffff_ffff });
  if (type.kind !== 'normalised') return readInteger('value', value, { min: 1, max: 255 });
  return Math.min(Math.round(readNumber('value', value, { min: -1, max: 1 }) * NORMALISED_ONE), NORMALISED_ONE - 1);
}

/** The command that a `command` action's payload describes. What it leaves out is as the profile has it. */
export function commandFrom(master: Master, payload: Record<string, unknown>): Command {
  const ids = COMMAND_TYPES.map(({ id }) => id).sort((a, b) => a - b);
  const type = typeOf(readChoice('type', payload.type, ids));
  const address = readInteger('address', payload.address, { min: 0, max: master.maxAddress });
  const point = type.role === 'command' ? master.map.commandedAt(address, type.kind) : undefined;
  const spec = point?.spec;
  const select = readBoolean('select', payload.select, spec?.select ?? false);
  if (select && (type.role !== 'command' || type.kind === 'bits')) {
    throw badInput(`A ${type.title} can’t be selected. Leave select out.`);
  }
  const pulse = PULSES.indexOf(readChoice('pulse', payload.pulse, PULSES, spec?.pulse ?? 'default'));
  // A parameter is a threshold unless its qualifier says otherwise.
  const range = type.role === 'parameter' ? { min: 0, max: 255, fallback: 1 } : { min: 0, max: 127, fallback: 0 };
  const qualifier = isSwitching(type)
    ? readInteger('qualifier', payload.qualifier, { min: 0, max: 31, fallback: pulse }) << 2
    : readInteger('qualifier', payload.qualifier, range);
  return { type, address, raw: rawFor(type, payload.value), qualifier, select, point };
}

export function rawOfPoint(point: Iec101Point, type: AsduType, value: unknown): number {
  const { name, spec } = point;
  if (spec.decimalHalves) {
    const digits = typeof value === 'string' || typeof value === 'number' ? String(value).trim() : '';
    if (!/^\d{1,8}$/.test(digits)) throw badInput(`${name} must be up to eight digits.`);
    return Math.floor(Number(digits) / 10_000) * 0x1_0000 + (Number(digits) % 10_000);
  }
  if (point.lacksScaleAs(type.kind)) throw badInput(`The scale of ${name} is unknown. Set it in the profile.`);
  const { kind = type.kind ?? 'float', shift = 0 } = point.ownStates ?? {};
  const converted = (): number => Number(point.as(kind).toRaw(value)) - shift;
  if (!isSwitching(type)) return converted();
  return stateCode(type, name, spec.enum && type.kind !== 'step' ? converted() : value);
}

function commandFor(master: Master, point: Iec101Point, value: unknown): Command {
  const { command: type, commandAddress: address, name, spec } = point;
  if (!type) throw readOnly(point);
  if (address > master.maxAddress) throw badInput(`The address of ${name} needs a larger objectAddressSize.`);
  const qualifier = isSwitching(type) ? PULSES.indexOf(spec.pulse ?? 'default') << 2 : 0;
  const raw = rawOfPoint(point, type, value);
  return { type, address, raw, qualifier, select: spec.select ?? false, point };
}

function adviceFor(point: Iec101Point | undefined): string | undefined {
  if (point?.spec.role === 'password') return 'The password is wrong. Enter the station’s own in the node';
  return point?.spec.password === undefined ? undefined : 'Check the node’s password, and that it is permitted now';
}

/** Takes back a selection, or breaks off a command that is running. */
export async function deactivate(master: Master, command: Command, timeLimit: TimeLimit): Promise<void> {
  const { type, address, raw, qualifier, select } = command;
  const element = (): Partial<InformationObject> => ({
    raw,
    qualifier: qualifier | (select ? SELECT : 0),
    time: encodeTime(Date.now(), master.options.zone),
  });
  await master.requests.ask({ type: type.id, cause: CAUSE.deactivation, address, element, timeLimit });
}

/** Carries out one command. True if the station terminated it. */
export async function execute(master: Master, command: Command, timeLimit?: TimeLimit): Promise<boolean> {
  const { requests, link, map, options, unterminated } = master;
  const { type, address, raw, qualifier, point } = command;
  if (link.isBroadcast) throw badInput('A command can’t be broadcast. Use the station’s own link address.');
  const request = (bits: number): Request => ({
    type: type.id,
    address,
    timeLimit,
    secret: point?.spec.role === 'password',
    advice: adviceFor(point),
    element: () => ({ raw, qualifier: qualifier | bits, time: encodeTime(Date.now(), options.zone) }),
  });
  if (command.select) await requests.ask({ ...request(SELECT), harmless: true });
  const expected = type.role === 'command' && (unterminated.has(type.id) ? 'ifQueued' : 'maybe');
  const termination = point?.spec.terminates ?? map.terminates(type.id) ?? expected;
  const terminated = (await requests.ask({ ...request(0), termination })).state === 'terminated';
  // A switch's termination tells whether it moved, so that one is always waited for.
  if (termination === 'maybe' && !terminated && !isSwitching(type)) unterminated.add(type.id);
  return terminated;
}

/** The commands that set a point, the password before it included. */
function stepsFor(master: Master, point: Iec101Point, value: unknown): Command[] {
  const command = commandFor(master, point, value);
  const { password } = master.options;
  if (point.spec.password === undefined) return [command];
  if (isEmpty(password)) throw badInput(`${point.name} needs the station’s password. Enter it in the node.`);
  return [commandFor(master, master.map.points.get(point.spec.password), password), command];
}

async function executeAll(master: Master, steps: Command[], timeLimit?: TimeLimit): Promise<void> {
  for (const step of steps) await execute(master, step, timeLimit);
}

/** Checks all values, and gives the procedure that writes them in their order. */
export function prepareWrite(
  master: Master,
  values: Record<string, unknown>,
  confirmed: boolean,
  timeLimit?: TimeLimit,
): () => Promise<Record<string, unknown>> {
  const requests = prepareWrites(master.map.points, values, confirmed, (point, value) => {
    const steps = stepsFor(master, point, value);
    const gate = point.spec.whileOff === undefined ? undefined : master.map.points.get(point.spec.whileOff);
    const send = gate ? whileOff(master, gate, steps, timeLimit) : () => executeAll(master, steps, timeLimit);
    const shown = point.spec.role === 'password' ? null : (parseNumber(value) ?? value);
    return { writes: [{ point }], send, reply: [point.name, shown] as const };
  });
  return async () => {
    await sendInOrder(requests, ({ send }) => send());
    return Object.fromEntries(requests.map(({ reply }) => reply));
  };
}

/** Runs steps with a single point switched off, and switches it on again whatever happens, if it was on. */
function whileOff(
  master: Master,
  gate: Iec101Point,
  steps: Command[],
  timeLimit: TimeLimit | undefined,
): () => Promise<void> {
  const [off, on] = [stepsFor(master, gate, false), stepsFor(master, gate, true)];
  const state = async (): Promise<Value | undefined> =>
    (await master.procedures.run(() => read(master, master.select([gate.name])))).payload[gate.name];

  const switchOn = async (isKnownOff: boolean): Promise<void> => {
    const startedAt = performance.now();
    for (let isFirst = true; ; isFirst = false) {
      try {
        if ((isKnownOff && isFirst) || (await state()) !== true) await executeAll(master, on);
        return;
      } catch (error) {
        const isLate = performance.now() - startedAt > (master.closed ? CLOSE_GRACE_MS / 2 : SWITCHING_ON_MS);
        if (isLate) throw withNote(error, `${gate.name} MAY BE LEFT OFF: write true to it.`);
        await new Promise((resolve) => setTimeout(resolve, SWITCHING_PAUSE_MS));
      }
    }
  };

  return () =>
    master.link.hold(async (recover) => {
      const before = await state();
      if (before === false) return executeAll(master, steps, timeLimit);
      if (before !== true) throw new FieldError('BAD_FRAME', `${gate.name} is ${show(before)}, so nothing was sent.`);
      let failure: unknown;
      await executeAll(master, [...off, ...steps], timeLimit).catch((error: unknown) => (failure = error));
      recover();
      await switchOn(failure === undefined);
      if (failure !== undefined) throw withNote(failure, `${gate.name} is on.`);
    });
}
