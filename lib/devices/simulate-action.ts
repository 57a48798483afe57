import { badInput } from '../base/errors';
import { optionalArguments } from '../base/input';
import type { Action } from '../operations/actions';
import type { ModbusDevice } from '../protocols/modbus/client/device';
import type { ModbusServer } from '../protocols/modbus/server/server';
import type { ModbusSimulator } from '../protocols/modbus/server/simulator';

/** The `simulate` action: it stages something in a Modbus device's simulator, and sends nothing on the line. */
export function simulateAction(
  device: ModbusDevice,
  stage: (simulator: ModbusSimulator, options: Record<string, unknown>) => void,
): Action {
  return {
    title: { en: 'Stage an event in the simulator', ru: 'Задать событие в симуляторе' },
    run: (payload) =>
      new Promise((resolve) => {
        // A Modbus device's key only ever has a Modbus simulator.
        const server = device.channel.line.simulators?.find(device.state.key) as ModbusServer | undefined;
        if (!server) {
          throw badInput('simulate works only on a simulated connection, and only for the node’s own unit id.');
        }
        stage(server.device, optionalArguments(payload));
        resolve(undefined);
      }),
  };
}
