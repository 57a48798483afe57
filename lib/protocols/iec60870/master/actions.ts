import type { TimeLimit } from '../../../base/time-limit';
import { type Action, type ActionContext, type Actions, requireConfirmation } from '../../../operations/actions';
import { givenTime } from '../../../operations/clock';
import { badInput, FieldError } from '../../../base/errors';
import {
  isEmpty,
  optionalArguments,
  readArguments,
  readBoolean,
  readChoice,
  readInteger,
  readRecord,
} from '../../../base/input';
import { SerialQueue } from '../../../base/serial-queue';
import { stagingAction } from '../../../operations/staging';
import { wantsVerify } from '../../../operations/verify';
import { prepareReadBack } from './read-back';
import { syncClock } from './clock-sync';
import { commandFrom, deactivate, execute, prepareWrite } from './commands';
import type { Master } from './master';
import type { Values } from './process-image';
import { COUNTER_MODES, interrogate, interrogateCounters, type Interrogated, read } from './reading';
import { encodeTime, TIME_RANGE } from '../asdu/time-tag';
import { CAUSE, TYPE, TYPES } from '../asdu/types';

const TEST_PATTERN = 0x55aa;
const COMMAND_KEYS = ['address', 'type', 'value', 'select', 'pulse', 'qualifier'];
/** A reply may be sent back as the next command. */
const REPLY_KEYS = ['confirmed', 'terminated'];
const MAX_DEACTIVATIONS = 16;
const RESETS = ['process', 'events'] as const;

/** The `read` action: the named points, else the node's own. */
export function readValues(master: Master, names?: string[]): Promise<Values> {
  const selection = names ? master.select(names) : master.usual;
  return master.run(master.procedures, () => read(master, selection));
}

/** All that a station can be asked, except `read`. Those that its profile rules out are left out. */
export function actionsOf(master: Master): Actions {
  const { map } = master;
  const { identify } = map.section;
  const actions: Record<string, Action['run'] | false> = {
    command: async (payload, { timeLimit }) =>
      command(master, readArguments(payload, [...COMMAND_KEYS, ...REPLY_KEYS]), timeLimit),
    deactivate: (map.section.types?.some(canBeDeactivated) ?? true) && deactivateAction(master),
    identify: identify !== undefined && (async () => (await readValues(master, identify)).payload),
    interrogate:
      map.takes(TYPE.interrogation) &&
      (async (payload) => interrogateGroup(master, optionalArguments(payload, ['group', 'objects', 'terminated']))),
    interrogateCounters:
      map.takes(TYPE.counterInterrogation) &&
      (async (payload, context) =>
        counters(master, optionalArguments(payload, ['group', 'mode', 'objects', 'terminated']), context)),
    syncClock: map.takes(TYPE.clockSync) && ((payload, { timeLimit }) => setClock(master, payload, timeLimit)),
    test: (map.takes(TYPE.test) || map.takes(TYPE.timedTest)) && testAction(master),
  };
  const resetProcess: Action = {
    confirm: 'restarts the station or erases its waiting events',
    run: async (payload, { timeLimit }) => reset(master, optionalArguments(payload, ['what']), timeLimit),
  };
  return {
    write: writeAction(master),
    ...Object.fromEntries(Object.entries(actions).flatMap(([name, run]) => (run ? [[name, { run }]] : []))),
    ...(map.takes(TYPE.resetProcess) && { resetProcess }),
    ...(master.options.driver && { simulate: simulateAction(master) }),
  };
}

function simulateAction({ link }: Master): Action {
  return stagingAction((options) => {
    if (!link.script) throw badInput('simulate works only on a simulated connection.');
    link.script.stage(options);
  });
}

function writeAction(master: Master): Action {
  return {
    verifies: true,
    async run(payload, context) {
      const { confirmed, timeLimit } = context;
      const values = readRecord('The payload', payload);
      const write = prepareWrite(master, values, confirmed, timeLimit);
      const verify = wantsVerify(context) ? prepareReadBack(master, values) : undefined;
      const steps = async (): Promise<unknown> => {
        const reply = await write();
        await verify?.();
        return reply;
      };
      return master.run(master.commands, steps, timeLimit);
    },
  };
}

async function command(master: Master, payload: Record<string, unknown>, timeLimit: TimeLimit): Promise<unknown> {
  const prepared = commandFrom(master, payload);
  const terminated = await master.run(master.commands, () => execute(master, prepared, timeLimit), timeLimit);
  const { address, type, select, point } = prepared;
  const value = point?.spec.role === 'password' ? null : payload.value;
  return { address, type: type.id, value, select, confirmed: true, terminated };
}

function canBeDeactivated(type: number): boolean {
  return TYPES.get(type)?.role === 'command';
}

/** It passes the queues, as what it breaks off is holding them. */
function deactivateAction(master: Master): Action['run'] {
  const turns = new SerialQueue({ size: MAX_DEACTIVATIONS, refusal: 'Too many deactivations are already waiting.' });
  return async (payload, { timeLimit }) => {
    const given = readArguments(payload, [...COMMAND_KEYS, 'group']);
    if (master.link.isBroadcast) throw badInput('A deactivation can’t be broadcast. Use the station’s own address.');
    if (isEmpty(given.group)) {
      const prepared = commandFrom(master, given);
      await turns.run(() => deactivate(master, prepared, timeLimit), { timeLimit });
      return { address: prepared.address, type: prepared.type.id, deactivated: true };
    }
    const group = readInteger('group', given.group, { min: 0, max: 16 });
    const element = (): { raw: number } => ({ raw: CAUSE.interrogated + group });
    await turns.run(() =>
      master.requests.ask({ type: TYPE.interrogation, cause: CAUSE.deactivation, element, harmless: true }),
    );
    return { group, deactivated: true };
  };
}

async function interrogateGroup(master: Master, payload: Record<string, unknown>): Promise<unknown> {
  const group = readInteger('group', payload.group, { min: 0, max: 16, fallback: 0 });
  return master.run(master.procedures, async () => {
    await master.link.start('request');
    const run = (): Promise<Interrogated> => interrogate(master, group, 'request');
    return { group, ...(await (group === 0 ? master.interrogation.standIn(run) : run())) };
  });
}

async function counters(master: Master, payload: Record<string, unknown>, context: ActionContext): Promise<unknown> {
  const group = readInteger('group', payload.group, { min: 0, max: 4, fallback: 0 });
  const mode = readChoice('mode', payload.mode, COUNTER_MODES, 'read');
  if (mode === 'reset' || mode === 'freezeAndReset')
    requireConfirmation(context.confirmed, `${mode} erases the counters`);
  const { timeLimit } = context;
  const run = (): Promise<Interrogated> => interrogateCounters(master, group, mode, timeLimit);
  return {
    group,
    mode,
    ...(await (mode === 'read' ? master.run(master.procedures, run) : master.change(run, timeLimit))),
  };
}

async function setClock(master: Master, payload: unknown, timeLimit: TimeLimit): Promise<unknown> {
  const time = givenTime(payload, ['broadcast', 'measureDelay', 'previous', 'delayMs']);
  if (time !== undefined && (time < TIME_RANGE.min || time > TIME_RANGE.max)) {
    throw badInput('time must be in the years 2000 to 2099, as a station’s year has two digits.');
  }
  const given = optionalArguments(payload);
  const broadcast = readBoolean('broadcast', given.broadcast, false);
  const measureDelay = isEmpty(given.measureDelay) ? undefined : readBoolean('measureDelay', given.measureDelay);
  return master.change(() => syncClock(master, { time, broadcast, measureDelay, timeLimit }, 'request'), timeLimit);
}

function testAction(master: Master): Action['run'] {
  let counter = 0;
  return async (payload) => {
    const usual = master.map.takes(TYPE.test) && master.options.standard === 101 ? TYPE.test : TYPE.timedTest;
    const type = readChoice(
      'type',
      optionalArguments(payload, ['type', 'passed']).type,
      [TYPE.test, TYPE.timedTest],
      usual,
    );
    if (master.link.isBroadcast) throw badInput('No station answers the broadcast address. Test a station’s own.');
    const raw = type === TYPE.test ? TEST_PATTERN : (counter = (counter + 1) & 0xffff);
    const element = (): { raw: number; time: Buffer } => ({ raw, time: encodeTime(Date.now(), master.options.zone) });
    const { confirmation } = await master.run(master.procedures, () =>
      master.requests.ask({ type, element, harmless: true }),
    );
    if (confirmation?.raw === raw) return { type, passed: true };
    throw new FieldError('BAD_FRAME', `${master.link.label} mirrored the test wrongly. Check the field sizes.`);
  };
}

async function reset(master: Master, payload: Record<string, unknown>, timeLimit: TimeLimit): Promise<unknown> {
  const what = readChoice('what', payload.what, RESETS, 'process');
  const request = { type: TYPE.resetProcess, element: () => ({ raw: RESETS.indexOf(what) + 1 }), timeLimit };
  const { requests, link } = master;
  await master.change<unknown>(
    () => (link.isBroadcast ? requests.broadcast(request) : requests.ask(request)),
    timeLimit,
  );
  return { what };
}
