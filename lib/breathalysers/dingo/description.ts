import type { Description } from '../../operations/describe';
import { pointOf, RESULT_POINTS } from '../description';
import { MAX_LIMIT } from './pages';

const LIMIT = { writable: true, unitFromDevice: true, min: 0, step: 0.01 };

export const DINGO: Omit<Description, 'node'> = {
  head: { id: 'dingo', title: { en: 'Dingo B-01 and B-02 breathalysers', ru: 'Алкотестеры Динго В-01 и В-02' } },
  points: {
    ...RESULT_POINTS,
    state: pointOf('State', 'Состояние', { type: 'text' }),
    testCount: pointOf('Number of tests', 'Число тестов', { step: 1 }),
    limit: pointOf('Limit', 'Порог', { ...LIMIT, max: MAX_LIMIT['g/L'] }),
    limit2: pointOf('Second limit, unused', 'Второй порог, не используется', { ...LIMIT, max: 9.99, readable: false }),
  },
};
