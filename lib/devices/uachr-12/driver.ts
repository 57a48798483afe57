import { writtenValues } from '../../operations/writes';
import type { Action, Actions } from '../../operations/actions';
import { FieldError } from '../../base/errors';
import { isEmpty, isRecord, optionalArguments, readArguments, readInteger, readRecord } from '../../base/input';
import type { StationDriver } from '../../protocols/iec60870/station/script';
import type { ModbusDevice } from '../../protocols/modbus/client/device';
import type { ModbusDriver } from '../../protocols/modbus/driver';
import { pduOf } from '../../protocols/modbus/frames/pdu';
import { simulateAction } from '../simulate-action';
import { relaySettings } from './backup';
import { changeGroups } from './change';
import { clockActions } from './clock';
import { watchRelay } from './events';
import { prepareGroup, readGroups } from './groups';
import { GROUPS } from './registers';
import { Relay, wasSeenStopped } from './relay';
import { serviceNote, setService } from './service';
import { scriptRelay } from './simulated-station';
import { FACTORY_PASSWORD, simulateRelay, stageTrip } from './simulator';

function relayActions(device: ModbusDevice): Actions {
  return {
    ...clockActions(device),
    readGroup: {
      title: { en: 'Read a setting group', ru: 'Прочитать программу уставок' },
      async run(payload) {
        const given = optionalArguments(payload, ['group']).group;
        const asked = isEmpty(given) ? undefined : readInteger('group', given, GROUPS);
        const read = await device.procedure((procedure) =>
          readGroups(procedure, asked === undefined ? 'active' : [asked]),
        );
        const group = asked ?? read.activeGroup;
        const settings = read.values.get(group);
        if (settings) return { group, settings };
        throw new FieldError('REJECTED', `Group ${group} holds no valid settings. Write all of them with writeGroup.`);
      },
    },
    writeGroup: {
      title: { en: 'Change a setting group', ru: 'Изменить программу уставок' },
      async run(input) {
        const payload = readArguments(input, ['group', 'settings']);
        const group = readInteger('group', payload.group, GROUPS);
        const writes = prepareGroup(device, readRecord('settings', payload.settings));
        await device.procedure((procedure) => changeGroups(procedure, { groups: new Map([[group, writes]]) }));
        return { group, settings: writtenValues(writes) };
      },
    },
    selectGroup: {
      title: { en: 'Make a setting group active', ru: 'Выбрать активную программу уставок' },
      async run(payload) {
        const group = readInteger(
          'group',
          isRecord(payload) ? readArguments(payload, ['group']).group : payload,
          GROUPS,
        );
        await device.write({ activeGroup: group }, true);
        return { group };
      },
    },
    stop: {
      title: { en: 'Take the relay out of service', ru: 'Вывести из работы' },
      confirm: 'leaves the load unprotected until the relay is started',
      run: () => device.procedure((procedure) => setService(new Relay(procedure), false)),
    },
    start: {
      title: { en: 'Put the relay in service', ru: 'Ввести в работу' },
      run: () => device.procedure((procedure) => setService(new Relay(procedure), true)),
    },
    test: {
      title: { en: 'Test the link', ru: 'Проверить связь' },
      async run() {
        await device.client().request(pduOf(8, [0]), { repeatable: true });
        return { answered: true };
      },
    },
    simulate: simulateAction(device, stageTrip),
  };
}

/** A change leaves a stopped relay stopped, which its reply must not hide. */
function tellingOfStop(device: ModbusDevice, action: Action): Action {
  return {
    ...action,
    async run(payload, context) {
      const reply = await action.run(payload, context);
      if (!wasSeenStopped(device)) return reply;
      context.annotate({ warning: serviceNote(false) });
      return { ...(reply as object), inService: false };
    },
  };
}

function actions(device: ModbusDevice, standard: Actions): Actions {
  const all = { ...standard, ...relayActions(device) };
  for (const name of ['write', 'writeGroup', 'selectGroup', 'restore']) {
    const action = all[name];
    if (action) all[name] = tellingOfStop(device, action);
  }
  return all;
}

export const modbus: ModbusDriver = {
  actions,
  write(procedure, writes) {
    const selection = writes.find(({ point }) => point.name === 'activeGroup');
    const settings = writes.filter((write) => write !== selection);
    return changeGroups(procedure, {
      groups: new Map(settings.length > 0 ? [['active', settings]] : []),
      activeGroup: selection && Number(selection.raw),
    });
  },
  settings: relaySettings,
  watch: watchRelay,
  alarms: { states: /^(\w+Tripped|healthy|inService)$/ },
  factoryPassword: FACTORY_PASSWORD,
  simulate: simulateRelay,
};

export const iec101: StationDriver = { simulate: scriptRelay };
