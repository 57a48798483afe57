import type { Action } from '../operations/actions';
import { badInput } from '../base/errors';
import { optionalArguments } from '../base/input';
import { SimulatedTransport } from '../line/streams/memory';
import type { ModbusDevice } from '../protocols/modbus/client/device';
import type { ModbusServer } from '../protocols/modbus/server/server';
import type { ModbusSimulator } from '../protocols/modbus/server/simulator';

/** The `simulate` action: it stages something in a Modbus device's simulator, and sends nothing on the line. */
export function simulateAction(
  device: ModbusDevice,
  stage: (simulator: ModbusSimulator, options: Record<string, unknown>) => void,
): Action {
  const refuse = (): never => {
    throw badInput('simulate works only on a simulated connection, and only for the node’s own unit id.');
  };
  return {
    title: { en: 'Stage an event in the simulator', ru: 'Задать событие в симуляторе' },
    run: (payload) =>
      new Promise((resolve) => {
        const { transport } = device.channel.line;
        if (!(transport instanceof SimulatedTransport)) return refuse();
        const { simulator, detach } = transport.attach<ModbusServer>(device.station.key, refuse);
        detach();
        stage(simulator.device, optionalArguments(payload));
        resolve(undefined);
      }),
  };
}
