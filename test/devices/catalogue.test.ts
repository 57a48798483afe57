import assert from 'node:assert/strict';
import fs, { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename } from 'node:path';
import sinon from 'sinon';
import { builtinProfile, driverOf, MODELS } from '../../lib/devices/catalogue';
import { overlaps } from '../../lib/protocols/modbus/map';
import { PROTOCOLS } from '../../lib/loading/protocols';
import { TimeZone } from '../../lib/base/time-zone';
import { generatedFiles, variantsOf } from '../../scripts/generated-files';
import { modbusRig } from '../support/modbus';
import { cleanUp } from '../support/scope';

const UTC = new TimeZone('UTC');

const isBilingual = (title) => Boolean(title?.en && title.ru) && !/[а-яё]/i.test(title.en);

/** The bits of its registers that a point owns, as "table register bit". */
function bitsOf({ place, rawKind }) {
  const { table, address, length, coding, skip } = place;
  if (!coding) return [`${table} ${address}`];
  const [zeros, ones] = [Buffer.alloc(length * 2), Buffer.alloc(length * 2, 0xff)];
  if (rawKind.kind === 'integer' || rawKind.kind === 'boolean') {
    for (const registers of [zeros, ones]) coding.write(registers, skip, 0, UTC);
  } else {
    ones.fill(0, skip, skip + coding.size);
  }
  const owned = (bit) => ((zeros[bit >> 3] ^ ones[bit >> 3]) & (1 << (bit & 7))) === 0;
  return Array.from({ length: length * 16 }, (_, bit) => bit)
    .filter(owned)
    .map((bit) => `${table} ${address + (bit >> 4)} ${bit & 15}`);
}

const isSetting =
  ({ section }) =>
  ({ name, spec, rawKind, offLimits }) =>
    spec.writable && !spec.role && !offLimits && rawKind.kind !== 'time' && name !== section.writeLock?.point;

/** A value that the point takes and does not hold now. */
function anotherValue({ spec, rawKind, scaling }, current) {
  if (spec.enum) return Object.values(spec.enum).findLast((value) => value !== current) ?? current;
  if (spec.flags) return current.length > 0 ? [] : Object.values(spec.flags).slice(0, 1);
  if (rawKind.kind === 'boolean') return !current;
  if (rawKind.kind === 'text')
    return spec.type === 'ipv4' ? '10.0.0.7' : spec.type === 'hex' ? `01${current.slice(2)}` : 'AB';
  const [one, two] = [scaling.apply(1), scaling.apply(0)];
  return [spec.max, spec.min, one, two].find((value) => value !== undefined && value !== current) ?? current;
}

for (const model of MODELS) {
  describe(`the built-in profile ${model}`, () => {
    // Held here, as the catalogue drops a profile while the variants of the others are compiled.
    const profile = builtinProfile(model);

    it('is valid under each choice and at each end of its settings', () => {
      const [{ id, kind, document }] = variantsOf(model);
      assert.equal(id, model);
      assert.ok(kind);
      driverOf(profile);
      for (const [name, spec] of Object.entries(document.settings ?? {})) {
        const ends = [spec.min, spec.max].filter((end) => end !== undefined && end !== spec.default);
        for (const value of ends) builtinProfile(model, { [name]: value });
      }
    });

    it('has camelCase names, and titles in both languages', () => {
      const points = variantsOf(model).flatMap((each) =>
        PROTOCOLS.flatMap((protocol) => each[protocol]?.points.all ?? []),
      );
      const titled = [
        [model, profile],
        ...Object.entries(profile.document.settings ?? {}),
        ...Object.entries(profile.modbus?.section.actions ?? {}),
        ...points.filter(({ spec }) => !spec.hidden).map(({ name, spec }) => [name, spec]),
      ];
      assert.deepEqual(
        titled.filter(([, { title }]) => !isBilingual(title)).map(([name]) => name),
        [],
      );
      assert.deepEqual(
        points.map(({ name }) => name).filter((name) => !/^[a-z][a-zA-Z0-9]*$/.test(name)),
        [],
      );
    });

    it('gives a name the same unit in every protocol', () => {
      const units = new Map();
      for (const { name, spec } of PROTOCOLS.flatMap((protocol) => profile[protocol]?.points.all ?? [])) {
        if (spec.unitFrom) continue;
        if (units.has(name)) assert.equal(spec.unit, units.get(name), name);
        units.set(name, spec.unit);
      }
    });

    if (!profile.modbus) return;

    it('has no two values in the same bits', () => {
      const owners = new Map();
      // Lists of flags, hidden helpers, formulas and commands are other views of the same registers.
      const isView = ({ spec }) => spec.flags || spec.hidden || spec.formula || spec.role === 'command';
      for (const point of profile.modbus.points.all.filter((each) => each.place && !isView(each))) {
        for (const bit of bitsOf(point)) {
          assert.equal(owners.get(bit), undefined, `${point.name} overlaps at ${bit}`);
          owners.set(bit, point.name);
        }
      }
    });

    it('is read whole within its device’s limits, none of it refused', async () => {
      const rig = modbusRig(profile);
      const { points, section } = rig.device.map;
      const ranges = [];
      const { beforeRead } = rig.simulator;
      rig.simulator.beforeRead = (range) => [ranges.push(range), beforeRead?.(range)];
      const polled = await rig.read();
      assert.ok(Object.values(polled.quality).filter((quality) => quality === 'good').length > 0);
      const { quality } = await rig.read(points.all.filter((point) => !point.offLimits).map(({ name }) => name));
      assert.deepEqual(
        Object.keys(quality).filter((name) => ['refused', 'busy', 'unread'].includes(quality[name])),
        [],
      );
      assert.equal(ranges.length, rig.wire.sent.length, 'a request was refused');
      for (const range of ranges) {
        if (range.table === 'input' || range.table === 'holding') assert.ok(range.length <= (section.maxRead ?? 125));
        assert.ok(!points.all.some(({ spec, place }) => spec.volatile && overlaps(place, range)));
      }
    });

    it('backs its settings up, and restores them to a device where they differ', async () => {
      const rig = modbusRig(profile, { password: simulatorPassword(profile) });
      if (!rig.actions.backup) return assert.ok(!rig.device.map.points.all.some(isSetting(rig.device.map)));
      const backup = JSON.parse(JSON.stringify(await rig.act('backup')));
      const point = rig.device.map.points.all.findLast(isSetting(rig.device.map));
      if (point)
        await rig.write(
          { [point.name]: anotherValue(point, (await rig.read([point.name])).payload[point.name]) },
          true,
        );
      await rig.act('restore', backup);
      assert.deepEqual((await rig.act('backup')).settings, backup.settings);
    });

    it('reads back each setting that it writes', async () => {
      const rig = modbusRig(profile, { password: simulatorPassword(profile) });
      const { points } = rig.device.map;
      // Only a pyrometer takes the Alfalog's range codes and corrections up to their ends.
      if (model === 'alfalog-100m') await rig.write({ sensorType6: 'pyrometerRk15' });
      // One channel stands for its numbered copies.
      const settings = new Map(
        points.all.filter(isSetting(rig.device.map)).map((point) => [point.name.replace(/\d+/g, ''), point]),
      );
      for (const point of settings.values()) {
        const read = async () => (await rig.read([point.name])).payload[point.name];
        const before = await read();
        const value = anotherValue(point, before);
        await rig.write({ [point.name]: value }, true);
        assert.deepEqual(await read(), value, point.name);
        if (before !== null) await rig.write({ [point.name]: before }, true);
      }
    });
  });
}

function simulatorPassword(profile) {
  return driverOf(profile).modbus?.factoryPassword;
}

describe('the catalogue', () => {
  it('keeps a profile in use while many others come and go', () => {
    const [used, unused] = [builtinProfile('ae855'), builtinProfile('ae854')];
    for (let scale = 1; scale <= 130; scale++) {
      builtinProfile('ae842m', { scale });
      assert.equal(builtinProfile('ae855'), used);
    }
    assert.notEqual(builtinProfile('ae854'), unused);
  });

  it('is listed, once built, without reading a profile', () => {
    const reads = sinon.spy(fs, 'readFileSync');
    cleanUp(() => reads.restore());
    const { catalogueIndex } = createRequire(__filename)('../../dist/lib/devices/catalogue-index.js');
    assert.deepEqual(
      catalogueIndex().map(({ id }) => id),
      MODELS,
    );
    assert.deepEqual(
      reads.args
        .map(([path]) => String(path))
        .filter((path) => /(\.yaml|index\.json)$/.test(path))
        .map((path) => basename(path)),
      ['index.json'],
    );
  });
});

describe('generated files', () => {
  it('are up to date: run `npm run generate`', () => {
    for (const [path, text] of generatedFiles()) assert.equal(readFileSync(path, 'utf8'), text, path);
  });
});
