// Real Node-RED in this process, with the built package installed.
import { mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import RED from 'node-red';
import { tempDir } from '../test/support/programs';

export async function startNodeRed(): Promise<void> {
  const userDir = tempDir();
  mkdirSync(join(userDir, 'node_modules'));
  symlinkSync(join(__dirname, '..'), join(userDir, 'node_modules', 'fieldline'));
  const logging = { console: { level: 'fatal' } };
  RED.init({
    userDir,
    flowFile: 'flows.json',
    httpAdminRoot: false,
    httpNodeRoot: false,
    credentialSecret: false,
    logging,
    telemetry: { enabled: false },
  });
  await RED.start();
}

export const deploys = { begun: 0, ended: 0 };

export async function deploy(flows, deploymentType = 'full'): Promise<void> {
  deploys.begun++;
  const started = new Promise((resolve) => RED.events.once('flows:started', resolve));
  await RED.runtime.flows.setFlows({ flows: { flows: structuredClone(flows) }, deploymentType });
  await started;
  deploys.ended++;
}
