import type { Node, NodeAPI, NodeMessage, NodeStatus } from 'node-red';
import { badInput, type FieldError, messageOf, toFieldError } from '../../lib/base/errors';
import { isRecord, MAX_DURATION_MS, readInteger } from '../../lib/base/input';
import { isBuiltin } from '../../lib/devices/catalogue';
import type { Listener, ServedProtocol, Service } from '../../lib/line/listener/listener';
import type { Profile } from '../../lib/loading/compile';
import type { DeviceEvent } from '../../lib/operations/actions';
import type { ClientWrites } from '../../lib/operations/client-writes';
import { type ServedOptions, ServedValues } from '../../lib/operations/served-values';
import type { Value } from '../../lib/profile/format';
import type { Point } from '../../lib/profile/point';
import type { PointSet } from '../../lib/profile/point-set';
import { type Config, provided } from './config';
import { watchConfigNodes } from './config-watch';
import { joinListener } from './listener-status';
import { resendAll, watchOrigins } from './origin';
import { takeInput } from './server-input';
import { readWriteConfig, ServerWrites } from './server-writes';
import { MISCONFIGURED } from './status-display';

export interface ServeOptions<P> extends Pick<ServedOptions<P>, 'encode'> {
  /** Of its events, when the node has no name. */
  topic: string;
  /** Whether `writes` may be `accept`. */
  canAccept: boolean;
}

/** Stops serving. `removed`: the node will not come back. */
export type Stop = (removed: boolean) => void | Promise<void>;

/** What clients wrote with `accept`, by node id and point name. Nothing else could give it back after a deploy. */
const acceptedValues = new Map<string, Map<string, Value>>();

/** The life of a server node, whatever its protocol. Its outputs are 1 clients' writes, 2 events. */
export class ServerNode {
  private topic: string;
  private take: (msg: NodeMessage) => void = () => undefined;
  private lacksValues = (): boolean => false;
  private stops: Stop[] = [];
  private closed = false;

  /** `setUp` calls `serve` once, and may throw for bad properties. It runs again when a config node is replaced. */
  constructor(
    private readonly RED: NodeAPI,
    private readonly node: Node,
    private readonly config: Config,
    private readonly setUp: (node: ServerNode) => Stop,
  ) {
    this.topic = node.type;
    this.start();
    const stopWatching = watchConfigNodes(
      RED,
      config,
      () => void this.stop(false).then(() => this.closed || this.stops.length > 0 || this.start()),
      // A new wire may lead from a device that sends only changes.
      () => this.lacksValues() && resendAll(),
    );
    node.on('input', (msg, _send, done) => this.handle(msg, done));
    node.on('close', (removed: boolean, done: () => void) => {
      this.closed = true;
      stopWatching();
      // Node-RED still delivers the messages that are on their way, and a device may have acknowledged them.
      setImmediate(() => void this.stop(removed).then(done));
    });
  }

  /** For `setUp`. */
  profile(): Profile {
    return provided<Profile>(this.RED, this.config.profile, 'device-profile');
  }

  /** For `setUp`: the values that the node's input keeps up, and the way for clients' writes. */
  serve<P extends Point>(
    points: PointSet<P>,
    { topic, canAccept, encode }: ServeOptions<P>,
  ): { values: ServedValues<P>; writes: ClientWrites<P> } {
    const { node, config } = this;
    const writeConfig = readWriteConfig(config, points, { canAccept, isBuiltin: isBuiltin(this.profile()) });
    const staleAfterMs = readInteger('staleAfter', config.staleAfter, { min: 0, max: MAX_DURATION_MS, fallback: 0 });
    const values = new ServedValues(points, { staleAfterMs, encode, warn: (message) => node.warn(message) });
    const writes = new ServerWrites(values, writeConfig, {
      sendWrite: (msg) => node.send([msg, null]),
      sendEvent: (event) => this.sendEvent(event),
    });
    const owned = writeConfig.mode === 'accept' ? points.all.filter((point) => writes.isWritable(point)) : [];
    for (const point of owned) {
      const value = acceptedValues.get(node.id)?.get(point.name);
      if (value !== undefined) values.hold(point, value);
    }
    const stopWatching = watchOrigins((ended) => values.distrust(({ spell }) => spell === ended));
    this.topic = node.name || topic;
    this.take = (msg) => takeInput(msg, values, writes);
    this.lacksValues = () => points.all.some((point) => point.readable && values.get(point).quality === 'unread');
    this.stops.push((removed) => {
      stopWatching();
      writes.close();
      values.close();
      const held = owned.filter((point) => values.get(point).trusted && !values.get(point).feed);
      if (removed || held.length === 0) acceptedValues.delete(node.id);
      else acceptedValues.set(node.id, new Map(held.map((point) => [point.name, values.get(point).value])));
    });
    resendAll();
    return { values, writes };
  }

  /** For `setUp`: opens the listener's port for as long as the node runs, and tells of its clients. */
  join<S extends Service>(listener: Listener, protocol: ServedProtocol<S>): S {
    const membership = joinListener(listener, protocol, this);
    this.stops.push(() => membership.leave());
    return membership.service;
  }

  sendEvent(event: DeviceEvent): void {
    if (!this.closed) this.node.send([null, { ...event, topic: this.topic, timestamp: Date.now() }]);
  }

  warn(message: string): void {
    this.node.warn(message);
  }

  show(status: NodeStatus): void {
    if (!this.closed) this.node.status(status);
  }

  private handle(msg: NodeMessage, done: (error?: Error) => void): void {
    let failure: FieldError | undefined;
    try {
      this.take(msg);
    } catch (error) {
      // A Catch node leads back here. With two servers on it, each error would make two more, without end.
      if (!isRecord(msg.error)) failure = toFieldError(error);
    }
    try {
      done(failure);
    } catch (thrown) {
      // Node-RED reads and copies the message for Catch and Complete nodes, and throws at one that it can't.
      this.node.error(`${failure?.message ?? ''} The message could not be passed on: ${messageOf(thrown)}`.trim());
    }
  }

  private start(): void {
    try {
      const stop = this.setUp(this);
      this.stops.push(stop);
    } catch (error) {
      const problem = messageOf(error);
      void this.stop(false);
      this.node.error(problem);
      this.show(MISCONFIGURED);
      this.take = () => {
        throw badInput(problem);
      };
    }
  }

  private async stop(removed: boolean): Promise<void> {
    this.take = () => undefined;
    try {
      await Promise.all(
        this.stops
          .splice(0)
          .reverse()
          .map(async (stop) => stop(removed)),
      );
    } catch (error) {
      this.node.error(messageOf(error));
    }
  }
}
