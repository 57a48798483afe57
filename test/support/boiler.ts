// A small Modbus model, and a node for it.
import { profileFromText } from '../../lib/loading/load';
import { simulateModbus } from '../../lib/protocols/modbus/server/server';
import { deploy } from './flow';
import { deviceOptions } from './modbus';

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
