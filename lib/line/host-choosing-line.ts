import type { AddressList } from '../base/address-list';
import { badInput, closedError, FieldError } from '../base/errors';
import { isEmpty, show } from '../base/input';
import { Channel } from './channel';
import { Line } from './line';
import type { LineOptions } from './options';
import type { LineUser } from './session';
import { type Address, describeAddress, readAddress } from './streams/address';
import type { Transport } from './streams/transport';

/** Well below the 1024 files that a process may usually have open. */
export const MAX_FAR_ENDS = 256;
const USUAL_IDLE_MS = 10_000;

export interface HostChoice {
  allowed: AddressList;
  /** The connection's own. It need not have a host. */
  host: string | undefined;
  port: number;
  transportTo(address: Address): Transport;
}

/** An input, which may have `host` and `port`. */
type Input = Readonly<Record<string, unknown>>;

/** A connection with `allowHosts`: beside its own line, it keeps one to each far end that inputs have chosen. */
export class HostChoosingLine extends Line {
  /** The one that was used last comes last. */
  private readonly farEnds = new Map<string, { line: Line; channels: Map<LineUser, Channel> }>();
  private readonly farOptions: LineOptions;
  private hasClosed = false;

  constructor(
    options: LineOptions,
    private readonly choice: HostChoice,
  ) {
    const { host, port } = choice;
    // With no host it is opened only when asked, which then fails and says why.
    super(
      host === undefined ? nowhere(choice) : choice.transportTo({ host, port }),
      host === undefined ? { ...options, closeWhenIdleMs: 1 } : options,
    );
    this.farOptions = { ...options, closeWhenIdleMs: options.closeWhenIdleMs || USUAL_IDLE_MS };
  }

  /** Nothing for the connection's own. Throws BAD_INPUT for one that is not allowed. */
  farEndOf(input: Input): Address | undefined {
    const { allowed, ...own } = this.choice;
    if (isEmpty(input.host) && isEmpty(input.port)) return undefined;
    const { host, port } = readAddress(isEmpty(input.host) ? own.host : input.host, input.port, own.port);
    if (!allowed.has(host)) throw badInput(`The host ${show(host)} is not among the connection’s allowHosts.`);
    const name = host.toLowerCase();
    return name === own.host?.toLowerCase() && port === own.port ? undefined : { host: name, port };
  }

  /** It is closed when `user` leaves this line. */
  channelTo(address: Address, user: LineUser): Channel {
    if (this.hasClosed || user.closed) throw closedError();
    const key = describeAddress(address);
    const farEnd = this.farEnds.get(key) ?? { line: this.lineTo(address), channels: new Map<LineUser, Channel>() };
    this.farEnds.delete(key);
    this.farEnds.set(key, farEnd);
    const channel = farEnd.channels.get(user) ?? new Channel(farEnd.line);
    farEnd.channels.set(user, channel);
    return channel;
  }

  override async leave(user: LineUser): Promise<void> {
    const closing = [...this.farEnds.values()].flatMap(({ channels }) => {
      const channel = channels.get(user);
      channels.delete(user);
      return channel?.close() ?? [];
    });
    await Promise.all([super.leave(user), ...closing]);
  }

  override async close(): Promise<void> {
    this.hasClosed = true;
    await Promise.all([super.close(), ...[...this.farEnds.values()].map(({ line }) => line.close())]);
  }

  private lineTo(address: Address): Line {
    if (this.farEnds.size >= MAX_FAR_ENDS) {
      const [key, unused] = [...this.farEnds].find(([, { line }]) => !line.scheduler.hasWork) ?? [];
      if (key === undefined)
        throw new FieldError('QUEUE_FULL', `${MAX_FAR_ENDS} hosts are being asked already. Send fewer at once.`);
      this.farEnds.delete(key);
      void unused?.line.close();
    }
    return new Line(this.choice.transportTo(address), this.farOptions);
  }
}

function nowhere(choice: HostChoice): Transport {
  const message = 'The connection has no host of its own. Give each input msg.host, and set the poll interval to 0.';
  const { capabilities } = choice.transportTo({ host: '', port: choice.port });
  return { capabilities, name: 'a connection without a host', open: () => Promise.reject(new Error(message)) };
}

/** For a node that keeps a session with one far end: an input for another must not reach that one. */
export function refuseOtherHost(line: Line, input: Input): void {
  if (!(line instanceof HostChoosingLine && line.farEndOf(input))) return;
  throw badInput(
    'This node talks only to its connection’s own host. Remove msg.host and msg.port, or use another node.',
  );
}
