import type { ModbusProfile } from '../../protocols/modbus/map';
import type { Encoding } from '../../base/text';
import { builtinProfile } from '../catalogue';

export const MAX_CHANNELS = 40;

export interface ErisSettings {
  channels: number;
  firstChannel: number;
  encoding: Encoding;
  firstPortion: number;
  archiveFirstChannel: number;
  archiveIntSize: number;
  archiveAlignment: number;
  archiveByteOrder: 'little' | 'big';
  archiveTime: 'local1970' | 'local2000' | 'utc1970';
}

/** A user's own profile may name this driver without declaring its settings, so the built-in defaults fill in. */
export function settingsOf(profile: ModbusProfile | undefined): ErisSettings {
  const entries = [...builtinProfile('sgm-eris').settings, ...(profile?.settings ?? [])];
  return Object.fromEntries(entries) as unknown as ErisSettings;
}

export function channelsOf({ channels }: ErisSettings): number[] {
  return Array.from({ length: channels }, (_, index) => index + 1);
}
