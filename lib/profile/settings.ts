import { messageOf } from '../base/errors';
import { isEmpty, readBoolean, readChoice, readNumber, readText } from '../base/input';
import { type Report, suggestion } from './faults';
import type { SettingSpec, SettingValue } from './format';

export type Settings = ReadonlyMap<string, SettingValue>;

const MAX_UNKNOWN_REPORTED = 20;

/** The value of each setting that a profile declares: the user's, else its default. */
export function resolveSettings(
  declared: Record<string, SettingSpec>,
  given: Record<string, unknown>,
  report: Report,
): Settings {
  const settings = new Map<string, SettingValue>();
  for (const [name, spec] of Object.entries(declared)) {
    try {
      const value = Object.hasOwn(given, name) && !isEmpty(given[name]) ? given[name] : spec.default;
      settings.set(name, readSetting(`The setting ${name}`, value, spec));
    } catch (error) {
      report(['settings', name], messageOf(error));
    }
  }
  // A misspelt transformer ratio that was passed over would give wrong numbers.
  const unknown = Object.keys(given).filter((each) => !Object.hasOwn(declared, each) && !isEmpty(given[each]));
  for (const name of unknown.slice(0, MAX_UNKNOWN_REPORTED)) {
    report(['settings'], `The profile has no setting "${name}".${suggestion(name, settings.keys()) || ' Remove it.'}`);
  }
  return settings;
}

export function optionValues({ options = [] }: SettingSpec): SettingValue[] {
  return options.map((option) => (typeof option === 'object' ? option.value : option));
}

function readSetting(name: string, value: unknown, spec: SettingSpec): SettingValue {
  if (spec.type === 'boolean') return readBoolean(name, value);
  if (spec.type === 'text') return readText(name, value, '');
  if (spec.type === 'choice') {
    const choices = optionValues(spec).map((option) => (typeof option === 'boolean' ? String(option) : option));
    const word = typeof value === 'number' || typeof value === 'boolean' ? String(value) : value;
    return optionValues(spec)[choices.indexOf(readChoice(name, word, choices))] ?? spec.default;
  }
  return readNumber(name, value, { min: spec.min ?? -1e15, max: spec.max ?? 1e15 }, spec.type === 'integer');
}
