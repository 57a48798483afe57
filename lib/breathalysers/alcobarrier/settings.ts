// The settings that JSON commands reach, under our names and in the module's own spelling.
import { isIPv4 } from 'node:net';
import { badInput } from '../../base/errors';
import { readBoolean, readChoice, readInteger, readNumber, readText, show } from '../../base/input';
import type { PointDescription } from '../../operations/describe';
import type { Commands } from './commands';
import { HttpRefusal } from './http';
import { type Json, nameOf, numberOf, textOf } from './json';

interface Coding {
  shape: Pick<PointDescription, 'type' | 'labels' | 'min' | 'max' | 'step'>;
  decode(raw: unknown): unknown;
  encode(name: string, value: unknown): string | number;
}

const MAX_TEXT_LENGTH = 32;

export function readDisplayText(name: string, value: unknown): string {
  const text = typeof value === 'number' ? String(value) : readText(name, value, '');
  if ([...text].length > MAX_TEXT_LENGTH) throw badInput(`${name} must have at most ${MAX_TEXT_LENGTH} characters.`);
  return text;
}

const integer = (min: number, max: number): Coding => ({
  shape: { type: 'number', min, max, step: 1 },
  decode: numberOf,
  encode: (name, value) => readInteger(name, value, { min, max }),
});
const choice = (...names: string[]): Coding => ({
  shape: { type: 'enum', labels: names },
  decode: (raw) => nameOf(names, numberOf(raw)),
  encode: (name, value) => names.indexOf(readChoice(name, value, names)),
});
const SECONDS = integer(0, 255);
const TEXT: Coding = {
  shape: { type: 'text' },
  decode: (raw) => (typeof raw === 'string' ? raw : textOf(raw)),
  encode: readDisplayText,
};
const FLAG: Coding = {
  shape: { type: 'boolean' },
  decode: (raw) => (numberOf(raw) === null ? null : numberOf(raw) === 1),
  encode: (name, value) => Number(readBoolean(name, value)),
};
const ADDRESS: Coding = {
  shape: { type: 'text' },
  decode: textOf,
  encode(name, value) {
    if (typeof value === 'string' && isIPv4(value)) return value;
    throw badInput(`${name} must be an address such as 192.168.0.10, not ${show(value)}.`);
  },
};
const LIMIT: Coding = {
  shape: { type: 'number', min: 0, max: 9.99, step: 0.01 },
  decode: (raw) => numberOf(numberOf(raw)?.toFixed(2)),
  encode(name, value) {
    const limit = readNumber(name, value, { min: 0, max: 9.99 });
    if (Math.abs(limit - Number(limit.toFixed(2))) > 1e-9) throw badInput(`${name} must have at most two decimals.`);
    return Number(limit.toFixed(2));
  },
};

export const SETTINGS = new Map<string, [field: string, coding: Coding]>([
  ['blowSeconds', ['BlowTimeout', SECONDS]],
  ['passDisplaySeconds', ['LowResViewTimeout', SECONDS]],
  ['failDisplaySeconds', ['HightResViewTimeout', SECONDS]],
  ['limit', ['PorogValue', LIMIT]],
  ['display', ['DispOn', FLAG]],
  ['sound', ['SoundOn', FLAG]],
  ['alwaysReady', ['AlwaysReady', FLAG]],
  ['endOnWeakBlow', ['TestBreak', FLAG]],
  ['checkAfterZero', ['SysTestAfter0', FLAG]],
  ['checkVerificationDate', ['CheckDateVerify', FLAG]],
  ['idleText', ['WaitText', TEXT]],
  ['zeroText', ['NullResText', TEXT]],
  ['passText', ['LowResText', TEXT]],
  ['failText', ['HightResText', TEXT]],
  ['dhcp', ['DynamicIP', FLAG]],
  ['address', ['StaticIP', ADDRESS]],
  ['mask', ['StaticMask', ADDRESS]],
  ['gateway', ['StaticGateway', ADDRESS]],
  ['port', ['Port', integer(1, 65_535)]],
  ['linkMode', ['Mode', choice('auto', 'half10', 'full10', 'half100', 'full100')]],
  ['protocol', ['Protocol', choice('http', 'https')]],
  ['llmnr', ['LLMNR', FLAG]],
  ['redirectPort80', ['Redirect', FLAG]],
  ['clientCertificates', ['Auth', FLAG]],
  ['russianTexts', ['RusJSON', FLAG]],
  ['englishTexts', ['EngJSON', FLAG]],
]);

export function settingNamed(name: string): [field: string, coding: Coding] {
  const setting = SETTINGS.get(name);
  if (!setting)
    throw badInput(`An Alcobarrier has no setting ${show(name)}. It has ${[...SETTINGS.keys()].join(', ')}.`);
  return setting;
}

export async function readSettings(
  commands: Commands,
  names: string[] | undefined,
  signal: AbortSignal,
): Promise<Json> {
  const Filter = names?.map((name) => settingNamed(name)[0]);
  // The manual prints getConfig beside setConf, and a module that knows only getConf answers 400.
  const answer = await commands.json({ cmdType: 'getConfig', Filter }, signal).catch((error: unknown) => {
    if (error instanceof HttpRefusal && error.status === 400)
      return commands.json({ cmdType: 'getConf', Filter }, signal);
    throw error;
  });
  return Object.fromEntries(
    (names ?? [...SETTINGS.keys()]).map((name) => {
      const [field, coding] = settingNamed(name);
      return [name, coding.decode(answer[field])];
    }),
  );
}
