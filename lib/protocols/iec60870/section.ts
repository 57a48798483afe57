// The `iec101` section of a profile: its types, and its part of the schema.
import type { PointSpec } from '../../profile/format';
import * as is from '../../profile/schema-parts';

/** The kinds of value that ASDUs carry, each with or without a time tag. */
export const KINDS = [
  'single',
  'double',
  'step',
  'bits',
  'normalised',
  'scaled',
  'float',
  'counter',
  'protection',
  'starts',
  'trips',
  'packed',
] as const;
export type Kind = (typeof KINDS)[number];

export const PULSES = ['default', 'short', 'long', 'persistent'] as const;

export interface Iec101PointSpec extends PointSpec {
  address?: number;
  type?: Kind;
  unsigned?: boolean;
  normalisedScale?: number | 'unknown';
  scaledScale?: number | 'unknown';
  normalisedShare?: boolean;
  normalisedDecimals?: number;
  validMin?: number;
  validMax?: number;
  spontaneous?: boolean;
  onRequest?: boolean;
  group?: number;
  writeAddress?: number;
  command?: number;
  select?: boolean;
  pulse?: (typeof PULSES)[number];
  terminates?: boolean;
  password?: string;
  decimalHalves?: boolean;
  whileOff?: string;
}

export interface Iec101Section {
  stopBits?: 1 | 2;
  linkAddressSize?: number;
  commonAddressSize?: number;
  causeSize?: number;
  objectAddressSize?: number;
  timeout?: number;
  retries?: number;
  commandTimeout?: number;
  singleCharacter?: boolean;
  classes?: boolean;
  continuous?: boolean;
  commonAddressFollowsLink?: boolean;
  countersOnRequest?: boolean;
  statesAsNumbers?: boolean;
  floatSequenceStep?: number;
  privateBitStrings?: number[];
  types?: number[];
  terminations?: Record<string, boolean>;
  identify?: string[];
  simulate?: { type?: number; confirmsAtOnce?: number[]; refusesByTermination?: boolean };
  points: Record<string, Iec101PointSpec>;
}

const asduType = (description?: string): is.Schema => is.integer(1, 255, description);

const scaleOrUnknown = (description: string): is.Schema => ({
  description: `${description} With unknown, the value is null.`,
  if: { const: 'unknown' },
  else: is.number(),
});

export const iec101Schema = is.section(
  {
    stopBits: is.choice([1, 2], 'The factory setting in this protocol, if the profile’s line has another.'),
    linkAddressSize: is.integer(0, 2, 'In bytes; 1 unless given.'),
    commonAddressSize: is.integer(1, 2, 'In bytes; 1 unless given.'),
    causeSize: is.integer(1, 2, 'In bytes; 1 unless given.'),
    objectAddressSize: is.integer(1, 3, 'In bytes; 2 unless given.'),
    timeout: is.integer(1, 600_000, 'The station’s time to answer a frame, in milliseconds.'),
    retries: is.integer(0, 10),
    commandTimeout: is.integer(1, 600_000, 'The station’s time to confirm a command, and again to terminate it.'),
    singleCharacter: is.flag('false: the station never answers with 0xE5, so that byte is always noise.'),
    classes: is.flag('false: the station never sets ACD, and has one queue for both classes.'),
    continuous: is.flag('The station queues no events, and answers every poll with its present values.'),
    commonAddressFollowsLink: is.flag('Its common address equals its link address, unless the node gives another.'),
    countersOnRequest: is.flag('Its counters come only by a counter interrogation, so they are polled with that.'),
    statesAsNumbers: is.flag('It may send a single point as a measured value, where all but 0 is on.'),
    floatSequenceStep: is.integer(1, 16, 'The step between the addresses in a sequence of floating-point values.'),
    privateBitStrings: is.list(is.integer(128, 255), 'Private ASDU types that hold 32 bits and no quality.'),
    types: is.list(asduType(), 'The ASDU types that the station takes from a master; all unless given.'),
    terminations: is.byNumber(is.flag(), 'By ASDU type: whether the station ends the command with a termination.'),
    identify: is.list(is.text(), 'The points that identify returns.'),
    simulate: is.object(
      {
        type: asduType('The ASDU type of measured values.'),
        confirmsAtOnce: is.list(asduType(), 'Types whose confirmation comes in place of the acknowledgement.'),
        refusesByTermination: is.flag('A command is refused by a negative termination.'),
      },
      undefined,
      'Habits that only the simulator needs.',
    ),
  },
  {
    address: is.address(0xffffff, 'The information object address.'),
    type: is.choice(KINDS, 'The kind of value. Without it, the point takes any that comes from its address.'),
    unsigned: is.flag('A normalised or scaled value, or a counter, has no sign.'),
    normalisedScale: scaleOrUnknown('Replaces scale when the value comes as a normalised one.'),
    scaledScale: scaleOrUnknown('Replaces scale when the value comes as a scaled one.'),
    normalisedShare: is.flag('As a normalised value it is a share of its range, and has no unit.'),
    normalisedDecimals: is.integer(0, 15, 'Replaces decimals when the value comes as a normalised one.'),
    validMin: is.number('A lower value is null, with the quality outOfRange.'),
    validMax: is.number('A higher value is null, with the quality outOfRange.'),
    spontaneous: is.flag('It comes only by itself, and is never asked for.'),
    onRequest: is.flag('No interrogation has it, so it is polled with the read command.'),
    group: is.integer(1, 16, 'Its interrogation group in a server or the simulator; a counter’s is 1 to 4.'),
    writeAddress: is.integer(0, 0xffffff, 'The address of its command, if it is another.'),
    command: is.choice(
      [45, 46, 47, 48, 49, 50, 51, 58, 59, 60, 61, 62, 63, 64],
      'The ASDU type that writes it; by its type unless given.',
    ),
    select: is.flag('Its command is selected, then executed.'),
    pulse: is.choice(PULSES, 'The output of a single, double or step command.'),
    terminates: is.flag('Whether its command ends with a termination, if that differs from others of its type.'),
    password: is.text('The point that the node’s password is written to before each of its commands.'),
    decimalHalves: is.flag('Eight digits, sent as two numbers of four in the high and the low 16 bits.'),
    whileOff: is.text('The single point that is switched off for a write, and on again afterwards.'),
  },
);
