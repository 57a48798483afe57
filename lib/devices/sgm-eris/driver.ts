import type { Action, Actions } from '../../operations/actions';
import { archiveAction } from '../../operations/archive';
import { clockReply, givenTime } from '../../operations/clock';
import { badInput, FieldError } from '../../base/errors';
import { isEmpty, optionalArguments, readArguments, readInteger, show } from '../../base/input';
import type { ModbusDevice } from '../../protocols/modbus/client/device';
import type { ModbusDriver } from '../../protocols/modbus/driver';
import { isRefused } from '../../protocols/modbus/frames/exceptions';
import { readDeviceId } from '../../protocols/modbus/client/identify';
import { decodeText, encodeText } from '../../base/text';
import { simulateAction } from '../simulate-action';
import { watchAlarms } from './alarms';
import { readArchive } from './archive';
import { readChunks, removeFile } from './files';
import * as functions from './functions';
import { channelsOf, MAX_CHANNELS, settingsOf } from './settings';
import { simulatedEris } from './simulator';

const CHANNELS = { min: 1, max: MAX_CHANNELS };

function clockActions(device: ModbusDevice): Actions {
  const { zone } = device.options;
  return {
    readClock: { run: async () => clockReply(await functions.readClock(answering(device).client(), zone), zone) },
    syncClock: {
      async run(payload) {
        const given = givenTime(payload);
        return device.procedure(async ({ client }) => {
          // The read waits out the queue, so that the time is taken when the controller is ours.
          if (given === undefined && !client.isBroadcast) await functions.readClock(client, zone);
          const time = Math.round((given ?? Date.now()) / 1000) * 1000;
          await functions.setClock(client, functions.encodeClock(time, zone));
          return { time };
        });
      },
    },
  };
}

function commentActions(device: ModbusDevice): Actions {
  const settings = settingsOf(device.options.profile);
  const codeOf = (channel: number): number => channel - 1 + settings.firstChannel;
  return {
    readComments: {
      title: { en: 'Read the channels’ comments', ru: 'Прочитать комментарии каналов' },
      async run(payload) {
        const { channel } = optionalArguments(payload, ['channel']);
        const client = answering(device).client();
        const channels = isEmpty(channel) ? channelsOf(settings) : [readInteger('channel', channel, CHANNELS)];
        const comments: Record<string, string | null> = {};
        for (const each of channels) {
          const bytes = await functions.readComment(client, codeOf(each)).catch((error: unknown) => {
            // The controller may have fewer channels than the profile.
            if (each !== channels[0] && isRefused(error)) return null;
            throw error;
          });
          comments[`comment${each}`] = bytes && decodeText(bytes, settings.encoding);
        }
        return comments;
      },
    },
    writeComment: {
      title: { en: 'Write a channel’s comment', ru: 'Записать комментарий канала' },
      async run(payload) {
        const { channel: given, text } = readArguments(payload, ['channel', 'text']);
        const channel = readInteger('channel', given, CHANNELS);
        if (typeof text !== 'string') throw badInput(`text must be text, not ${show(text)}.`);
        const bytes = encodeText(text, settings.encoding);
        if (bytes.length > functions.COMMENT_BYTES) {
          throw badInput(`The comment takes ${bytes.length} bytes, and only ${functions.COMMENT_BYTES} fit.`);
        }
        await functions.writeComment(device.client(), codeOf(channel), bytes);
        return { [`comment${channel}`]: text };
      },
    },
  };
}

function fileActions(device: ModbusDevice): Actions {
  // The reply of `fileLength` may be passed straight on.
  const nameIn = (payload: unknown): string => functions.readFileName(readArguments(payload, ['name', 'length']).name);
  return {
    readArchive: archiveAction((query) => readArchive(answering(device), query)),
    fileLength: {
      title: { en: 'Get a file’s length', ru: 'Узнать длину файла' },
      async run(payload) {
        const name = nameIn(payload);
        return { name, length: await functions.fileLength(answering(device).client(), name) };
      },
    },
    downloadFile: {
      title: { en: 'Download a file', ru: 'Скачать файл' },
      async run(payload, context) {
        const name = nameIn(payload);
        for await (const { offset, bytes, length } of readChunks(answering(device), name, 0, context.signal)) {
          if (offset + bytes.length === length) {
            context.annotate({ complete: true, offset, length });
            return bytes;
          }
          context.sendPart({ payload: bytes, offset, length });
          context.progress((offset + bytes.length) / length);
        }
        throw new FieldError('REJECTED', `${device.state.label} has no file ${name}. Check the name.`);
      },
    },
    deleteFile: {
      title: { en: 'Delete a file', ru: 'Удалить файл' },
      confirm: 'erases the file for good',
      async run(payload) {
        const name = nameIn(payload);
        await removeFile(answering(device), name);
        return { name };
      },
    },
  };
}

function restart(device: ModbusDevice): Action {
  return {
    title: { en: 'Restart the controller', ru: 'Перезапустить контроллер' },
    confirm: 'restarts the controller, which watches no gas meanwhile',
    async run() {
      await device.client().request(Buffer.of(functions.RESTART), { answer: 'none' });
      device.cache.invalidate();
    },
  };
}

/** The client can't know which of a maker's own functions need an answer. */
function answering(device: ModbusDevice): ModbusDevice {
  if (!device.client().isBroadcast) return device;
  throw badInput('Unit 0 is a broadcast, which no controller answers. Use its own unit id, 2 from the factory.');
}

export const modbus: ModbusDriver = {
  actions: (device) => ({
    identify: {
      async run() {
        const { payload } = await device.read(device.select(['model', 'serialNumber']));
        // Where the standard has the maker's web address, the controller has its code.
        const { vendorUrl: vendorCode, ...objects } = await readDeviceId(device.client());
        return { ...payload, ...objects, vendorCode };
      },
    },
    ...clockActions(device),
    ...commentActions(device),
    ...fileActions(device),
    restart: restart(device),
    simulate: simulateAction(device, (simulator, options) => simulatedEris(simulator).stage(options)),
  }),
  watch: (device) => watchAlarms(channelsOf(settingsOf(device.options.profile))),
  alarms: { states: /^(state\d*|faults)$/, details: /^(gas|concentration)\d+$/ },
  simulate: (simulator) => void simulatedEris(simulator),
};
