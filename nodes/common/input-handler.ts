import type { Node, NodeMessage } from 'node-red';
import { badInput, closedError, FieldError, messageOf, toFieldError } from '../../lib/base/errors';
import { Fifo } from '../../lib/base/fifo';
import { isRecord, show } from '../../lib/base/input';
import { CLOSE_GRACE_MS } from '../../lib/line/line';
import { type Action, type Actions, requireConfirmation } from '../../lib/operations/actions';
import { cannotVerify, wantsVerify } from '../../lib/operations/verify';
import { suggestion } from '../../lib/profile/faults';
import type { Data } from './data-format';
import { InputJob, type JobOwner } from './input-job';
import type { InputRules, Order, WritablePoints } from './input-rules';
import { LatestWrites } from './latest-writes';
import type { Outputs } from './outputs';
import type { StatusDisplay } from './status-display';
import { isForOtherDevice, markFailure } from './write-routes';

/** What one kind of device node does. */
export interface Behaviour extends WritablePoints {
  outputs: Outputs;
  /** Where the node has several units, the outputs of the one that this input names. */
  outputsFor?(msg: NodeMessage): Outputs;
  /** Tells the devices on a connection apart, where an input can choose among them. */
  deviceOf?(msg: NodeMessage): string;
  /** The topic for an input that names another address than the node's own. */
  topicFor?(msg: NodeMessage): string | undefined;
  /** The `read` action where it answers on output 1. Without it, `read` is one of the actions. */
  read?(msg: NodeMessage): Promise<Data>;
  /** A read of all of a list's units, each answered on a copy of the input. Nothing for an input that names a unit. */
  readAll?(msg: NodeMessage, send: (data: Data, copy: NodeMessage) => void): Promise<void> | undefined;
  /** The actions that this input can ask for. They answer on output 2. */
  actions(msg: NodeMessage): Actions;
  /** The node's actions beside the device's. A profile may have an action of the same name, which goes first. */
  nodeActions?(): Actions;
  /** What chooses the device, for an action that names it in its payload. Otherwise that is the input itself. */
  routeOf?(action: unknown, msg: NodeMessage): NodeMessage;
  /** Throws for an input that the node must not carry out, whatever its action. */
  check?(msg: NodeMessage): void;
  /** The only actions that `cancel` ends; without it, all that watch their signal. */
  cancellable?: readonly unknown[];
  /** Hears how each input went, before its answer is sent. */
  settled?(msg: NodeMessage, error: FieldError | undefined): void;
  /** Stops all work, and makes what is pending fail with CLOSED. */
  close(): void | Promise<void>;
  /** Frees what the last inputs still needed, once they have ended. */
  dispose?(): void;
}

export type Send = (messages: (NodeMessage | NodeMessage[] | null)[]) => void;

function actionNamed(name: unknown, actions: Actions): Action | undefined {
  return typeof name === 'string' && Object.hasOwn(actions, name) ? actions[name] : undefined;
}

/** Carries out a device node's inputs, and ends each exactly once. */
export class InputHandler implements JobOwner {
  private readonly jobs = new Fifo<InputJob>();
  private readonly latestWrites: LatestWrites | undefined;
  private closing: Promise<void> | undefined;
  private onIdle: (() => void) | undefined;

  constructor(
    private readonly node: Node,
    readonly status: StatusDisplay,
    private readonly behaviour: Behaviour,
    private readonly rules: InputRules,
  ) {
    this.latestWrites = rules.latestWrite ? new LatestWrites() : undefined;
  }

  /** Never rejects, whatever the message holds: an unhandled rejection would end Node-RED. */
  async handle(msg: NodeMessage, send: Send, done: (error?: Error) => void): Promise<void> {
    if (isForOtherDevice(msg, this.node.id)) return done();
    const job = new InputJob(msg, done, this);
    const { behaviour } = this;
    let failure: FieldError | undefined;
    let route = msg;
    job.place = this.jobs.push(job);
    try {
      if (this.closing) throw closedError();
      behaviour.check?.(msg);
      const order = this.rules.orderIn(msg, behaviour);
      if (!order) return this.end(job, undefined);
      if (order.action === 'read' && behaviour.read) {
        const answer = (data: Data, on: NodeMessage): void => {
          if (!job.ended) send([this.outputsFor(on).dataMessages(data, on, behaviour.topicFor?.(on)), null, null]);
        };
        const all = behaviour.readAll?.(msg, answer);
        if (all) await all;
        else {
          const data = await behaviour.read(msg);
          behaviour.settled?.(msg, undefined);
          answer(data, msg);
        }
      } else {
        route = behaviour.routeOf?.(order.action, msg) ?? msg;
        const payload = await this.act(order, job, route);
        behaviour.settled?.(route, undefined);
        if (payload !== undefined) msg.payload = payload;
        if (!job.ended) send([null, this.outputsFor(route).stamp(msg, behaviour.topicFor?.(route)), null]);
      }
    } catch (thrown) {
      const error = (failure = toFieldError(thrown));
      this.safely(() => behaviour.settled?.(route, error));
    }
    this.end(job, failure);
  }

  sendPart(input: NodeMessage, properties: Record<string, unknown>): void {
    const outputs = this.outputsFor(input);
    const msg = outputs.clone(input);
    // The input may be the last batch of an earlier download, and a Join node acts on the mere property.
    delete msg.complete;
    this.node.send([null, outputs.stamp(Object.assign(msg, properties), this.behaviour.topicFor?.(input)), null]);
  }

  close(): Promise<void> {
    return (this.closing ??= this.shutDown());
  }

  private outputsFor(msg: NodeMessage): Outputs {
    return this.behaviour.outputsFor?.(msg) ?? this.behaviour.outputs;
  }

  private async act({ action: name, payload }: Order, job: InputJob, route: NodeMessage): Promise<unknown> {
    const actions = this.behaviour.actions(route);
    if (name === 'cancel') {
      const reason = new FieldError('CLOSED', 'The job was ended by a cancel action.');
      const jobs = this.jobs.toArray().filter(({ msg }) => this.behaviour.cancellable?.includes(msg.action) ?? true);
      return { cancelled: jobs.filter((other) => other.abort(reason)).length };
    }
    const nodeActions = (): Actions => this.behaviour.nodeActions?.() ?? {};
    const action = actionNamed(name, actions) ?? actionNamed(name, nodeActions());
    if (!action) {
      const known = [...new Set(['read', ...Object.keys({ ...actions, ...nodeActions() }), 'cancel'])];
      const hint = typeof name === 'string' ? suggestion(name, known) : '';
      throw badInput(`This device has no action ${show(name)}.${hint} Its actions are ${known.join(', ')}.`);
    }
    if (action.confirm) requireConfirmation(job.confirmed, `${show(name)} ${action.confirm}`);
    if (name !== 'write') return action.run(payload, job);
    if (wantsVerify(job) && !action.verifies) throw cannotVerify('This device has a write of its own');
    if (!this.latestWrites || !isRecord(payload)) return action.run(payload, job);
    const key = JSON.stringify([this.behaviour.deviceOf?.(route), Object.keys(payload).sort()]);
    const stopWatching = this.latestWrites.watch(job, key);
    return action.run(payload, job).finally(stopWatching);
  }

  private end(job: InputJob, error: FieldError | undefined): void {
    if (error) this.safely(() => markFailure(job.msg, error));
    // Node-RED reads and copies the message for Catch and Complete nodes, and throws at one that it can't.
    this.safely(() => job.end(error), error);
    if (job.place) this.jobs.remove(job.place);
    job.place = undefined;
    if (this.jobs.size === 0) this.onIdle?.();
  }

  private safely(step: () => void, unreported?: FieldError): void {
    try {
      step();
    } catch (thrown) {
      this.node.error(`${unreported?.message ?? ''} The message could not be passed on: ${messageOf(thrown)}`.trim());
    }
  }

  private async shutDown(): Promise<void> {
    const { behaviour } = this;
    behaviour.outputs.close();
    for (const job of this.jobs.toArray()) job.abort(closedError());
    let timer: NodeJS.Timeout | undefined;
    // A procedure may still be putting its device back in a safe state, and its error will say how that went.
    const idle = new Promise<void>((resolve) => {
      this.onIdle = resolve;
      if (this.jobs.size === 0) resolve();
      else timer = setTimeout(resolve, CLOSE_GRACE_MS + 1000);
    });
    try {
      await behaviour.close();
    } catch (error) {
      this.node.error(messageOf(error));
    }
    await idle;
    clearTimeout(timer);
    for (const job of this.jobs.toArray()) this.end(job, closedError());
    this.safely(() => behaviour.dispose?.());
  }
}
