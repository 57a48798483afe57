// The module's resources beside /cmd and /stat.
import type { Actions } from '../../operations/actions';
import { badInput } from '../../base/errors';
import {
  isRecord,
  optionalArguments,
  readArguments,
  readBoolean,
  readBytes,
  readChoice,
  readText,
  show,
} from '../../base/input';
import type { Wait } from '../in-time';
import type { Commands } from './commands';
import { HttpRefusal, type Request } from './http';
import { MAX_BYTES, numberOf, unusable } from './json';

/** All of the module's room for files. Settings files are not kept there, and may be larger. */
const MAX_FILE_BYTES = 32_768;
const FILE_NAME = /^[\w-][\w.-]{0,63}\.(html|jpg|ico|zip|[acdes]cf|csv|key|cer|txt)$/i;
const SETTINGS_FILE = /^(?!protected\.acf$).*\.[acdes]cf$/i;
/** The extension says whose settings a file holds; its name is free. */
const PARTS = { all: 'acf', analyser: 'dcf', interfaceBlock: 'ccf', ethernetModule: 'ecf' };
const LOCK_WARNING =
  'protected.acf has locked the module’s file area, and its settings override all others at each restart. ' +
  'Only deleteFile, over Ethernet, undoes that.';

export function fileActions(commands: Commands): Actions {
  const get = async (name: string, signal: AbortSignal): Promise<Buffer> =>
    (await commands.send({ method: 'GET', path: `/${name}`, harmless: true }, signal)).body;
  /** Without a body it deletes. */
  const change = async (name: string, { signal, timeLimit }: Wait, body?: Buffer): Promise<Buffer> => {
    const headers = body && { 'Content-Type': 'application/octet-stream' };
    const request: Request = { method: body ? 'POST' : 'DELETE', path: `/${name}`, body, headers, harmless: false };
    return (await commands.send(request, signal, timeLimit)).body;
  };
  return {
    backup: {
      async run(payload, { signal }) {
        const part = readPart(optionalArguments(payload).part);
        return { part, content: await get(`settings.${PARTS[part]}`, signal) };
      },
    },
    restore: {
      confirm: 'replaces settings and restarts the device',
      async run(payload, context) {
        const isFile = !isRecord(payload) || payload.type === 'Buffer';
        const given = readArguments(isFile ? { content: payload } : payload, ['part', 'content']);
        // Other devices' restore has this flag, and whoever gives it expects that nothing is changed.
        if (readBoolean('dryRun', context.msg.dryRun, false)) throw badInput('An Alcobarrier’s restore has no dryRun.');
        const part = readPart(given.part);
        await change(`settings.${PARTS[part]}`, context, readContent(given.content, MAX_BYTES));
        return { part };
      },
    },
    readErrorLog: {
      title: { en: 'Read the module’s error log', ru: 'Прочитать журнал ошибок модуля' },
      run: async (_payload, { signal }) => (await get('errlog.txt', signal)).toString(),
    },
    readFile: {
      title: { en: 'Read a file', ru: 'Прочитать файл' },
      async run(payload, { signal }) {
        const name = readName(payload);
        return { name, content: await get(name, signal) };
      },
    },
    readFileInfo: {
      title: { en: 'Check a file of the web interface', ru: 'Проверить файл веб-интерфейса' },
      async run(payload, { signal }) {
        const name = readName(payload);
        try {
          const { headers } = await commands.send({ method: 'HEAD', path: `/${name}`, harmless: true }, signal);
          return { name, exists: true, size: numberOf(headers['content-length']) };
        } catch (error) {
          if (error instanceof HttpRefusal && error.status === 404) return { name, exists: false, size: null };
          throw error;
        }
      },
    },
    writeFile: {
      title: { en: 'Upload a file', ru: 'Загрузить файл' },
      confirm: 'restarts the module, and as protected.acf also locks its files and settings',
      async run(payload, context) {
        const { content } = readArguments(payload, ['name', 'content']);
        const name = readName(payload);
        await change(name, context, readContent(content, SETTINGS_FILE.test(name) ? MAX_BYTES : MAX_FILE_BYTES));
        if (name.toLowerCase() === 'protected.acf') context.annotate({ warning: LOCK_WARNING });
        return { name };
      },
    },
    deleteFile: {
      title: { en: 'Delete a file', ru: 'Удалить файл' },
      confirm: 'erases a file and restarts the module',
      async run(payload, context) {
        // What readFile gave names a file too.
        optionalArguments(payload, ['name', 'content']);
        const name = readName(payload);
        await change(name, context);
        return { name };
      },
    },
    sendBinary: {
      title: { en: 'Send a binary UART command', ru: 'Отправить двоичную команду UART' },
      async run(payload, context) {
        const isBytes = !isRecord(payload) || payload.type === 'Buffer';
        const given = readArguments(isBytes ? { data: payload } : payload, ['data', 'base64']);
        const bytes = readBytes('payload', given.data, MAX_FILE_BYTES);
        if (bytes.length === 0) throw badInput('payload must hold the command’s bytes.');
        if (!readBoolean('base64', given.base64, false)) return change('bin', context, bytes);
        return fromBase64(await change('bin64', context, Buffer.from(bytes.toString('base64'))));
      },
    },
  };
}

function fromBase64(body: Buffer): Buffer {
  const text = body.toString('latin1').replace(/\s/g, '');
  if (!/^[A-Za-z\d+/]*={0,2}$/.test(text)) throw unusable('something that is not base64');
  return Buffer.from(text, 'base64');
}

function readPart(value: unknown): keyof typeof PARTS {
  return readChoice('part', value, Object.keys(PARTS) as (keyof typeof PARTS)[], 'all');
}

function readName(payload: unknown): string {
  const name = readText('name', isRecord(payload) ? payload.name : payload);
  if (FILE_NAME.test(name)) return name;
  throw badInput(`name must be that of a file that the module can hold, such as users.csv, not ${show(name)}.`);
}

/** Text is sent as UTF-8. */
function readContent(value: unknown, maxBytes: number): Buffer {
  if (value === undefined || value === null) throw badInput('content must be text or a Buffer, not nothing.');
  return readBytes('content', typeof value === 'string' ? Buffer.from(value) : value, maxBytes);
}
