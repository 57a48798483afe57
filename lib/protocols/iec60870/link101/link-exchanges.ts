// Single frames of the link as exchanges on the line.
import type { Exchange } from '../../../line/exchange';
import type { Channel } from '../../../line/channel';
import type { Priority } from '../../../line/session';
import type { DeviceState } from '../../../line/device-state';
import { broadcastAddress, decodeHeader, type Sizes } from '../asdu/asdu';
import { describeFrame } from './describe';
import { CONTROL, encodeFrame, findAnswer, findFrame, type Frame } from './frame';
import { MAX_FRAME_BYTES, REQUEST, RESPONSE } from './frame';
import type { Message } from '../link';
import type { LinkState } from './link-state';
import { CAUSE, isInterrogated } from '../asdu/types';

export interface LinkOptions extends Sizes {
  linkAddress: number;
  timeoutMs: number;
  retries: number;
  /** False for a station that never sends the single character. */
  singleCharacter: boolean;
  /** The station queues nothing: it answers each poll with its present values. */
  continuous: boolean;
}

/** The silence that must follow the single character, beside three characters' time. */
const QUIET_MS = 8;
/** The time that stations get to act on a broadcast. */
const BROADCAST_REST_MS = 50;
/** A station that misses the repeat of the last poll is reset, which may cost an event. */
const FEWEST_RESCUE_RETRIES = 2;

export function stationAt({ line }: Channel, address: number, { linkAddressSize }: Sizes): DeviceState {
  const isBroadcast = linkAddressSize > 0 && address === broadcastAddress(linkAddressSize);
  return line.device({
    key: `iec101/${isBroadcast ? 'all' : address}`,
    label: `IEC 101 station ${address}`,
    isBroadcast,
  });
}

/** Values that tell of no event. They are stale when they were held through an outage. */
function isPresentValue(asdu: Buffer, sizes: Sizes): boolean {
  const cause = decodeHeader(asdu, sizes)?.cause ?? 0;
  return cause === CAUSE.periodic || cause === CAUSE.background || isInterrogated(cause);
}

/** Whether a second copy of this data would pass for news. */
export function isEvent(asdu: Buffer, options: LinkOptions): boolean {
  return !options.continuous && !isPresentValue(asdu, options);
}

export class LinkExchanges {
  constructor(
    private readonly channel: Channel,
    private readonly options: LinkOptions,
    private readonly station: DeviceState,
    private readonly state: LinkState,
  ) {}

  async broadcast(message: Message): Promise<void> {
    const address = broadcastAddress(this.options.linkAddressSize);
    const outgoing = this.outgoing(CONTROL.primary | REQUEST.tell, address, message);
    // A broadcast waits for every earlier procedure, and the one that holds this station may be waiting for it.
    const session = this.state.held ?? this.channel.session(stationAt(this.channel, address, this.options), 'request');
    await session.exchange({ ...outgoing, repeatable: false, timeoutMs: BROADCAST_REST_MS, answerBytes: 0 });
  }

  async run(control: number, functions: number[], priority: Priority, message?: Message): Promise<Frame> {
    const { linkAddress: address, linkAddressSize: addressSize, timeoutMs, retries, singleCharacter } = this.options;
    const outgoing = this.outgoing(control | CONTROL.primary, address, message);
    const session = this.state.held ?? this.channel.session(this.station, priority);
    // The limit was applied when the input joined the station's own queue.
    session.admitted = priority !== 'poll';
    const answer = await session.exchange({
      ...outgoing,
      // The frame count bit tells the station that it is a repeat.
      repeatable: true,
      diagnose: (received) => this.diagnose(received),
      recognise: (received, phase) => findAnswer(received, { address, addressSize, functions, singleCharacter }, phase),
      timeoutMs,
      retries: this.state.phase === 'broken' ? Math.max(retries, FEWEST_RESCUE_RETRIES) : retries,
      answerBytes: !message && functions.includes(RESPONSE.data) ? MAX_FRAME_BYTES : outgoing.request.length,
      quietMs: QUIET_MS + 3 * this.channel.line.options.timing.charMs,
    });
    this.state.accessDemand = (answer.control & CONTROL.accessDemand) !== 0;
    this.state.full = (answer.control & CONTROL.dataFlow) !== 0;
    return answer;
  }

  private outgoing(
    control: number,
    address: number,
    message?: Message,
  ): Omit<Exchange<never>, 'timeoutMs' | 'answerBytes' | 'repeatable'> {
    const encode = (): Buffer =>
      encodeFrame({ control, address, asdu: message?.build() }, this.options.linkAddressSize);
    const request = encode();
    const beforeSending = (): void => {
      encode().copy(request);
      message?.leaving?.();
    };
    return {
      request,
      secret: this.state.secrets > 0,
      describe: (frame) => describeFrame(frame, this.options),
      changesDevice: message?.command === true,
      usuallyRepeats: (frame) => this.isHarmlessCopy(control & CONTROL.function, frame),
      ...(message && { beforeSending, timeLimit: message.timeLimit }),
    };
  }

  private diagnose(received: Buffer): string | undefined {
    const { linkAddress, linkAddressSize } = this.options;
    const frame = findFrame(received, linkAddressSize)?.frame;
    if (!frame || frame.control & CONTROL.primary || frame.address === linkAddress || linkAddressSize === 0)
      return undefined;
    return `A sound answer came from link address ${frame.address}. Check linkAddress, and that no other master is on the line.`;
  }

  /**
   * Only an event or an acknowledgement does harm if a copy of the answer before is taken for it. The line need not
   * wait on answers to class 1, which the link checks by asking again.
   */
  private isHarmlessCopy(request: number, bytes: Buffer): boolean {
    const { control = RESPONSE.noData, asdu } = findFrame(bytes, this.options.linkAddressSize)?.frame ?? {};
    if (!asdu) return (control & CONTROL.function) === RESPONSE.noData;
    return request === REQUEST.class1 || !isEvent(asdu, this.options);
  }
}
