import { badInput } from '../../lib/base/errors';
import { isEmpty, readChoice, readInteger, readUnitList } from '../../lib/base/input';
import { driverOf } from '../../lib/devices/catalogue';
import { builtinProbes } from '../../lib/devices/catalogue-index';
import type { Channel } from '../../lib/line/channel';
import type { Line } from '../../lib/line/line';
import type { Profile } from '../../lib/loading/compile';
import { actionsOf } from '../../lib/protocols/modbus/client/actions';
import { ModbusDevice } from '../../lib/protocols/modbus/client/device';
import { flexUnitOf } from '../../lib/protocols/modbus/client/flex';
import type { ModbusDriver } from '../../lib/protocols/modbus/driver';
import { scanAction } from '../../lib/protocols/modbus/scan';
import { type FramingName, FRAMINGS } from '../../lib/protocols/modbus/section';
import { simulateModbus } from '../../lib/protocols/modbus/server/simulate';
import { readPollingConfig } from '../common/config';
import type { PolledProtocol } from '../common/polled-protocol';

const UNIT_IDS = { min: 0, max: 255, fallback: 1 };
const NO_DRIVER: ModbusDriver = {};

export function readFraming(
  properties: Record<string, unknown>,
  line: Line,
  profile: Profile | undefined,
): FramingName {
  const usual = line.transport.capabilities.networked ? 'tcp' : (profile?.modbus?.section.framing ?? 'rtu');
  return readChoice('framing', properties.framing, FRAMINGS, usual);
}

/** What a modbus-device's properties say, with the profile's and the connection's defaults filled in. */
export function modbusProtocol(
  properties: Record<string, unknown>,
  channel: Channel,
  profile: Profile | undefined,
  password?: string,
): PolledProtocol<ModbusDevice> {
  if (profile && !profile.modbus) throw badInput(`The profile ${profile.id} has no Modbus points. Choose another.`);
  const { timeout, retries } = profile?.modbus?.section ?? {};
  const config = readPollingConfig(properties, { timeout, retries, timeZone: profile?.timeZone });
  const driver = driverOf(profile).modbus ?? NO_DRIVER;
  const list = readUnitList('unitId', properties.unitId, UNIT_IDS);
  const options = {
    timeoutMs: config.timeoutMs,
    retries: config.retries,
    zone: config.zone,
    profile,
    driver,
    password: password || (channel.line.isSimulated ? driver.factoryPassword : undefined),
    unitId: list?.[0]?.id ?? readInteger('unitId', properties.unitId, UNIT_IDS),
    framing: readFraming(properties, channel.line, profile),
    deadline: undefined,
  };
  if (list?.some(({ id }) => id === 0) && options.framing !== 'tcp' && profile?.modbus?.section.broadcast !== false) {
    throw badInput('unitId has 0 in its list, which is a broadcast. Leave it out, and broadcast with msg.unitId = 0.');
  }
  return {
    config,
    model: profile?.id,
    head: profile,
    name: 'modbus',
    address: options.unitId,
    list,
    addressProperty: 'unitId',
    addresses: UNIT_IDS,
    routeOf(action, msg) {
      const isFlex = action === 'flex' && !profile?.modbus?.section.actions?.flex;
      const unitId = isFlex ? flexUnitOf(msg.payload) : undefined;
      if (unitId === undefined) return msg;
      // Left on the answer, it would send a further request that names no unit to this one.
      return Object.assign(list || !isEmpty(msg.unitId) ? msg : { ...msg }, { unitId });
    },
    device: (unitId, deadline, via = channel) => new ModbusDevice(via, { ...options, unitId, deadline }),
    actions: (device) => ({ ...actionsOf(device), scan: scanAction(device, builtinProbes) }),
    simulate: (unitId) => simulateModbus({ ...options, unitId }),
    watch: (device) => driver.watch?.(device),
  };
}
