// The relay's clock counts seconds since 2000 in its own zone.
import type { Actions } from '../../operations/actions';
import { fromWords } from '../../base/bytes';
import { clockReply, givenTime } from '../../operations/clock';
import { badInput } from '../../base/errors';
import type { ModbusDevice } from '../../protocols/modbus/client/device';
import { CLOCK, CLOCK_EPOCH_MS, NOT_A_NUMBER } from './registers';
import { pause } from './relay';

const nearestSecond = (time: number): number => Math.round(time / 1000) * 1000;

export function clockActions(device: ModbusDevice): Actions {
  const { zone } = device.options;
  const registersFor = (time: number): Buffer => {
    const seconds = Math.floor((time + zone.offsetMs(time) - CLOCK_EPOCH_MS) / 1000);
    if (seconds < 0 || seconds >= 2 ** 32)
      throw badInput(`The relay’s clock can't hold ${new Date(time).toISOString()}.`);
    return fromWords([seconds & 0xffff, seconds >>> 16]);
  };
  return {
    readClock: {
      async run() {
        // In one request, or the low word could roll over between two.
        const registers = await device.client().read('holding', CLOCK, 3);
        const seconds = registers.readUInt16BE(2) * 0x10000 + registers.readUInt16BE(0);
        const milliseconds = registers.readUInt16BE(4);
        // The low word passes through 0xFFFF every 18 hours, so only in the high one does it mean "no value".
        const isValid = milliseconds <= 999 && registers.readUInt16BE(2) !== NOT_A_NUMBER;
        return clockReply(isValid ? zone.fromWallMs(CLOCK_EPOCH_MS + seconds * 1000 + milliseconds) : null, zone);
      },
    },
    syncClock: {
      async run(payload) {
        const given = givenTime(payload);
        return device.procedure(async ({ client }) => {
          if (given === undefined) {
            // The read waits out the queue. The relay takes no milliseconds, so the write waits for a whole second.
            if (!client.isBroadcast) await client.read('holding', CLOCK, 3);
            do await pause(1000 - (Date.now() % 1000));
            while (registersFor(nearestSecond(Date.now())).readUInt16BE() === NOT_A_NUMBER);
          }
          const time = nearestSecond(given ?? Date.now());
          await client.writeRegisters(CLOCK, registersFor(time));
          return { time };
        });
      },
    },
  };
}
