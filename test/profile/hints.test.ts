import assert from 'node:assert/strict';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { builtinProfile, MODELS } from '../../lib/devices/catalogue';
import { profileFolders, profilePath } from '../../nodes/device-profile/profile-path';
import { modbusProfile, modbusRig } from '../support/modbus';
import { tempDir } from '../support/programs';

describe('an address that looks like a Modicon number', () => {
  const warningsOf = (point, section = {}) => modbusProfile({ points: { x: point }, ...section }).warnings;

  it('loads with a warning that names the likely address', () => {
    for (const [point, message] of [
      [{ table: 'holding', address: 40108 }, /^40108 is probably holding 107.*Write address: 107/],
      [{ table: 'input', address: 30001 }, /probably input 0/],
      [{ table: 'discrete', address: 10197 }, /probably discrete 196/],
      [{ table: 'input', address: 1, writeAddress: 40120, writable: true }, /Write writeAddress: 119/],
    ]) {
      const [warning, ...others] = warningsOf(point);
      assert.deepEqual([warning.point, others], ['x', []]);
      assert.match(warning.message, message);
    }
  });

  it('has none where it is meant, or can be no Modicon number of its table', () => {
    assert.deepEqual(warningsOf({ table: 'holding', address: 40108 }, { wireAddresses: true }), []);
    assert.deepEqual(warningsOf({ table: 'holding', address: 40108, printedAs: 40108 }), []);
    for (const address of [107, 30775, 40000, 50001]) assert.deepEqual(warningsOf({ table: 'holding', address }), []);
    assert.deepEqual(
      MODELS.filter((model) => builtinProfile(model).warnings.length > 0),
      [],
    );
  });

  it('is named in exception 2, and a read-only point names its cure', async () => {
    const rig = modbusRig(modbusProfile({ framing: 'tcp', points: { x: { table: 'holding', address: 40108 } } }));
    rig.tamper = (request) => Buffer.from([...request.subarray(0, 4), 0, 3, 1, 0x83, 2]);
    await assert.rejects(rig.read(['x']), /exception 2: .*40108 is probably holding 107\.$/);
    await assert.rejects(rig.write({ x: 1 }), /x is read-only.*writable: true/);
  });
});

describe('a profile’s relative path', () => {
  it('starts at the open Project, and still finds a file in the user directory', () => {
    const userDir = tempDir();
    const project = join(userDir, 'projects', 'plant');
    mkdirSync(project, { recursive: true });
    for (const path of [join(project, 'both'), join(userDir, 'both'), join(userDir, 'old')]) writeFileSync(path, '');
    const pathOf = (name, projects) => {
      const settings = { userDir, editorTheme: { projects }, get: () => ({ activeProject: 'plant' }) };
      return profilePath(name, profileFolders({ settings }));
    };
    assert.equal(pathOf('both', { enabled: true }), join(project, 'both'));
    assert.equal(pathOf('old', { enabled: true }), join(userDir, 'old'));
    assert.equal(pathOf('both', { enabled: false }), join(userDir, 'both'));
    assert.equal(pathOf('new', { enabled: true, path: '/srv' }), '/srv/plant/new');
  });
});
