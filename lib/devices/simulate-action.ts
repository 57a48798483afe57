import { badInput } from '../base/errors';
import type { Action } from '../operations/actions';
import { stagingAction } from '../operations/staging';
import type { ModbusDevice } from '../protocols/modbus/client/device';
import type { ModbusServer } from '../protocols/modbus/server/simulate';
import type { ModbusSimulator } from '../protocols/modbus/server/simulator';

/** The `simulate` action of a Modbus device. */
export function simulateAction(
  device: ModbusDevice,
  stage: (simulator: ModbusSimulator, options: Record<string, unknown>) => void,
): Action {
  return stagingAction((options) => {
    // A Modbus device's key only ever has a Modbus simulator.
    const server = device.channel.line.simulators?.find(device.state.key) as ModbusServer | undefined;
    if (!server) throw badInput('simulate works only on a simulated connection, and only for the node’s own unit id.');
    stage(server.device, options);
  });
}
