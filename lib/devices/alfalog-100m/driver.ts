import { writtenValues } from '../../operations/writes';
import { FieldError, withNote } from '../../base/errors';
import type { Procedure } from '../../protocols/modbus/client/device';
import type { ModbusDriver } from '../../protocols/modbus/driver';
import type { Write } from '../../protocols/modbus/client/writer';
import { AreaWriter } from './area-writer';
import { AREAS, isWithin } from './areas';
import { checkLimits, recorderSettings } from './settings';
import { simulate } from './simulator';

export const modbus: ModbusDriver = {
  actions: (device) => ({
    repairSettings: {
      title: {
        en: 'Check and mend the settings’ checksums',
        ru: 'Проверить и восстановить контрольные суммы настроек',
      },
      run: (_payload, { confirmed }) =>
        device.procedure(async (procedure) => {
          const repaired: string[] = [];
          for (const area of AREAS)
            if (await new AreaWriter(procedure, area).repair(confirmed)) repaired.push(area.name);
          device.cache.invalidate();
          return { repaired };
        }),
    },
  }),

  settings: recorderSettings,

  async write(procedure, writes) {
    await checkLimits(procedure, writtenValues(writes));
    const parts = AREAS.map((area) => ({
      label: area.label,
      writes: writes.filter(({ place }) => isWithin(place, area)),
      send: (own: Write[]) => new AreaWriter(procedure, area).write(own),
    }));
    // These come last, as a new address or baud rate among them ends the talk.
    parts.push({
      label: 'values outside the checksummed areas',
      writes: writes.filter(({ place }) => !AREAS.some((area) => isWithin(place, area))),
      send: (own) => sendPlain(procedure, own),
    });
    const needed = parts.filter((part) => part.writes.length > 0);
    const labels = (from: number, to?: number): string =>
      needed
        .slice(from, to)
        .map(({ label }) => label)
        .join(', ') || 'nothing';
    for (const [index, part] of needed.entries()) {
      try {
        await part.send(part.writes);
      } catch (error) {
        if (needed.length === 1) throw error;
        throw withNote(error, `Written before that: ${labels(0, index)}. Not sent: ${labels(index + 1)}.`);
      } finally {
        procedure.device.cache.invalidate();
      }
    }
  },

  simulate,
};

async function sendPlain(procedure: Procedure, writes: Write[]): Promise<void> {
  await procedure.send(writes);
  const calibration = writtenValues(writes.filter(({ point }) => point.spec.role === 'calibration'));
  const names = Object.keys(calibration);
  if (names.length === 0) return;
  // Without the jumper the recorder may confirm the write and ignore it.
  const held = await procedure.read(names);
  const ignored = names.filter((name) => held[name] !== calibration[name]);
  if (ignored.length === 0) return;
  throw new FieldError(
    'REJECTED',
    `The recorder did not take ${ignored.join(', ')}. Fit the calibration jumper on its board.`,
  );
}
