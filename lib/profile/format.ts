// The parts of the profile format that all protocols share, as they are once settings and repeats are expanded.
import type { SerialSettings } from '../line/streams/serial-settings';

export type Title = string | { en: string; ru?: string };

/** What a point can hold in a message. A list is the names of the flags that are set. */
export type Value = number | string | boolean | string[] | null;

export type SettingValue = number | string | boolean;

export interface SettingSpec {
  title?: Title;
  type: 'integer' | 'number' | 'boolean' | 'choice' | 'text';
  default: SettingValue;
  min?: number;
  max?: number;
  unit?: string;
  options?: (SettingValue | { value: SettingValue; title: Title })[];
  /** The maker's manual leaves this open, so the default is unconfirmed. */
  assumed?: boolean;
}

export interface StatusRule {
  point: string;
  codes?: Record<string, string>;
  bits?: Record<string, string>;
  otherwise?: string;
  keep?: boolean;
  optional?: boolean;
}

/** What a setting puts into effect, as a relay's mode does its set-point. A name may end in `*` for all its copies. */
export interface Arming {
  points: string[];
  /** The value at which those points have no effect. */
  off?: Value;
  /** The points that are in effect instead. */
  whileOff?: string[];
  /** Those of the points that give the others their meaning, as a relay's source does its set-point. */
  offFor?: string[];
}

export interface PointSpec {
  title?: Title;
  unit?: string;
  unitFrom?: string;
  scale?: number;
  offset?: number;
  decimals?: number;
  formula?: string;
  enum?: Record<string, string | number | boolean>;
  otherCodes?: boolean;
  flags?: Record<string, string>;
  invalid?: Record<string, string>;
  status?: StatusRule | StatusRule[];
  poll?: boolean | 'once';
  interval?: number;
  hidden?: boolean;
  writable?: boolean;
  writeOnly?: boolean;
  min?: number;
  max?: number;
  confirm?: boolean;
  role?: 'line' | 'calibration' | 'control' | 'command' | 'password';
  arms?: Arming;
  setByHand?: boolean;
  source?: string;
  qualityOf?: string;
  serve?: string | number | boolean;
  simulate?: Value | { min: number; max?: number; perSecond?: number };
}

/** What a device is, in the order of the editor's list. */
export const DEVICE_KINDS = [
  'meter',
  'inverter',
  'sensor',
  'relay',
  'module',
  'controller',
  'transducer',
  'indicator',
  'recorder',
] as const;

export type DeviceKind = (typeof DEVICE_KINDS)[number];

/** What the editor has put into one section of a server's layout. */
export interface LaidOut {
  /** By table, the first address that no point has ever had. */
  next: Record<string, number>;
  /** By `<node id>/<address>`. */
  devices: Record<string, { topic: string; points: string[] }>;
}

export interface ProfileHead {
  format: 1;
  id: string;
  title?: Title;
  maker?: Title;
  kind?: DeviceKind;
  /** The built-in device whose procedures this profile uses. */
  driver?: string;
  line?: Partial<SerialSettings>;
  timeZone?: string;
  settings?: Record<string, SettingSpec>;
  /** By section. */
  laidOut?: Record<string, LaidOut>;
}

/** A profile's head with its settings resolved. A protocol sees this and its own section. */
export interface CompiledHead extends Omit<ProfileHead, 'settings'> {
  settings: ReadonlyMap<string, SettingValue>;
  /** Equal for two profiles that are the same in all. */
  fingerprint: string;
}

export function inEnglish(title: Title): string {
  return typeof title === 'string' ? title : title.en;
}

export function titleIn(title: Title | undefined, language: 'en' | 'ru'): string | undefined {
  return typeof title === 'object' ? (title[language] ?? title.en) : title;
}
