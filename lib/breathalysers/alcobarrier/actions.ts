import { knownAs } from '../../base/certainty';
import { type Actions, requireConfirmation } from '../../operations/actions';
import { archiveAction } from '../../operations/archive';
import { keepingHeldRecords } from '../../operations/held-records';
import { badInput, withNote } from '../../base/errors';
import {
  isEmpty,
  isRecord,
  optionalArguments,
  readArguments,
  readBoolean,
  readInteger,
  readNames,
  readRecord,
  show,
} from '../../base/input';
import type { TimeZone } from '../../base/time-zone';
import { cannotVerify, verifyWritten, wantsVerify } from '../../operations/verify';
import type { Wait } from '../in-time';
import { clockActions } from './clock';
import { type Commands, verdictError } from './commands';
import { fileActions } from './files';
import { isOk, type Json, numberOf, objectOf, textOf, wordOf } from './json';
import { logSource, readLogInfo } from './log';
import { readDisplayText, readSettings, settingNamed, SETTINGS } from './settings';
import { alarmsIn, descriptionOf, descriptionsIn, describeStatus, OUTPUTS, readAnalyser } from './status';

const OUTPUT_FIELDS = new Map(Object.entries(OUTPUTS));
const VERSION = { serialNumber: 'SN', version: 'Ver' };
const WORD = { min: 1, max: 65_535 };

/** All of an Alcobarrier's actions but those that start and stop a test. */
export function alcobarrierActions(commands: Commands, zone: TimeZone): Actions {
  const indicate = async (fields: Json, { signal, timeLimit }: Wait): Promise<void> => {
    const answer = await commands.json({ cmdType: 'setInd', ...fields }, signal, timeLimit);
    const done = Object.keys(fields).filter((field) => isOk(answer[field]));
    for (const field of Object.keys(fields)) {
      const error = verdictError(field, answer[field], answer);
      if (!error) continue;
      const isBlockRefusal = wordOf(answer[field]) === 'fail' && Object.values(OUTPUTS).includes(field);
      const explained = isBlockRefusal
        ? knownAs('refused', withNote(error, 'A BC-02’s outputs can’t be driven: that needs a BC-01.'))
        : error;
      throw done.length > 0 ? withNote(explained, `It did set ${done.join(', ')}.`) : explained;
    }
  };

  const verifyOutputs = (fields: Json, { signal }: Wait): Promise<void> => {
    const written = [...OUTPUT_FIELDS].flatMap(([name, field]) =>
      field in fields ? [[name, fields[field] === 'On'] as const] : [],
    );
    return verifyWritten(Object.fromEntries(written), async () => ({
      ...describeStatus(await commands.json({ cmdType: 'getStat' }, signal)),
    }));
  };

  const configure = async (fields: Json, { signal, timeLimit }: Wait): Promise<Json> => {
    const answer = await commands.json({ cmdType: 'setConf', ...fields }, signal, timeLimit);
    const error = verdictError('setConf', answer.Result, answer);
    if (error) throw error;
    const parts = {
      analyser: 'AnalyzerParamChange',
      interfaceBlock: 'BC01ParamChange',
      ethernetModule: 'EthParamChange',
    };
    const restarted = Object.entries(parts).flatMap(([part, field]) => (numberOf(answer[field]) === 1 ? [part] : []));
    return { restarted, ...descriptionOf(answer) };
  };

  return {
    read: {
      async run(_payload, { signal }) {
        const status = await commands.json({ cmdType: 'getStat' }, signal);
        return { ...describeStatus(status), ...descriptionsIn(status) };
      },
    },
    readAlarms: { run: async (_payload, { signal }) => alarmsIn(await commands.json({ cmdType: 'getStat' }, signal)) },
    identify: { run: async (_payload, { signal }) => identityOf(await commands.json({ cmdType: 'getInf' }, signal)) },
    write: {
      verifies: true,
      async run(payload, context) {
        const { confirmed } = context;
        const { outputs, settings } = readWrite(payload);
        const [hasOutputs, hasSettings] = [outputs, settings].map((fields) => Object.keys(fields).length > 0);
        if (hasOutputs === hasSettings) throw badInput('write takes either outputs or settings, and at least one.');
        const verify = wantsVerify(context);
        if (hasOutputs) {
          await indicate(outputs, context);
          if (verify) await verifyOutputs(outputs, context);
          return;
        }
        if (verify) throw cannotVerify('The device restarts after a change of its settings');
        requireConfirmation(confirmed, 'Changing a setting restarts the device');
        context.annotate(await configure(settings, context));
      },
    },
    readSettings: {
      title: { en: 'Read the settings', ru: 'Прочитать настройки' },
      run: async (payload, { signal }) =>
        readSettings(commands, readNames('names', optionalArguments(payload).names), signal),
    },
    showText: {
      title: { en: 'Show a text, or clear it', ru: 'Показать или убрать текст' },
      async run(payload, context) {
        const { text, seconds } = readArguments(isRecord(payload) ? payload : { text: payload }, ['text', 'seconds']);
        const Text = readDisplayText('text', text);
        const TimeInSec = isEmpty(seconds) ? undefined : readInteger('seconds', seconds, WORD);
        await indicate({ DISPLAY: Text === '' ? 'Off' : { Text, TimeInSec } }, context);
      },
    },
    beep: {
      title: { en: 'Sound the buzzer', ru: 'Подать звуковой сигнал' },
      async run(payload, context) {
        const { count, onMs, offMs } = optionalArguments(payload, ['count', 'onMs', 'offMs']);
        const BUZZER = {
          Count: readInteger('count', count, { min: 1, max: 255, fallback: 1 }),
          TimeOnInMSec: readInteger('onMs', onMs, { ...WORD, fallback: 200 }),
          TimeOffInMSec: readInteger('offMs', offMs, { ...WORD, min: 0, fallback: 200 }),
        };
        await indicate({ BUZZER }, context);
      },
    },
    readChanges: {
      title: {
        en: 'Read the changes of status since an earlier reading',
        ru: 'Прочитать изменения статуса с прошлого запроса',
      },
      async run(payload, { signal }) {
        const { since, keepSeconds } = optionalArguments(payload);
        const recordID = isEmpty(since) ? undefined : readInteger('since', since, { min: 0, max: 2 ** 32 - 1 });
        const recordTime = readInteger('keepSeconds', keepSeconds, { ...WORD, fallback: 10 });
        const answer = await commands.json({ cmdType: 'getStat', recordID, recordTime }, signal);
        const records: unknown[] = Array.isArray(answer.Records) ? answer.Records : [answer];
        const changes = records.map((record) => describeChange(objectOf(record) ?? {}));
        return { changes, since: numberOf(answer.recordID) };
      },
    },
    readArchive: archiveAction(keepingHeldRecords(logSource(commands, zone))),
    readArchiveInfo: {
      title: { en: 'Read the extent of the log', ru: 'Прочитать сведения о памяти событий' },
      run: (_payload, { signal }) => readLogInfo(commands, signal),
    },
    ...clockActions(commands, zone),
    ...fileActions(commands),
  };
}

/** Throws unless the name is that of an output or a light. */
export function checkOutput(name: string): void {
  if (OUTPUT_FIELDS.has(name)) return;
  throw badInput(`An Alcobarrier has no output ${show(name)}. It has ${[...OUTPUT_FIELDS.keys()].join(', ')}.`);
}

function describeChange(change: Json): Json {
  const { value = null, unit = null } = readAnalyser(change.AnalyzerStat).result ?? {};
  const fields = { ...describeStatus(change), value, unit, ...descriptionsIn(change) };
  return Object.fromEntries(Object.entries(fields).filter(([, field]) => field !== null));
}

export function isWritable(name: string): boolean {
  return OUTPUT_FIELDS.has(name) || SETTINGS.has(name);
}

function readWrite(payload: unknown): { outputs: Json; settings: Json } {
  const [outputs, settings]: [Json, Json] = [{}, {}];
  for (const [name, value] of Object.entries(readRecord('payload', payload))) {
    const output = OUTPUT_FIELDS.get(name);
    if (output) {
      outputs[output] = readBoolean(name, value) ? 'On' : 'Off';
    } else if (SETTINGS.has(name)) {
      const [field, coding] = settingNamed(name);
      settings[field] = coding.encode(name, value);
    } else {
      const known = [...OUTPUT_FIELDS.keys(), ...SETTINGS.keys()].join(', ');
      throw badInput(`An Alcobarrier has no output or setting ${show(name)}. It has ${known}.`);
    }
  }
  return { outputs, settings };
}

/** A part that is not connected is null. */
function identityOf({ Analyzer, BC01, EthBlock }: Json): Json {
  const texts = (part: unknown, fields: Record<string, string>): Json | null =>
    isRecord(part)
      ? Object.fromEntries(Object.entries(fields).map(([name, field]) => [name, textOf(part[field])]))
      : null;
  const analyser = texts(Analyzer, {
    ...VERSION,
    productionDate: 'ProductionDate',
    verificationDate: 'ValidationDate',
  });
  return {
    analyser: analyser && { ...analyser, verificationMonths: numberOf(objectOf(Analyzer)?.ValidationInterval) },
    interfaceBlock: texts(BC01, VERSION),
    ethernetModule: texts(EthBlock, {
      ...VERSION,
      ...{ hostName: 'HostName', mac: 'MAC', address: 'IP', mask: 'SubnetMask', gateway: 'Gateway', user: 'User' },
    }),
  };
}
