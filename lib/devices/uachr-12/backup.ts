// A backup holds all eight groups, by names such as `group3.ufls1Delay`, though the points show only the active one.
import type { ModbusDevice, SettingsStore } from '../../protocols/modbus/client/device';
import type { Write } from '../../protocols/modbus/client/writer';
import { changeGroups } from './change';
import { readGroups } from './groups';
import { GROUPS, settingsOf } from './registers';

export function relaySettings({ map, writer }: ModbusDevice): SettingsStore {
  const all = Array.from({ length: GROUPS.max }, (_, index) => index + 1).flatMap((group) =>
    settingsOf(map).map((point) => ({ name: `group${group}.${point.name}`, group, point })),
  );
  return {
    points: new Map([
      ['activeGroup', map.points.get('activeGroup')],
      ...all.map(({ name, point }) => [name, point] as const),
    ]),
    async read(procedure, names) {
      const wanted = all.filter(({ name }) => names.includes(name));
      const { activeGroup, values } = await readGroups(procedure, [...new Set(wanted.map(({ group }) => group))]);
      return {
        // The test group is in no backup, so a restore must not select it.
        activeGroup: activeGroup === 0 ? null : activeGroup,
        ...Object.fromEntries(wanted.map(({ name, group, point }) => [name, values.get(group)?.[point.name] ?? null])),
      };
    },
    write(procedure, values) {
      const groups = new Map<number, Write[]>();
      for (const { name, group, point } of all.filter((each) => each.name in values)) {
        groups.set(group, [...(groups.get(group) ?? []), ...writer.prepare({ [point.name]: values[name] }, true)]);
      }
      const [selection] = 'activeGroup' in values ? writer.prepare({ activeGroup: values.activeGroup }, true) : [];
      return changeGroups(procedure, { groups, activeGroup: selection && Number(selection.raw) });
    },
  };
}
