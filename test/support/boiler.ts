// A small Modbus model, and a node for it.
import { hex } from '../../lib/base/bytes';
import { profileFromText } from '../../lib/loading/load';
import { simulateModbus } from '../../lib/protocols/modbus/server/simulate';
import { deploy } from './flow';
import { deviceOptions } from './modbus';
import { serve } from './wire';

export const BOILER = `
format: 1
id: boiler
modbus:
  points:
    temperature: {table: input, address: 0, type: int16, scale: 0.1, unit: °C, simulate: 21.5}
    setpoint: {table: holding, address: 10, type: int16, scale: 0.1, writable: true, min: 5, max: 90, simulate: 60}
    gain: {table: holding, address: 11, type: float32, writable: true, poll: false, simulate: 1}
    limit: {table: holding, address: 13, writable: true, poll: once, simulate: 95}
    reset: {table: holding, address: 20, writable: true, writeOnly: true}
    pump: {table: coil, address: 0, writable: true, simulate: false}
`;

export const simulatedBoilers = (unitIds = [1], framing = 'tcp') =>
  simulateModbus(deviceOptions(profileFromText(BOILER), { framing }), unitIds);

export const onPort = (port, more = {}) => ({ transport: 'tcp', host: '127.0.0.1', port, ...more });

export async function deployBoiler(properties = {}, connection: object = { transport: 'simulated' }) {
  const flow = await deploy([
    { id: 'line', type: 'field-connection', ...connection },
    { id: 'profile', type: 'device-profile', source: 'text', text: BOILER },
    { id: 'device', type: 'modbus-device', connection: 'line', profile: 'profile', interval: 0, ...properties },
  ]);
  return { ...flow.device, unload: flow.unload };
}

/** Boilers on loopback. `asked` has each request's unit and PDU in hex. While `held` is set, requests wait for `release`. */
export async function servedBoilers(unitIds = [1]) {
  const factory = simulatedBoilers(unitIds);
  const waiting = [];
  const far = {
    port: 0,
    asked: [] as string[],
    held: false,
    device: factory(() => undefined).device,
    writes: () => far.asked.filter((request) => /^.. (05|06|0F|10)/.test(request)),
    release() {
      far.held = false;
      for (const go of waiting.splice(0)) go();
    },
  };
  const server = await serve((send) => {
    const simulator = factory(send);
    return {
      receive(chunk) {
        far.asked.push(hex(chunk.subarray(6)));
        if (far.held) waiting.push(() => simulator.receive(chunk));
        else simulator.receive(chunk);
      },
    };
  });
  far.port = server.port;
  return far;
}
