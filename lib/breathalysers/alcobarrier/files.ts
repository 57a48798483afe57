// The module's resources beside /cmd and /stat.
import type { Actions } from '../../operations/actions';
import { badInput } from '../../base/errors';
import { isRecord, optionalArguments, readBytes, readChoice, readRecord, readText, show } from '../../base/input';
import type { Commands } from './commands';
import type { Request } from './http';

/** All of the module's room for files. */
const MAX_FILE_BYTES = 32_768;
const FILE_NAME = /^[\w-][\w.-]{0,63}\.(html|jpg|ico|zip|[acdes]cf|csv|key|cer|txt)$/i;
/** The extension says whose settings a file holds; its name is free. */
const PARTS = { all: 'acf', analyser: 'dcf', interfaceBlock: 'ccf', ethernetModule: 'ecf' };

export function fileActions(commands: Commands): Actions {
  const send = (method: Request['method'], name: string, signal: AbortSignal, body?: Buffer): Promise<Buffer> => {
    const headers = body && { 'Content-Type': 'application/octet-stream' };
    return commands.send({ method, path: `/${name}`, body, headers, harmless: method === 'GET' }, signal);
  };
  return {
    backup: {
      async run(payload, { signal }) {
        const part = readPart(optionalArguments(payload).part);
        return { part, content: await send('GET', `settings.${PARTS[part]}`, signal) };
      },
    },
    restore: {
      confirm: 'replaces settings and restarts the device',
      async run(payload, { signal }) {
        const given = isRecord(payload) && 'content' in payload ? payload : { content: payload };
        const part = readPart(given.part);
        await send('POST', `settings.${PARTS[part]}`, signal, readContent(given.content));
        return { part };
      },
    },
    readErrorLog: {
      title: { en: 'Read the module’s error log', ru: 'Прочитать журнал ошибок модуля' },
      run: async (_payload, { signal }) => (await send('GET', 'errlog.txt', signal)).toString(),
    },
    readFile: {
      title: { en: 'Read a file', ru: 'Прочитать файл' },
      async run(payload, { signal }) {
        const name = readName(payload);
        return { name, content: await send('GET', name, signal) };
      },
    },
    writeFile: {
      title: { en: 'Upload a file', ru: 'Загрузить файл' },
      confirm: 'restarts the module',
      async run(payload, { signal }) {
        const name = readName(payload);
        await send('POST', name, signal, readContent(readRecord('payload', payload).content));
        return { name };
      },
    },
    deleteFile: {
      title: { en: 'Delete a file', ru: 'Удалить файл' },
      confirm: 'erases a file and restarts the module',
      async run(payload, { signal }) {
        const name = readName(payload);
        await send('DELETE', name, signal);
        return { name };
      },
    },
    sendBinary: {
      title: { en: 'Send a binary UART command', ru: 'Отправить двоичную команду UART' },
      async run(payload, { signal }) {
        const bytes = readBytes('payload', payload, MAX_FILE_BYTES);
        if (bytes.length === 0) throw badInput('payload must hold the command’s bytes.');
        return send('POST', 'bin', signal, bytes);
      },
    },
  };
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
function readContent(value: unknown): Buffer {
  if (value === undefined || value === null) throw badInput('content must be text or a Buffer, not nothing.');
  return readBytes('content', typeof value === 'string' ? Buffer.from(value) : value, MAX_FILE_BYTES);
}
