// The master's side of the unbalanced link procedure.
import { FieldError, withNote } from '../../../base/errors';
import type { Channel } from '../../../line/channel';
import type { Priority } from '../../../line/session';
import type { DeviceState } from '../../../line/device-state';
import { MAY_HAVE_RUN } from '../../../line/job';
import { type LinkListener, type Message, NotTaken } from '../link';
import { RESPONSES } from './describe';
import { CONTROL, type Frame, REQUEST, RESPONSE } from './frame';
import { isEvent, LinkExchanges, type LinkOptions, stationAt } from './link-exchanges';
import { handOver, HANDOVER_MS, type LinkState, linkStateOf } from './link-state';

const REFUSALS = [RESPONSE.nack, RESPONSE.notWorking, RESPONSE.notImplemented];
const COUNTED_ANSWERS = [RESPONSE.ack, RESPONSE.data, RESPONSE.noData, ...REFUSALS];
const RESET_ANSWERS = [RESPONSE.ack, ...REFUSALS];
const STATUS_ANSWERS = [RESPONSE.status, ...RESET_ANSWERS];
const MAX_POLLS_BEFORE_RESET = 8;

export class Primary {
  readonly station: DeviceState;
  readonly state: LinkState;
  private readonly exchanges: LinkExchanges;

  constructor(
    private readonly channel: Channel,
    private readonly options: LinkOptions,
    private readonly listener: LinkListener,
  ) {
    this.station = stationAt(channel, options.linkAddress, options);
    this.state = linkStateOf(channel.line, this.station);
    this.exchanges = new LinkExchanges(channel, options, this.station, this.state);
    this.state.listeners.add(listener);
  }

  get isUp(): boolean {
    return this.state.phase === 'up';
  }

  /** The station has class 1 data. */
  get accessDemand(): boolean {
    return this.isUp && this.state.accessDemand;
  }

  /** The last class 2 poll brought data from a queue, which may hold more. */
  get hasClass2(): boolean {
    return this.isUp && this.state.hasClass2;
  }

  async ensureStarted(priority: Priority): Promise<void> {
    if (this.isUp || this.station.isBroadcast) return;
    await this.state.turns.run(async () => (this.isUp ? undefined : this.start(priority)));
  }

  /** Asks for class 1 data if the station has some, else for class 2. True if data came. */
  poll(priority: Priority, class2 = false): Promise<boolean> {
    return this.state.turns.run(async () => {
      if (!this.isUp) await this.start(priority);
      const code = this.state.accessDemand && !class2 ? REQUEST.class1 : REQUEST.class2;
      const { asdu } = await this.fetch(code, priority);
      this.deliver(asdu);
      return asdu !== undefined;
    });
  }

  /** False, with nothing sent, while the station asks for no more. */
  send(message: Message, priority: Priority): Promise<boolean> {
    return this.state.turns.run(async () => {
      if (!this.isUp) await this.start(priority);
      if (this.state.full) return false;
      const { control, asdu } = await this.checked(REQUEST.send, priority, message);
      this.deliver(asdu);
      const refusal = refusalIn(control);
      if (refusal !== undefined) throw new NotTaken(refusal);
      return true;
    });
  }

  broadcast(message: Message): Promise<void> {
    return this.exchanges.broadcast(message);
  }

  /** Runs steps that can, after calling `recover`, put the station back in a safe state although the node closes. */
  hold<T>(steps: (recover: () => void) => Promise<T>): Promise<T> {
    const { state } = this;
    return state.holders.run(() =>
      this.channel.exclusive(this.station, 'request', async (session) => {
        state.held = session;
        try {
          return await steps(() => session.recover());
        } finally {
          await state.turns.run(() => Promise.resolve((state.held = undefined)));
        }
      }),
    );
  }

  /** The station was out of sight for a while, so the link is started again before its next use. */
  interrupt(): void {
    if (this.isUp) this.state.phase = 'broken';
  }

  close(): void {
    this.state.listeners.delete(this.listener);
    if (this.state.listeners.size > 0) return;
    if (!this.station.error && !this.channel.line.error) this.state.leftAt = performance.now();
    this.interrupt();
    handOver(this.channel.line, this.station, this.state);
  }

  private async start(priority: Priority): Promise<void> {
    const { state } = this;
    const isFirstTry = state.tries++ === 0;
    const goesOn = state.phase === 'broken' && !this.options.continuous && (await this.rescue(priority, isFirstTry));
    if (!goesOn) {
      state.phase = 'new';
      await this.exchanges.run(REQUEST.status, STATUS_ANSWERS, priority);
      const { control } = await this.exchanges.run(REQUEST.resetLink, RESET_ANSWERS, priority);
      this.throwIfRefused(control, 'to reset its link');
      state.frameCount = true;
    }
    state.phase = 'up';
    state.leftAt = -Infinity;
    state.tries = 0;
    for (const listener of state.listeners) listener.started();
  }

  /**
   * A reset makes some stations empty their queues, and others send their last event again. So the last poll is
   * repeated first, and polling goes on until both queues are empty. True if there is to be no reset: the link was only
   * redeployed, or data keeps coming.
   * After a message this poll is harmless too: a station that got the message only repeats an earlier answer.
   */
  private async rescue(priority: Priority, isFirstTry: boolean): Promise<boolean> {
    const { state } = this;
    // A station that has restarted may answer nothing else until it is reset.
    if (!isFirstTry) await this.exchanges.run(REQUEST.status, STATUS_ANSWERS, priority);
    const { lastRequest, lastAsdu } = state;
    const wasMessage = lastRequest === REQUEST.send;
    const isRedeploy = isFirstTry && performance.now() - state.leftAt < HANDOVER_MS;
    let wasAnswered = true;
    const { asdu } = await this.fetch(wasMessage ? REQUEST.class2 : lastRequest, priority).catch(
      (error: FieldError) => {
        state.lastRequest = lastRequest;
        wasAnswered = false;
        const ignored = !isFirstTry && error.code === 'TIMEOUT';
        if (ignored || error.code === 'REJECTED') return { asdu: undefined };
        throw error;
      },
    );
    const isNews = asdu && (isRedeploy || isEvent(asdu, this.options)) && !(wasMessage && same(asdu, lastAsdu));
    if (isNews) this.deliver(asdu);
    if (isRedeploy && wasAnswered) return true;
    // A repeated answer is an old one, and says nothing of what has been queued since.
    return wasAnswered && this.keepsSending(priority);
  }

  /** Fetches what the station has waiting. True if there is more after a few polls. */
  private async keepsSending(priority: Priority): Promise<boolean> {
    const { state } = this;
    let asdu: Buffer | undefined;
    for (let polls = 0; polls < MAX_POLLS_BEFORE_RESET; polls++) {
      state.tries = 0;
      const code = state.accessDemand ? REQUEST.class1 : REQUEST.class2;
      ({ asdu } = await this.fetch(code, priority));
      this.deliver(asdu);
      if (!asdu && code === REQUEST.class2 && !state.accessDemand) return false;
    }
    return asdu !== undefined && (state.accessDemand || state.hasClass2 || state.lastRequest === REQUEST.class1);
  }

  private async fetch(code: number, priority: Priority): Promise<Frame> {
    const { state } = this;
    const answer = await this.checked(code, priority);
    state.lastAsdu = answer.asdu;
    if (code === REQUEST.class2)
      state.hasClass2 = !this.options.continuous && state.pace.hasMore(answer.asdu, this.options);
    // A demand with nothing behind it must neither starve class 2 nor cause a tight loop.
    if (code === REQUEST.class1 && !answer.asdu) state.accessDemand = false;
    // The Simbi-10 puts the code of a NACK on the frame that carries a command's refusal.
    if (answer.asdu) return answer;
    if (refusalIn(answer.control) !== undefined) state.phase = 'new';
    this.throwIfRefused(answer.control, 'a request for data');
    return answer;
  }

  /** An answer that may be a late copy is asked for again with the same bit, and the station sends the true one. */
  private async checked(code: number, priority: Priority, message?: Message): Promise<Frame> {
    const answer = await (message ? this.firstSending(priority, message) : this.counted(code, priority));
    if (!this.mayBeCopy(code, answer.asdu)) return answer;
    this.state.frameCount = !this.state.frameCount;
    if (!message?.command) return this.counted(code, priority, message);
    // The line speaks only for the exchange at hand, and this one may fail unsent.
    let hasLeft = false;
    return this.counted(code, priority, { ...message, leaving: () => (hasLeft = true) }).catch((error: unknown) => {
      throw hasLeft ? error : withNote(error, MAY_HAVE_RUN);
    });
  }

  /** A message that never left has changed nothing on the link. */
  private async firstSending(priority: Priority, message: Message): Promise<Frame> {
    const { state } = this;
    const { lastRequest } = state;
    let hasLeft = false;
    const leaving = (): void => {
      hasLeft = true;
      message.leaving?.();
    };
    try {
      return await this.counted(REQUEST.send, priority, { ...message, leaving }, () => hasLeft);
    } catch (error) {
      if (!hasLeft) state.lastRequest = lastRequest;
      throw error;
    }
  }

  private mayBeCopy(code: number, asdu: Buffer | undefined): boolean {
    // Class 1 is asked for only when the station has said that it has some.
    if (!asdu) return code === REQUEST.class1;
    if (code === REQUEST.class2 || !same(asdu, this.state.lastAsdu)) return false;
    return code === REQUEST.class1 || isEvent(asdu, this.options);
  }

  /** The frame count bit changes only with an answer, and after any failure no message goes until the link is sound. */
  private async counted(code: number, priority: Priority, message?: Message, hasLeft = () => true): Promise<Frame> {
    const { state } = this;
    state.lastRequest = code;
    const control = code | CONTROL.frameCountValid | (state.frameCount ? CONTROL.frameCount : 0);
    try {
      const answer = await this.exchanges.run(control, COUNTED_ANSWERS, priority, message);
      state.frameCount = !state.frameCount;
      return answer;
    } catch (error) {
      if (hasLeft() || this.station.error) state.phase = 'broken';
      throw error;
    }
  }

  private deliver(asdu: Buffer | undefined): void {
    for (const listener of this.state.listeners) {
      listener.answered();
      if (asdu) listener.received(asdu);
    }
  }

  private throwIfRefused(control: number, what: string): void {
    const refusal = refusalIn(control);
    if (refusal === undefined) return;
    const cure = 'Check that it is running, and whether its link is a balanced one.';
    throw new FieldError('REJECTED', `${this.station.label} refused ${what}: ${refusal}. ${cure}`);
  }
}

function refusalIn(control: number): string | undefined {
  const code = control & CONTROL.function;
  return REFUSALS.includes(code) ? RESPONSES[code] : undefined;
}

function same(a: Buffer | undefined, b: Buffer | undefined): boolean {
  return a !== undefined && b !== undefined && a.equals(b);
}
