// A Modbus server node with a small plant's layout, and clients that speak to it in hex.
import { hex } from '../../lib/base/bytes';
import { deploy, helper } from '../support/flow';
import { bytes, until } from '../support/scope';
import { freePort } from '../support/wire';
import { dial } from './raw-client';

export const PLANT = {
  points: {
    voltage: { table: 'holding', address: 0, type: 'float32' },
    temperature: { table: 'holding', address: 2, type: 'int16', scale: 0.1 },
    setpoint: { table: 'holding', address: 3, writable: true, max: 1000 },
    limit: { table: 'holding', address: 4, type: 'uint32', writable: true },
    pump: { table: 'holding', address: 6, bit: 0, writable: true },
    fan: { table: 'holding', address: 6, bit: 1, writable: true },
    energy: { table: 'input', address: 0, type: 'uint32' },
    relay$n: { table: 'coil', address: 0, writable: true, repeat: { count: 3 } },
    door: { table: 'discrete', address: 0 },
  },
};

export const VALUES = {
  ...{ voltage: 230.5, temperature: -12.3, setpoint: 7, limit: 70_000, pump: true, fan: false, energy: 100_000 },
  ...{ relay1: true, relay2: false, relay3: true, door: true },
};

export const layout = (modbus, id = 'layout') => ({
  id,
  type: 'device-profile',
  source: 'text',
  text: JSON.stringify({ format: 1, id: 'plant', modbus }),
});

export const serverNode = (more = {}) => ({
  id: 'server',
  type: 'field-modbus-server',
  listener: 'port',
  profile: 'layout',
  ...more,
});

/** Deploys nodes on the listener `port`, and waits until that is open. */
export async function deployServing(nodes, place = {}) {
  const port = await freePort();
  const flow = await deploy([{ id: 'port', type: 'field-listener', port, ...place }, ...nodes]);
  const listener = helper.getNode('port').provided;
  await until(() => listener.isOpen);
  return { ...flow, port, listener };
}

/** `writes` are what the server sends on output 1, and `told` on output 2. */
export async function serving(more = {}, { modbus = PLANT, values = VALUES, place = {}, others = [] } = {}) {
  const flow = await deployServing([layout(modbus), serverNode(more), ...others], place);
  const { node, data, replies, endings } = flow.server;
  const feed = async (msg) => {
    const count = endings.length;
    node.receive(msg);
    await until(() => endings.length > count);
  };
  await feed({ payload: values });
  return { ...flow, feed, writes: data, told: replies };
}

export function mbapFrame(pdu: string, unitId = 1, tag = 1) {
  const body = bytes(pdu);
  return Buffer.concat([Buffer.of(tag >> 8, tag, 0, 0, (body.length + 1) >> 8, body.length + 1, unitId), body]);
}

/** `ask` gives the answer's PDU in hex. */
export async function modbusClient(port: number, from?: string) {
  const client = await dial(port, from);
  let tag = 0;
  const send = (pdu: string, unitId = 1) => void client.socket.write(mbapFrame(pdu, unitId, ++tag));
  const next = async () => {
    const head = await client.take(7);
    return { tag: head.readUInt16BE(), unitId: head[6], pdu: hex(await client.take(head.readUInt16BE(4) - 1)) };
  };
  const ask = async (pdu: string, unitId = 1) => {
    send(pdu, unitId);
    return (await next()).pdu;
  };
  return { ...client, send, next, ask };
}

/** Hex as `ask` gives it. */
export const pdu = (text: string) => hex(bytes(text));
