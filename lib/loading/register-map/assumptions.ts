import { readChoice, readText } from '../../base/input';
import type { Fault } from '../../profile/faults';
import { TABLES } from '../../protocols/modbus/section';
import type { Reason } from './reasons';

/** The choices of format 1's first release, which a map may have and still be read by its headings alone. */
export const FIRST_OPTIONS = {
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

/** What a register map may leave unsaid, and the choices for each. */
export const OPTIONS = {
  ...FIRST_OPTIONS,
  encoding: [...FIRST_OPTIONS.encoding, 'gbk'],
  limits: ['scaled', 'raw'],
  notes: ['ask', 'ignore'],
} as const;

/** Options whose choices depend on the map. Those that end in a colon go on with a heading or a cell's text. */
export const OPEN_OPTIONS = [
  'id',
  'sheet',
  'headings',
  'column:',
  'type:',
  'table:',
  'access:',
  'order:',
  'scale:',
  'unit:',
  'halves:',
  'note:',
];

export type Option = keyof typeof OPTIONS;
export type Choice<Name extends Option> = (typeof OPTIONS)[Name][number];

export interface Assumption {
  option: string;
  value: string;
  /** Empty where the value is any text. */
  choices: readonly string[];
  /** The map does not settle it and the user has not said, so there is a fault too. */
  ambiguous: boolean;
}

/** What one answer would settle. */
export interface Question {
  option: string;
  /** The likely answers. */
  choices: readonly string[];
  /** The fault's message without its cure, which a form and the command line word differently. */
  doubt: Reason;
  /** Nothing was guessed: the rows in doubt are left out, and the others do not depend on it. */
  skippable?: boolean;
}

export interface MapFault extends Fault {
  question?: Question;
}

export interface Doubt {
  line?: number;
  reason: Reason;
  /** Those of the choices that are worth naming. */
  likely?: readonly string[];
  skippable?: boolean;
}

export function questionFault(option: string, choices: readonly string[], doubt: Doubt): MapFault {
  const { line, reason, likely = choices, skippable } = doubt;
  return {
    line,
    message: `${reason.en} Set ${option} to ${likely.join(' or ')}.`,
    question: { option, choices: likely, doubt: reason, skippable },
  };
}

/** Thrown for a row that another choice would make readable. */
export class WrongChoice extends Error {
  constructor(
    readonly reason: Reason,
    readonly option: Option,
    readonly choice: string,
  ) {
    super(reason.en);
  }
}

/** Keeps account of what was assumed and of what is wrong. */
export class Findings {
  readonly faults: MapFault[] = [];
  private readonly assumed = new Map<string, Assumption>();
  private readonly answers = new Map<string, unknown>();
  private readonly heeded = new Set<string>();

  /** A reading that is not `thorough` goes by headings alone, and asks less: see deployed.ts. */
  constructor(
    private readonly given: Record<string, unknown>,
    readonly thorough: boolean,
  ) {
    for (const [option, value] of Object.entries(given)) this.answers.set(keyOf(option), value);
  }

  get assumptions(): Assumption[] {
    return [...this.assumed.values()];
  }

  /** The user's choice, if there is one. Throws BAD_INPUT for one that is not offered. */
  chosen<Name extends Option>(option: Name): Choice<Name> | undefined {
    return readChoice<Choice<Name> | ''>(option, this.given[option], OPTIONS[option], '') || undefined;
  }

  /** The user's choice, else the guess. With a `doubt`, a guess is not good enough. */
  assume<Name extends Option>(option: Name, guess: Choice<Name>, doubt?: Doubt): Choice<Name> {
    const chosen = this.chosen(option);
    this.record(option, OPTIONS[option], chosen ?? guess, chosen === undefined ? doubt : undefined);
    return chosen ?? guess;
  }

  /** As `assume`, for a doubt that only a thorough reading has. */
  confirm<Name extends Option>(option: Name, guess: Choice<Name>, doubt?: Doubt): Choice<Name> {
    return this.assume(option, guess, this.thorough ? doubt : undefined);
  }

  /** The user's answer to one of the open options. */
  answer(option: string): string | undefined {
    const key = keyOf(option);
    const value = this.answers.get(key);
    this.heeded.add(key);
    return (typeof value === 'number' ? String(value) : readText(option, value, '').trim()) || undefined;
  }

  /** As `assume`, for one of the open options. */
  ask(option: string, choices: readonly string[], guess: string, doubt?: Doubt): string {
    const answer = this.answer(option);
    this.record(option, choices, answer ?? guess, answer === undefined ? doubt : undefined);
    return answer ?? guess;
  }

  /** The open options that were given, and that nothing in the map goes by. */
  get unheeded(): string[] {
    return Object.keys(this.given).filter((option) => option.includes(':') && !this.heeded.has(keyOf(option)));
  }

  private record(option: string, choices: readonly string[], value: string, doubt: Doubt | undefined): void {
    if (this.assumed.get(option)?.ambiguous) return;
    this.assumed.set(option, { option, value, choices, ambiguous: doubt !== undefined });
    if (doubt) this.faults.push(questionFault(option, choices, doubt));
  }
}

/** A heading is matched in any letter case. A cell is not: `>h` and `>H` are two types, mW and MW two units. */
function keyOf(option: string): string {
  return option.startsWith('column:') ? option.toLowerCase() : option;
}
