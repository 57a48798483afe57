import type { Node, NodeAPI, NodeDef } from 'node-red';
import type { ByPoint } from '../../lib/base/by-point';
import { badInput, messageOf } from '../../lib/base/errors';
import { isEmpty, MAX_DURATION_MS, readBoolean, readChoice, readInteger, readNames } from '../../lib/base/input';
import type { Line } from '../../lib/line/line';
import type { Listener } from '../../lib/line/listener/listener';
import type { Profile } from '../../lib/loading/compile';
import { readTimeZone, type TimeZone } from '../../lib/base/time-zone';
import { type Deadband, readDeadbands } from './deadband';

/** A node's properties as the flow has them: any may be missing, empty or text. */
export type Config = NodeDef & Record<string, unknown>;

/** A config node holds what it made, or why it could not. */
export interface Provider<T> extends Node {
  provided?: T;
  problem?: string;
}

export function provide<T>(node: Provider<T>, make: () => T): T | undefined {
  try {
    node.provided = make();
  } catch (error) {
    node.problem = messageOf(error);
    node.error(node.problem);
  }
  return node.provided;
}

/** What the config node with this id provides. */
export function provided<T>(RED: NodeAPI, id: unknown, type: string): T {
  const node = typeof id === 'string' ? (RED.nodes.getNode(id) as Provider<T> | null) : null;
  if (node?.type !== type) throw badInput(`The node has no ${type}. Open it and choose one.`);
  if (node.provided === undefined) throw badInput(`Its ${type} is faulty: ${node.problem}`);
  return node.provided;
}

export function lineOf(RED: NodeAPI, config: Config): Line {
  return provided(RED, config.connection, 'field-connection');
}

export function listenerOf(RED: NodeAPI, config: Config): Listener {
  return provided(RED, config.listener, 'field-listener');
}

export function profileOf(RED: NodeAPI, config: Config): Profile | undefined {
  return isEmpty(config.profile) ? undefined : provided<Profile>(RED, config.profile, 'device-profile');
}

export interface PollingConfig {
  intervalMs: number;
  timeoutMs: number;
  retries: number;
  points: string[] | undefined;
  output: 'object' | 'points';
  onChange: boolean;
  deadbands: ByPoint<Deadband>;
  heartbeatMs: number;
  align: boolean;
  zone: TimeZone;
}

/** The properties that all polling nodes have. `defaults` are the profile's. */
export function readPollingConfig(
  config: Record<string, unknown>,
  defaults: { timeout?: number; retries?: number; timeZone?: string },
): PollingConfig {
  return {
    intervalMs: readInteger('interval', config.interval, { min: 0, max: MAX_DURATION_MS, fallback: 1000 }),
    timeoutMs: readInteger('timeout', config.timeout, { min: 1, max: 600_000, fallback: defaults.timeout ?? 1000 }),
    retries: readInteger('retries', config.retries, { min: 0, max: 10, fallback: defaults.retries ?? 1 }),
    points: readNames('points', config.points),
    output: readChoice('output', config.output, ['object', 'points'], 'object'),
    onChange: readBoolean('onChange', config.onChange, false),
    deadbands: readDeadbands(config.deadband),
    heartbeatMs: readInteger('heartbeat', config.heartbeat, { min: 0, max: MAX_DURATION_MS, fallback: 0 }),
    align: readBoolean('align', config.align, false),
    zone: readTimeZone(config.timeZone, defaults.timeZone),
  };
}
