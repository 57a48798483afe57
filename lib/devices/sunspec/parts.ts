// The SunSpec models that the profile has points for. Offsets count from a model's id.

export interface FloatForm {
  ids: number[];
  /** The integer form's offsets of the measurements. The float form has them in this order, with no scale factors. */
  measurements: number[];
  /** The integer form's offset of the states and alarms, which follow unchanged. */
  tail: number;
}

export interface Part {
  name: 'common' | 'inverter' | 'storage' | 'meter' | 'mppt';
  /** Where the profile has it, and its registers there. */
  address: number;
  size: number;
  ids: number[];
  float?: FloatForm;
}

const run = (from: number, count: number, step = 1): number[] =>
  Array.from({ length: count }, (_, index) => from + index * step);

export const PARTS: readonly Part[] = [
  { name: 'common', address: 40002, size: 68, ids: [1] },
  {
    name: 'inverter',
    address: 40070,
    size: 52,
    ids: [101, 102, 103],
    float: {
      ids: [111, 112, 113],
      measurements: [...run(2, 4), ...run(7, 6), ...run(14, 6, 2), ...run(27, 3, 2), ...run(33, 4)],
      tail: 38,
    },
  },
  { name: 'storage', address: 40122, size: 26, ids: [124] },
  {
    name: 'meter',
    address: 40148,
    size: 107,
    ids: [201, 202, 203, 204],
    float: {
      ids: [211, 212, 213, 214],
      measurements: [
        ...[...run(2, 4), ...run(7, 8), 16],
        ...[...run(18, 4), ...run(23, 4), ...run(28, 4), ...run(33, 4)],
        ...[...run(38, 8, 2), ...run(55, 8, 2), ...run(72, 16, 2)],
      ],
      tail: 105,
    },
  },
  { name: 'mppt', address: 40255, size: 250, ids: [160] },
];

/** The part in which the profile has this holding register. */
export function partAt(register: number): Part | undefined {
  return PARTS.find(({ address, size }) => register >= address && register < address + size);
}
