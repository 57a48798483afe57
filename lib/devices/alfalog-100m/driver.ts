import { writtenValues } from '../../operations/writes';
import { FieldError, withNote } from '../../base/errors';
import type { Procedure } from '../../protocols/modbus/client/device';
import type { ModbusDriver } from '../../protocols/modbus/driver';
import type { Write } from '../../protocols/modbus/client/writer';
import { AreaWriter } from './area-writer';
import { type Area, AREAS, isWithin } from './areas';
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
    const parts = partsOf(writes);
    const labels = (from: number, to?: number): string => {
      const all = parts.slice(from, to).map(({ area }) => area?.label ?? 'values outside the checksummed areas');
      return [...new Set(all)].join(', ') || 'nothing';
    };
    for (const [index, { area, own }] of parts.entries()) {
      try {
        await (area ? new AreaWriter(procedure, area).write(own) : sendPlain(procedure, own));
      } catch (error) {
        if (parts.length === 1) throw error;
        throw withNote(error, `Written before that: ${labels(0, index)}. Not sent: ${labels(index + 1)}.`);
      } finally {
        procedure.device.cache.invalidate();
      }
    }
  },

  simulate,
};

interface Part {
  area: Area | undefined;
  own: Write[];
}

/** Runs of values for one area or for none, in the order given. A new address or baud rate ends the talk, so it is last. */
function partsOf(writes: Write[]): Part[] {
  const isLine = ({ point }: Write): boolean => point.spec.role === 'line';
  const parts: Part[] = [];
  for (const write of [...writes.filter((each) => !isLine(each)), ...writes.filter(isLine)]) {
    const area = AREAS.find((each) => isWithin(write.place, each));
    const last = parts.at(-1);
    if (last && last.area === area) last.own.push(write);
    else parts.push({ area, own: [write] });
  }
  return parts;
}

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
