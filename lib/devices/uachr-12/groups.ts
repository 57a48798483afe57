// Setting groups by name: one at a time for the actions, and all eight for a backup.
import { badInput } from '../../base/errors';
import type { ModbusDevice, Procedure } from '../../protocols/modbus/client/device';
import type { Write } from '../../protocols/modbus/client/writer';
import type { Value } from '../../profile/format';
import { settingsOf, valueIn } from './registers';
import { Relay } from './relay';

export type GroupValues = Record<string, Value>;

/** The settings of these groups, undefined for one that fails the relay's own check. The relay stays in service. */
export async function readGroups(
  procedure: Procedure,
  groups: readonly number[] | 'active',
): Promise<{ activeGroup: number; values: Map<number, GroupValues | undefined> }> {
  const relay = new Relay(procedure);
  const { activeGroup } = await relay.state();
  const settings = settingsOf(procedure.device.map);
  const wanted = groups === 'active' ? [activeGroup] : groups;
  const values = new Map<number, GroupValues | undefined>();
  try {
    for (const group of wanted) {
      const held = await relay.load(group);
      values.set(group, held && Object.fromEntries(settings.map((point) => [point.name, valueIn(held, point)])));
    }
  } finally {
    // The points are read from the buffer. Should this fail, their quality says that it holds another group.
    if (wanted.some((group) => group !== activeGroup)) await relay.load(activeGroup).catch(() => undefined);
  }
  return { activeGroup, values };
}

/** Checks values for one group, and sends nothing. */
export function prepareGroup(device: ModbusDevice, values: Record<string, unknown>): Write[] {
  if ('activeGroup' in values) throw badInput('activeGroup is no setting of a group. Use the selectGroup action.');
  return device.writer.prepare(values, true);
}
