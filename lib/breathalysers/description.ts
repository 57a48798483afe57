import type { PointDescription } from '../operations/describe';

export function pointOf(en: string, ru: string, more: Partial<PointDescription>): PointDescription {
  return { title: { en, ru }, type: 'number', readable: true, polled: false, writable: false, ...more };
}

/** The payload of output 1, which comes with each test and can't be read. */
const RESULT = { readable: false, polled: true };
export const RESULT_POINTS = {
  passed: pointOf('The test is passed', 'Тест пройден', { ...RESULT, type: 'boolean' }),
  outcome: pointOf('Outcome', 'Итог теста', { ...RESULT, type: 'enum', labels: ['pass', 'fail', 'incomplete'] }),
  value: pointOf('Alcohol', 'Содержание алкоголя', { ...RESULT, unitFromDevice: true }),
  unit: pointOf('Unit of the result', 'Единица результата', { ...RESULT, type: 'text' }),
};
