// The status pages, decoded to names. Fields are found by their letters, as the printed widths can't be trusted.
export type Page = Record<string, unknown>;

export const UNITS = { M: 'mg/L', G: 'g/L', B: 'g/dL' } as const;
export type Unit = (typeof UNITS)[keyof typeof UNITS];

/** The highest limit that the tester takes, in each unit. */
export const MAX_LIMIT: Record<Unit, number> = { 'mg/L': 0.75, 'g/L': 1.5, 'g/dL': 0.15 };

export function unitOf(letter: string | undefined): Unit {
  return UNITS[letter as keyof typeof UNITS];
}

/** Each mode, followed by its steps. */
const MODES = [
  ['startingUp', 'dark', 'lampTest', 'showingVersion'],
  ['off', 'dark'],
  ['on', 'switchingOn', 'preparing', 'ready', 'blowing', 'analysing', 'blowError'],
  ['showingTestCount', 'showingTestCount'],
  ['extraSettings', 'editing'],
  ['settings', 'selectSound', 'editSound', 'selectFreeMode', 'editFreeMode', 'selectLimit', 'editLimit'],
  ['calibration', 'select', 'selectUnit', 'editUnit', 'selectGas', 'starting', 'preparing', 'ready', 'running', 'done'],
  ['error3'],
];

/** What a digit shows, by its lit segments: A is bit 0 and G is bit 6. */
const GLYPHS: Record<number, string> = {
  ...Object.fromEntries([0x3f, 0x06, 0x5b, 0x4f, 0x66, 0x6d, 0x7d, 0x07, 0x7f, 0x6f].map((lit, i) => [lit, `${i}`])),
  ...{ 0x00: ' ', 0x40: '-', 0x77: 'A', 0x7c: 'b', 0x39: 'C', 0x5e: 'd', 0x79: 'E', 0x71: 'F', 0x76: 'H' },
  ...{ 0x38: 'L', 0x54: 'n', 0x5c: 'o', 0x73: 'P', 0x50: 'r', 0x78: 't', 0x3e: 'U' },
};

/** The names of flags that stand in a row, each as its letter or as a dash. */
function flags(row: string | undefined, names: string[]): Page {
  return Object.fromEntries(names.map((name, index) => [name, row?.[index] !== '-']));
}

function numbers(fields: string[], names: string[]): Page {
  return Object.fromEntries(names.map((name, index) => [name, Number(fields[index])]));
}

const PAGES: [RegExp, (fields: string[]) => Page][] = [
  [
    /^\$ST1(.{4})S(\d)(?:\.(\d))?F([01])V([01])E([01])R([01])A([01])P([01])$/,
    ([name = '', mode, step, ...bits]) => ({
      model: /-0[12]$/.test(name) ? `B${name.slice(1)}` : null,
      mode: MODES[Number(mode)]?.[0] ?? null,
      step: MODES[Number(mode)]?.[Number(step) + 1] ?? null,
      ...flags(bits.join('').replaceAll('0', '-'), [
        'freeMode',
        'sound',
        'extendedExchange',
        'remoteControl',
        'offAfterRemoteTest',
        'remoteSettings',
      ]),
    }),
  ],
  [
    // The B-01 has no pressure flag.
    /^\$ST2N(\d+)R(\d\.\d+)([MGB])L(\d\.\d+)([N-][L-][H-])([P-])?([S-][B-][C-])$/,
    ([count, value, unit, limit, verdicts, pressure, errors]) => ({
      testCount: Number(count),
      lastValue: Number(value),
      unit: unitOf(unit),
      limit: Number(limit),
      ...flags(verdicts, ['lastNormal', 'lastLow', 'lastHigh']),
      pressureError: pressure === 'P',
      ...flags(errors, ['sensorError', 'blowError', 'calibrationDue']),
    }),
  ],
  [
    /^\$ST3C(\d+)Z(\d+)R(\d+)M(\d+)D(-?\d+)$/,
    (fields) => numbers(fields, ['calibration', 'zeroOffset', 'lastRaw', 'peakRaw', 'temperatureCorrection']),
  ],
  [
    /^\$ST4A(\d+)P(\d+)T(\d+)([C-][1-][2-][3-][D-][H-][L-][P-][R-][E-])$/,
    (fields) => ({
      ...numbers(fields, ['alcoholRaw', 'pressureRaw', 'temperatureRaw']),
      ...flags(fields[3], ['computerMode', 'button1', 'button2', 'button3', 'doorClosed', 'heater', 'sensorCold']),
      // These outputs mean one thing on the B-01 and another on the B-02.
      ...flags(fields[3]?.slice(7), ['passOrPowerSignal', 'doorOrReadySignal', 'testEndSignal']),
    }),
  ],
  [
    /^\$ST5([N-][A-][G-][R-][P-])H([\dA-F]{2})M([\dA-F]{2})L([\dA-F]{2})$/,
    ([row, ...digits]) => {
      const segments = digits.map((code) => ~parseInt(code, 16) & 0xff);
      return {
        ...flags(row, ['normalLed', 'alcoholLed', 'statusGreen', 'statusRed', 'powerLed']),
        display: segments.map((lit) => (GLYPHS[lit & 0x7f] ?? '?') + (lit & 0x80 ? '.' : '')).join(''),
        segments,
      };
    },
  ],
  [
    /^\$ST6([I-][O-][W-][E-][C-])$/,
    ([row]) => flags(row, ['commandReceived', 'transmitting', 'memoryWriteError', 'settingsError', 'commandCancelled']),
  ],
  [
    // This page has no number, and each byte's low digit comes first.
    /^\$ST([\dA-F]{24}|[\dA-F]{60})$/,
    ([digits = '']) => ({ bytes: [...Buffer.from(digits.replace(/(.)(.)/g, '$2$1'), 'hex')] }),
  ],
];

export function parsePage(text: string): { page: number; values: Page } | undefined {
  for (const [index, [pattern, decode]] of PAGES.entries()) {
    const match = pattern.exec(text);
    if (match) return { page: index + 1, values: decode(match.slice(1)) };
  }
  return undefined;
}
