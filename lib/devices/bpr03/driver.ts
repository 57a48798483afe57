import type { ModbusDevice } from '../../protocols/modbus/client/device';
import type { ModbusDriver } from '../../protocols/modbus/driver';
import { pduOf } from '../../protocols/modbus/frames/pdu';
import { simulate } from './simulator';

const ADDRESS_REGISTER = 0x408;

/** Asked at unit 0, the meter answers from its real address. */
async function findAddress(device: ModbusDevice): Promise<{ unitId: number }> {
  const { pdu } = await device.client().transact(pduOf(3, [ADDRESS_REGISTER, 1]), { anyUnit: true, repeatable: true });
  // A Modbus TCP gateway puts the request's unit in the answer, so the register is the surer source.
  return { unitId: pdu.readUInt16BE(2) };
}

export const modbus: ModbusDriver = {
  actions: (device) => ({
    findAddress: {
      title: {
        en: 'Find the address of the only meter on the line',
        ru: 'Узнать адрес единственного прибора на линии',
      },
      run: () => findAddress(device),
    },
  }),
  simulate,
};
