import type { Action, Actions } from '../../operations/actions';
import { badInput, FieldError, toFieldError } from '../../base/errors';
import { isRecord, readInteger, readNumber, readRecord, show } from '../../base/input';
import type { Title } from '../../profile/format';
import { hundredths, type Message } from './messages';
import { MAX_LIMIT, type Page } from './pages';
import { forbidden, knownState } from './power';
import type { Tester } from './tester';
import type { DingoTests } from './breath-tests';

/** What both models report as the second limit, which neither uses. */
const USUAL_LIMIT_2 = 0.5;

/** All of a Dingo's actions but those that start and stop a test. */
export function dingoActions(tester: Tester, tests: DingoTests): Actions {
  const { commands } = tester;
  const isIgnored = (error: unknown): boolean => toFieldError(error).code === 'TIMEOUT' && tester.cardOwner.isOnline;

  /** The line takes state lines that come in place of an answer for garbage, and would blame the wiring. */
  const ask: typeof commands.ask = (command, ...rest) =>
    commands.ask(command, ...rest).catch((error: unknown) => {
      if (!isIgnored(error)) throw error;
      const cure = 'Check the wire to it, and allow remote control and remote settings in its extra settings.';
      throw new FieldError('TIMEOUT', `The Dingo is heard, but did not answer ${command}. ${cure}`);
    });

  const page = (number: number, signal: AbortSignal): Promise<Page> =>
    ask(`$ST${number}`, { signal }, (heard) =>
      heard.kind === 'page' && heard.page === number ? heard.values : undefined,
    );

  /** Undefined when a tester that is there, as its state lines show, leaves the question unanswered. */
  const pageIfTold = (number: number, signal: AbortSignal): Promise<Page | undefined> =>
    page(number, signal).catch((error: unknown) => {
      if (isIgnored(error)) return undefined;
      throw error;
    });

  const recall = async (signal: AbortSignal, what: string): Promise<Extract<Message, { kind: 'recall' }>> => {
    const state = await knownState(tester, signal);
    if (state !== 'off') throw forbidden(state, `${what} only while it is off. Send switchOff first`);
    return ask('$RECALL', { signal }, (heard) => (heard.kind === 'recall' ? heard : undefined));
  };

  const power = (on: boolean, title: Title): Action => ({
    title,
    async run(_payload, context) {
      await tests.switch(on, context);
      return { state: tester.state ?? null };
    },
  });

  return {
    read: {
      async run(_payload, { signal }) {
        const pages = { ...(await pageIfTold(1, signal)), ...(await pageIfTold(2, signal)) };
        return { state: tester.state ?? null, faults: tester.faults.all, ...pages };
      },
    },
    readAlarms: {
      async run(_payload, { signal }) {
        // The sensors' faults show only on this page.
        await page(2, signal);
        return tester.faults.all.map((fault) => ({ event: 'fault', fault }));
      },
    },
    identify: {
      run: async (_payload, { signal }) => ({ model: (await page(1, signal)).model }),
    },
    switchOn: power(true, { en: 'Switch on', ru: 'Включить' }),
    switchOff: power(false, { en: 'Switch off', ru: 'Выключить' }),
    beep: {
      title: { en: 'Sound the call signal', ru: 'Подать сигнал вызова' },
      run: (_payload, context) =>
        tester.inTurn(context, async () => {
          if ((await pageIfTold(1, context.signal))?.remoteControl === false)
            throw switchedOffInSettings('Remote control');
          await tester.command('$CALL', context);
        }),
    },
    refresh: {
      title: { en: 'Have the tester resend its data to the board', ru: 'Обновить данные алкотестера на плате' },
      run: (_payload, context) => tester.inTurn(context, () => tester.command('$UPDATE', context)),
    },
    readPage: {
      title: { en: 'Read a status page', ru: 'Прочитать страницу состояния' },
      async run(payload, { signal }) {
        const number = readInteger('page', isRecord(payload) ? payload.page : payload, { min: 1, max: 7 });
        if (number >= 3 && number <= 6 && (await pageIfTold(1, signal))?.extendedExchange === false) {
          throw switchedOffInSettings('Extended exchange, which pages 3 to 6 need,');
        }
        return page(number, signal);
      },
    },
    readLimits: {
      title: { en: 'Read the limits and the test count', ru: 'Прочитать пороги и число тестов' },
      async run(_payload, { signal }) {
        const { unit, limit, limit2, testCount } = await recall(signal, 'tells its limits');
        return { unit, limit, limit2, testCount };
      },
    },
    write: {
      // It succeeds only once the tester has repeated the limits that it now holds.
      verifies: true,
      async run(payload, context) {
        const { limit, limit2 } = readLimits(payload);
        return tester.inTurn(context, async () => {
          const { unit } = await recall(context.signal, 'takes a limit');
          if (limit > MAX_LIMIT[unit])
            throw badInput(`limit must be at most ${MAX_LIMIT[unit]} ${unit}, not ${limit}.`);
          const isEcho = (heard: Message): true | undefined =>
            (heard.kind === 'limits' && heard.limit === limit && heard.limit2 === limit2) || undefined;
          tester.checkTime(context);
          await ask(`$L/${hundredths(limit)},H/${hundredths(limit2)}`, context, isEcho, true);
          return { limit, limit2, unit };
        });
      },
    },
  };
}

function readLimits(payload: unknown): { limit: number; limit2: number } {
  const values = readRecord('payload', payload);
  const other = Object.keys(values).find((name) => name !== 'limit' && name !== 'limit2');
  if (other !== undefined) throw badInput(`A Dingo has no setting ${show(other)}. It takes limit and limit2.`);
  const read = (name: string, max: number, fallback?: number): number => {
    const value = readNumber(name, values[name], { min: 0, max, fallback });
    const rounded = Number(hundredths(value)) / 100;
    if (Math.abs(value - rounded) > 1e-9) throw badInput(`${name} must have at most two decimals, not ${value}.`);
    return rounded;
  };
  return { limit: read('limit', MAX_LIMIT['g/L']), limit2: read('limit2', 9.99, USUAL_LIMIT_2) };
}

function switchedOffInSettings(feature: string): FieldError {
  return new FieldError('REJECTED', `${feature} is switched off in the Dingo. Allow it in its extra settings.`);
}
