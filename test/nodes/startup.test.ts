import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { ROOT } from '../support/node-red';

/** The files that a new process has loaded after the package's nodes, and this profile. */
function loadedFor(text) {
  const script = `
    const { plugins, nodes } = require('./package.json')['node-red'];
    for (const file of Object.values({ ...plugins, ...nodes })) require('./' + file);
    require('./dist/nodes/device-profile/load-profile').loadProfile({ source: 'text', text: process.argv[1] });
    console.log(Object.keys(require.cache).map((path) => require('node:path').relative('.', path)).join('\\n'));`;
  return execFileSync(process.execPath, ['-e', script, text], { cwd: ROOT, encoding: 'utf8' }).replaceAll('\\', '/');
}

describe('what loads with the nodes', () => {
  it('leaves out the editor’s routes and serialport, and the importer unless a profile is a register map', () => {
    const forProfile = loadedFor('format: 1\nid: tank\nmodbus: {points: {level: {table: input, address: 1}}}');
    assert.doesNotMatch(
      forProfile,
      /register-map\/import|workbook|csv-parse|admin\/.*-routes|editing\/|lay-out|@serialport/,
    );
    assert.match(loadedFor('Name,Address\nlevel,30002'), /register-map\/import/);
  });
});
