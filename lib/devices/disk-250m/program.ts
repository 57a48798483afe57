// The control program as one object.
import { writtenValues } from '../../operations/writes';
import { isDeepStrictEqual } from 'node:util';
import type { Actions } from '../../operations/actions';
import { badInput, FieldError, withNote } from '../../base/errors';
import { isRecord, readArguments, readInteger, readNumber, readRecord, show } from '../../base/input';
import type { ModbusDevice, Procedure } from '../../protocols/modbus/client/device';
import type { Value } from '../../profile/format';

type Values = Record<string, Value>;
type Step = Record<'hours' | 'minutes' | 'setpoint', Value | undefined>;

const MAX_STEPS = 30;
const END_MARK = 0xff;
const FLOAT32 = { min: -3.4e38, max: 3.4e38 };
const NUMBERS = Array.from({ length: MAX_STEPS }, (_, index) => index + 1);
const POINTS = NUMBERS.flatMap((n) => [`programHours${n}`, `programMinutes${n}`, `programSetpoint${n}`]);

export function programActions(device: ModbusDevice): Actions {
  return {
    readProgram: {
      title: { en: 'Read the control program', ru: 'Прочитать программу регулирования' },
      run: async () => ({ steps: await device.procedure(readSteps) }),
    },
    writeProgram: {
      title: { en: 'Write the control program', ru: 'Записать программу регулирования' },
      async run(payload) {
        const writes = device.writer.prepare(
          valuesOf(isRecord(payload) ? readArguments(payload, ['steps']).steps : payload),
          false,
        );
        const steps = stepsOf(writtenValues(writes));
        await device.procedure(async (procedure) => {
          let failure: unknown;
          // The steps and the end mark fit one request, so the recorder never holds half of a program.
          await procedure.send(writes).catch((error: unknown) => (failure = error));
          if (!procedure.client.session.sent) throw failure;
          procedure.recover();
          const held = await readSteps(procedure).catch((error: unknown) => {
            throw withNote(failure ?? error, 'The program could not be read back. Check it with readProgram.');
          });
          if (isDeepStrictEqual(held, steps)) return;
          throw withNote(
            failure ?? new FieldError('REJECTED', `${device.state.label} confirmed the write.`),
            'Reading back shows that the recorder has not taken the new program.',
          );
        });
        return { steps };
      },
    },
  };
}

async function readSteps(procedure: Procedure): Promise<Step[]> {
  return stepsOf(await procedure.read(POINTS));
}

function stepsOf(values: Values): Step[] {
  const steps = NUMBERS.map((n) => ({
    hours: values[`programHours${n}`],
    minutes: values[`programMinutes${n}`],
    setpoint: values[`programSetpoint${n}`],
  }));
  // The manual does not say which byte of the register holds the mark: either counts, and both are written.
  const end = steps.findIndex(({ hours, minutes }) => hours === END_MARK || minutes === END_MARK);
  return end < 0 ? steps : steps.slice(0, end);
}

function valuesOf(steps: unknown): Values {
  if (!Array.isArray(steps) || steps.length > MAX_STEPS) {
    throw badInput(`A program is {steps: [{hours, minutes, setpoint}, …]}, with at most ${MAX_STEPS} steps.`);
  }
  const values: Values = {};
  for (const [index, step] of steps.entries()) {
    const n = index + 1;
    const { hours, minutes, setpoint, ...rest } = readRecord(`Step ${n}`, step);
    const [unknown] = Object.keys(rest);
    if (unknown !== undefined) throw badInput(`Step ${n} has no ${show(unknown)}. Use hours, minutes and setpoint.`);
    values[`programHours${n}`] = readInteger(`Step ${n}: hours`, hours, { min: 0, max: END_MARK - 1, fallback: 0 });
    values[`programMinutes${n}`] = readInteger(`Step ${n}: minutes`, minutes, { min: 0, max: 59, fallback: 0 });
    values[`programSetpoint${n}`] = readNumber(`Step ${n}: setpoint`, setpoint, FLOAT32);
  }
  const end = steps.length + 1;
  if (end > MAX_STEPS) return { ...values, programEnd: 0xffff };
  return { ...values, [`programHours${end}`]: END_MARK, [`programMinutes${end}`]: END_MARK };
}
