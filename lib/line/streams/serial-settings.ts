import { readChoice, readInteger } from '../../base/input';

export const PARITIES = ['none', 'even', 'odd'] as const;

export interface SerialSettings {
  baudRate: number;
  dataBits: 5 | 6 | 7 | 8;
  parity: (typeof PARITIES)[number];
  stopBits: 1 | 1.5 | 2;
}

export function readSerialSettings(
  given: Record<string, unknown>,
  usual: Partial<SerialSettings> = {},
): SerialSettings {
  return {
    baudRate: readInteger('baudRate', given.baudRate, { min: 50, max: 12_000_000, fallback: usual.baudRate ?? 9600 }),
    dataBits: readChoice('dataBits', given.dataBits, [5, 6, 7, 8], usual.dataBits ?? 8),
    parity: readChoice('parity', given.parity, PARITIES, usual.parity ?? 'none'),
    stopBits: readChoice('stopBits', given.stopBits, [1, 1.5, 2], usual.stopBits ?? 1),
  };
}
