// The module's status: merging its changes, and giving its codes names.
import { isDeepStrictEqual } from 'node:util';
import { type Outcome, testResult, type TestResult } from '../result';
import { isRecord } from '../../base/input';
import { type Json, nameOf, numberOf, objectOf, textOf, wiegandOf, wordOf } from './json';

/** The analyser's codes. */
export const CODE = {
  fault: 0,
  setup: 1,
  startingUp: 2,
  checking: 3,
  idle: 4,
  testing: 5,
  pass: 6,
  fail: 7,
  broken: 8,
  noBlow: 9,
  locked: 10,
};

export const STATES = [
  'fault',
  'setup',
  'startingUp',
  'checking',
  'idle',
  'testing',
  'passed',
  'failed',
  'interrupted',
  'noBlow',
  'locked',
];
const FAULTS = [
  ...['residualAlcohol', 'wrongClock', 'verificationDue', 'settingsMemory', 'logMemory', 'clockChip'],
  ...['measuringSystem', 'temperatureLow', 'temperatureHigh', 'extraBlock', 'reserved'],
];
const DETAILS: Record<number, string[]> = {
  [CODE.fault]: FAULTS,
  [CODE.checking]: ['checkingIntake', 'cleaningIntake'],
  [CODE.testing]: ['awaitingBlow', 'blowing', 'blowInterrupted', 'analysing'],
};
const OUTCOMES: Record<number, Outcome> = {
  [CODE.pass]: 'pass',
  [CODE.fail]: 'fail',
  [CODE.broken]: 'incomplete',
  [CODE.noBlow]: 'incomplete',
};
const BLOCK_ERRORS = ['bootError', 'protocolError', 'connectionError'];
const UNITS = new Map([
  ...['mg/l', 'мг/л'].map((unit) => [unit, 'mg/L'] as const),
  ...['g/l', 'г/л'].map((unit) => [unit, 'g/L'] as const),
]);

/** Our names for the interface block's signals, and the module's. */
export const INPUTS = { input1: 'IN1', input2: 'IN2', input3: 'IN3', input4: 'IN4' };
export const OUTPUTS = {
  output1: 'OUT1',
  output2: 'OUT2',
  output3: 'OUT3',
  output4: 'OUT4',
  redLed: 'LRED',
  greenLed: 'LGREEN',
};
const TAMPERS = { analyserTamper: 'AnalyzerTamp', coverTamper: 'CoverTamp', externalTamper: 'ExtTamp' };

export interface Analyser {
  code: number | null;
  state: string | null;
  detail: string | null;
  /** Only for the codes that end a test. */
  result: TestResult | undefined;
}

export function readAnalyser(source: unknown): Analyser {
  const stat = objectOf(source) ?? {};
  const code = numberOf(stat.Code);
  const outcome = OUTCOMES[code ?? -1];
  const unit = textOf(stat.UnitEN) || textOf(stat.UnitRU) || null;
  const measured = outcome === 'pass' || outcome === 'fail';
  return {
    code,
    state: nameOf(STATES, code),
    detail: nameOf(DETAILS[code ?? -1], numberOf(stat.AdCode)),
    result: measured
      ? testResult(outcome, numberOf(stat.Result), UNITS.get(unit?.toLowerCase() ?? '') ?? unit)
      : outcome && testResult(outcome),
  };
}

/** Only known keys and fields are kept, so that the status can't grow. */
const KEYS = [
  ...['AnalyzerStat', 'BC01Stat', 'EthBlockStat', 'WiegandIN', 'WiegandOUT'],
  ...Object.values({ ...INPUTS, ...OUTPUTS, ...TAMPERS }),
];
const FIELDS = ['Code', 'AdCode', 'Result', 'UnitEN', 'UnitRU', 'WiegandLSB', 'WiegandMSB', 'DescrEN', 'DescrRU'];

/** The status after a change, which holds only what changed. */
export function applyChange(status: Json, change: Json): Json {
  return Object.fromEntries(KEYS.map((key) => [key, key in change ? merge(status[key], change[key]) : status[key]]));
}

/** Whether a change also names something, other than a card, that is as it was. */
export function repeatsAny(status: Json, change: Json): boolean {
  const after = applyChange(status, change);
  return KEYS.some((key) => key in change && !key.startsWith('Wiegand') && isDeepStrictEqual(after[key], status[key]));
}

function merge(before: unknown, given: unknown): unknown {
  if (!isRecord(given)) return given;
  const old = objectOf(before) ?? {};
  // What came with an earlier code or card must not pass for part of this one.
  const isNew = 'WiegandLSB' in given || ('Code' in given && numberOf(given.Code) !== numberOf(old.Code));
  return Object.fromEntries(FIELDS.map((field) => [field, given[field] ?? (isNew ? undefined : old[field])]));
}

/** What `read` answers. It holds no result, as one on the display may be old. */
export function describeStatus(status: Json): Json {
  const { code, state, detail } = readAnalyser(status.AnalyzerStat);
  const signals = (names: Record<string, string>, active: string): Json =>
    Object.fromEntries(
      Object.entries(names).map(([name, key]) => [name, textOf(status[key]) ? wordOf(status[key]) === active : null]),
    );
  return {
    state,
    detail,
    code,
    interfaceBlock: nameOf(['setup', 'ok', ...BLOCK_ERRORS], numberOf(objectOf(status.BC01Stat)?.Code)),
    ethernetModule: nameOf(['ok', ...BLOCK_ERRORS], numberOf(objectOf(status.EthBlockStat)?.Code)),
    ...signals({ ...INPUTS, ...OUTPUTS }, 'on'),
    ...signals(TAMPERS, 'alert'),
    wiegandIn: wiegandOf(status.WiegandIN),
    wiegandOut: wiegandOf(status.WiegandOUT),
  };
}

/** The module's own words for a state or a record, in the languages that it is set to send. */
export function descriptionOf(source: unknown, name = 'description'): Json {
  const { DescrEN, DescrRU } = objectOf(source) ?? {};
  const [en, ru] = [textOf(DescrEN), textOf(DescrRU)];
  return en || ru ? { [name]: { en, ru } } : {};
}

export function descriptionsIn({ AnalyzerStat, BC01Stat, EthBlockStat }: Json): Json {
  return {
    ...descriptionOf(AnalyzerStat),
    ...descriptionOf(BC01Stat, 'interfaceBlockDescription'),
    ...descriptionOf(EthBlockStat, 'ethernetModuleDescription'),
  };
}

/** The events that lie between two described statuses. Of the first status, only the state and alarms are news. */
export function eventsBetween(before: Json | undefined, after: Json): [string, Json][] {
  const events: [string, Json][] = [];
  const { state, detail, code } = after;
  if (!before || code !== before.code || detail !== before.detail) events.push(['state', { state, detail, code }]);
  const changes = (event: string, names: string[], field: string, usual?: unknown): void => {
    for (const name of names) {
      const was = before?.[name] ?? usual ?? after[name];
      if (after[name] !== null && after[name] !== was) events.push([event, { name, [field]: after[name] }]);
    }
  };
  changes('input', Object.keys(INPUTS), 'on');
  changes('output', Object.keys(OUTPUTS), 'on');
  changes('tamper', Object.keys(TAMPERS), 'alert', false);
  changes('block', ['interfaceBlock', 'ethernetModule'], 'state', 'ok');
  return events;
}

/** What is wrong, each in the shape of its event. */
export function alarmsIn(status: Json): Json[] {
  const events = eventsBetween(undefined, describeStatus(status));
  const alarms = events.filter(([event, { state }]) => event !== 'state' || state === 'fault');
  return alarms.map(([event, payload]) => ({ event, ...payload }));
}
