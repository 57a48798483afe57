import type { Exchange, Recognition } from '../../line/exchange';
import type { Channel } from '../../line/channel';
import type { DeviceState } from '../../line/device-state';
import type { Wait } from '../in-time';
import { type Message, parseMessage } from './messages';
import { PageOrder } from './page-order';

const ANSWER_TIMEOUT_MS = 1000;
/** The longest answer, and a state line that may come before it. */
const ANSWER_BYTES = 80;
/** The board is given this long to take in a command that has no answer. */
const COMMAND_REST_MS = 20;

/** Puts a Dingo's commands on a line. */
export class Commands {
  readonly device: DeviceState;
  readonly pageOrder = new PageOrder();

  constructor(private readonly channel: Channel) {
    this.device = channel.line.device({ key: 'dingo', label: 'The Dingo' });
  }

  /** Sends a command once, and awaits no answer. */
  tell(command: string, { signal, timeLimit }: Wait): Promise<void> {
    return this.send(command, signal, {
      timeoutMs: COMMAND_REST_MS,
      answerBytes: 0,
      repeatable: false,
      changesDevice: true,
      timeLimit,
    });
  }

  /** Gives what `pick` makes of the first line that it takes. A `write` is never sent twice. */
  ask<T>(
    command: string,
    { signal, timeLimit }: Wait,
    pick: (message: Message) => T | undefined,
    write = false,
  ): Promise<T> {
    return this.send(command, signal, {
      timeoutMs: ANSWER_TIMEOUT_MS,
      answerBytes: ANSWER_BYTES,
      repeatable: !write,
      retries: 1,
      changesDevice: write,
      timeLimit,
      // A busy tester ignores commands. Its own lines tell whether it is there.
      tentative: true,
      answerMayEqualRequest: write,
      recognise(received): Recognition<T> {
        for (const { 0: whole, index: start } of received.toString('latin1').matchAll(/(?<=^|\n)\$[^\r\n]*\r\n/g)) {
          const message = parseMessage(whole.slice(0, -2));
          const value = message && pick(message);
          if (value !== undefined) return { kind: 'answer', start, end: start + whole.length, value };
        }
        return undefined;
      },
    });
  }

  private async send<T>(command: string, signal: AbortSignal, rest: Omit<Exchange<T>, 'request'>): Promise<T> {
    signal.throwIfAborted();
    if (command === '$ST2') this.pageOrder.asked();
    const session = this.channel.session(this.device, 'request');
    const close = (): void => this.channel.line.cancel((each) => each === session);
    signal.addEventListener('abort', close);
    try {
      return await session.exchange({
        ...rest,
        request: Buffer.from(`${command}\r\n`, 'latin1'),
        describe: (frame) => `Dingo ${frame.toString('latin1').trim()}`,
      });
    } finally {
      signal.removeEventListener('abort', close);
    }
  }
}
