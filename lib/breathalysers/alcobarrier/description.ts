import type { Description, PointDescription } from '../../operations/describe';
import { pointOf, RESULT_POINTS } from '../description';
import { SETTINGS } from './settings';
import { STATES } from './status';

const SIGNAL = { type: 'boolean' } as const;
const OUTPUT = { ...SIGNAL, writable: true };

const numbered = (name: string, en: string, ru: string, more: Partial<PointDescription>): Description['points'] =>
  Object.fromEntries([1, 2, 3, 4].map((n) => [`${name}${n}`, pointOf(`${en} ${n}`, `${ru} ${n}`, more)]));

const settings = [...SETTINGS].map(([name, [, { shape }]]): [string, PointDescription] => [
  name,
  { ...shape, readable: false, polled: false, writable: true, confirm: true },
]);

export const ALCOBARRIER: Omit<Description, 'node'> = {
  head: { id: 'alcobarrier', title: { en: 'Alcobarrier breathalyser', ru: 'Алкотестер Алкобарьер' } },
  points: {
    ...RESULT_POINTS,
    state: pointOf('State', 'Состояние', { type: 'enum', labels: STATES }),
    ...numbered('input', 'Input', 'Вход', SIGNAL),
    ...numbered('output', 'Output', 'Выход', OUTPUT),
    redLed: pointOf('Red light', 'Красный индикатор', OUTPUT),
    greenLed: pointOf('Green light', 'Зелёный индикатор', OUTPUT),
    analyserTamper: pointOf('Analyser tamper', 'Тампер анализатора', SIGNAL),
    coverTamper: pointOf('Cover tamper', 'Тампер крышки', SIGNAL),
    externalTamper: pointOf('External tamper', 'Внешний тампер', SIGNAL),
    ...Object.fromEntries(settings),
  },
};
