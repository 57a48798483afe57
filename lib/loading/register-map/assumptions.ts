import { readChoice } from '../../base/input';
import type { Fault } from '../../profile/faults';
import { TABLES } from '../../protocols/modbus/section';

/** What a register map may leave unsaid, and the choices for each. */
export const OPTIONS = {
  encoding: ['utf-8', 'utf-16le', 'utf-16be', 'windows-1251', 'windows-1252'],
  separator: ['comma', 'semicolon', 'tab', 'bar'],
  addressing: ['decimal', 'decimalFrom1', 'hex', 'modicon'],
  table: TABLES,
  type: ['uint16', 'int16', 'uint32', 'int32', 'float32'],
  order: ['ABCD', 'CDAB', 'BADC', 'DCBA'],
  scaleIs: ['multiplier', 'divisor'],
  decimalMark: ['point', 'comma'],
  lengthIn: ['registers', 'bytes'],
} as const;

export type Option = keyof typeof OPTIONS;
export type Choice<Name extends Option> = (typeof OPTIONS)[Name][number];

export interface Assumption {
  option: Option;
  value: string;
  choices: readonly string[];
  /** The map does not settle it and the user has not said, so there is a fault too. */
  ambiguous: boolean;
}

/** Keeps account of what was assumed and of what is wrong. */
export class Findings {
  readonly faults: Fault[] = [];
  private readonly assumed = new Map<Option, Assumption>();

  constructor(private readonly given: Record<string, unknown>) {}

  get assumptions(): Assumption[] {
    return [...this.assumed.values()];
  }

  /** The user's choice, if there is one. Throws BAD_INPUT for one that is not offered. */
  chosen<Name extends Option>(option: Name): Choice<Name> | undefined {
    return readChoice<Choice<Name> | ''>(option, this.given[option], OPTIONS[option], '') || undefined;
  }

  /** The user's choice, else the guess. With a `doubt`, a guess is not good enough. */
  assume<Name extends Option>(option: Name, guess: Choice<Name>, doubt?: Fault): Choice<Name> {
    const chosen = this.chosen(option);
    const choices = OPTIONS[option];
    const ambiguous = chosen === undefined && doubt !== undefined;
    if (!this.assumed.get(option)?.ambiguous) {
      this.assumed.set(option, { option, value: chosen ?? guess, choices, ambiguous });
      if (ambiguous)
        this.faults.push({ ...doubt, message: `${doubt.message} Set ${option} to ${choices.join(' or ')}.` });
    }
    return chosen ?? guess;
  }
}
