// What a scan needs of a model, and the reads that all models share.
import { FieldError } from '../../base/errors';
import type { SettingValue } from '../../profile/format';
import type { RegisterReader } from './client/fetcher';
import { ModbusException } from './frames/exceptions';
import type { Frame } from './frames/framing';
import { ModbusMap, type ModbusProfile, overlaps } from './map';
import type { ModbusSection } from './section';

/** Plain data, so that the build can store it. */
export interface Probe {
  model: string;
  /** With only the points that its `match` needs. */
  section: ModbusSection;
  settings: [string, SettingValue][];
  /** A stray read could change the device. */
  hasVolatile: boolean;
}

const maps = new WeakMap<Probe, ModbusMap>();

/** Undefined for a profile that has no `match`. */
export function probeOf({ id, modbus, settings }: ModbusProfile): Probe | undefined {
  if (!modbus?.section.match) return undefined;
  const { match, blocks = [], order, merge, maxGap, maxRead, maxReadBits, restMs } = modbus.section;
  const needed = modbus.points.withNeeds(modbus.points.select([match].flat().flatMap(Object.keys)));
  const points = [...new Set(needed.flatMap((point) => (point.exponent ? [point, point.exponent] : [point])))];
  const noRefresh = { refreshOn: undefined, refreshOnChange: undefined };
  return {
    model: id,
    section: {
      ...{ match, order, merge, maxGap, maxRead, maxReadBits, restMs },
      blocks: blocks.filter((block) => points.some(({ place }) => place && overlaps(block, place))),
      points: Object.fromEntries(points.map(({ name, spec }) => [name, { ...spec, ...noRefresh }])),
    },
    settings: [...settings],
    hasVolatile: modbus.points.all.some(({ spec }) => spec.volatile),
  };
}

export function mapOf(probe: Probe): ModbusMap {
  // Its profile has passed the checks.
  const map = maps.get(probe) ?? new ModbusMap(probe.section, new Map(probe.settings), () => undefined);
  maps.set(probe, map);
  return map;
}

/** Asks a unit each question once, however many models have it. A refusal and silence are answers too. */
export function sharingReads(client: RegisterReader): RegisterReader {
  const answers = new Map<string, Promise<Frame>>();
  return {
    session: client.session,
    async transact(pdu, options) {
      const key = pdu.toString('hex');
      const answer = answers.get(key) ?? client.transact(pdu, options);
      answers.set(key, answer);
      try {
        return await answer;
      } catch (error) {
        const isSilence = error instanceof FieldError && error.code === 'TIMEOUT';
        if (!isSilence && !(error instanceof ModbusException && error.kind === 'refused')) answers.delete(key);
        throw error;
      }
    },
  };
}
