import type { Node, NodeAPI, NodeStatus } from 'node-red';
import { isEmpty, readBoolean, readChoice, readInteger, readUnitList } from '../../lib/base/input';
import { Channel } from '../../lib/line/channel';
import type { DeviceEvent } from '../../lib/operations/actions';
import { Bridge } from '../../lib/protocols/modbus/bridge/bridge';
import { FRAMINGS } from '../../lib/protocols/modbus/section';
import { modbusIn } from '../../lib/protocols/modbus/server/modbus-service';
import { type Config, lineOf, listenerOf } from '../common/config';
import { joinListener } from '../common/listener-status';
import { keepRunning, type Running } from '../common/running-node';

const UNIT_IDS = { min: 0, max: 255 };

function readUnits(value: unknown): number[] | undefined {
  if (isEmpty(value) || (typeof value === 'string' && value.trim().toLowerCase() === 'all')) return undefined;
  return readUnitList('units', value, UNIT_IDS)?.map(({ id }) => id) ?? [readInteger('units', value, UNIT_IDS)];
}

function start(RED: NodeAPI, node: Node, config: Config): Running {
  const [listener, line] = [listenerOf(RED, config), lineOf(RED, config)];
  const clientFraming = readChoice('clientFraming', config.clientFraming, FRAMINGS, listener.isSerial ? 'rtu' : 'tcp');
  const unitIds = readUnits(config.units);
  const sendEvent = (event: DeviceEvent): void =>
    node.send({ ...event, topic: node.name || 'modbus-bridge', timestamp: Date.now() });
  const options = {
    framing: readChoice('framing', config.framing, FRAMINGS, line.transport.capabilities.networked ? 'tcp' : 'rtu'),
    timeoutMs: readInteger('timeout', config.timeout, { min: 1, max: 600_000, fallback: 1000 }),
    readOnly: readBoolean('readOnly', config.readOnly, true),
    tell: sendEvent,
  };
  let clients: NodeStatus = {};
  const show = (status = clients): void => {
    clients = status;
    node.status(line.error ? { fill: 'red', shape: 'ring', text: 'status.offline.OFFLINE' } : status);
  };
  const membership = joinListener(listener, modbusIn(clientFraming), { show, sendEvent });
  const channel = new Channel(line);
  const stops = [line.listen({ opened: show, down: () => show() })];
  const close = async (): Promise<void> => {
    for (const stop of stops) stop();
    await Promise.all([membership.leave(), channel.close()]);
  };
  try {
    stops.push(membership.service.add({ handler: new Bridge(channel, options), unitIds, isDevice: false }));
  } catch (error) {
    void close();
    throw error;
  }
  return { close };
}

export = function register(RED: NodeAPI): void {
  RED.nodes.registerType('field-modbus-bridge', function (this: Node, config: Config) {
    RED.nodes.createNode(this, config);
    keepRunning(RED, this, config, () => start(RED, this, config));
  });
};
