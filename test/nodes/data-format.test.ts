import assert from 'node:assert/strict';
import { asObject, asPoints } from '../../nodes/common/data-format';

const readingOf = (names, value) => {
  const each = (item) => Object.fromEntries(names.map((name) => [name, item]));
  return { payload: each(value), quality: each('good'), units: each('V') };
};
const names = Array.from({ length: 2000 }, (_, index) => `p${index}`);

describe('a read that another device’s reading triggers', () => {
  const trigger = () => ({ ...readingOf(names, 1), timestamps: { p0: 5 }, points: names, site: { name: 'north' } });

  it('copies nothing of that reading into the message for each point', () => {
    const copied = new Set();
    const messages = asPoints(readingOf(names, 2), 'meter', trigger(), (msg) => {
      for (const key of Object.keys(msg)) copied.add(key);
      return structuredClone(msg);
    });
    assert.deepEqual([...copied], ['site']);
    const { timestamp, ...first } = messages[0];
    assert.equal(timestamp, messages.at(-1).timestamp);
    const own = { topic: 'meter/p0', point: 'p0', payload: 2, quality: 'good', unit: 'V' };
    assert.deepEqual(first, { ...own, points: names, site: { name: 'north' } });
    assert.notEqual(first.site, messages[1].site);
  });

  it('does not pass its time tags off as those of the new values', () => {
    assert.equal(asObject(readingOf(['p0'], 2), 'meter', trigger()).timestamps, undefined);
  });
});
