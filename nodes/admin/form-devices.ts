import { existsSync, readdirSync } from 'node:fs';
import { createRequire } from 'node:module';
import { extname, join } from 'node:path';
import type { FormDeviceType } from '../common/form-device';

const NODES = join(__dirname, '..');

/** A node can be read from its form if its folder has a form-device module. */
export function formDeviceOf(nodeType: unknown): FormDeviceType | undefined {
  const folder = readdirSync(NODES).find((name) => name === nodeType);
  const path = folder && join(NODES, folder, `form-device${extname(__filename)}`);
  if (!path || !existsSync(path)) return undefined;
  return (createRequire(__filename)(path) as { formDevice?: FormDeviceType }).formDevice;
}
