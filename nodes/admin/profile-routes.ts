// Routes that describe profiles. None touches a line.
import type { NodeAPI } from 'node-red';
import { builtinText } from '../../lib/devices/catalogue';
import { catalogueIndex } from '../../lib/devices/catalogue-index';
import { isRecord, optionalArguments, readRecord, readText } from '../../lib/base/input';
import { decodeFile, type FileEncoding } from '../../lib/loading/file-text';
import { importRegisterMap } from '../../lib/loading/register-map/import';
import { actionRows } from './action-rows';
import type { DeviceReport, MapReport, Model, ProfileReport, Properties } from '../common/editor-api';
import { type Inspection, inspectProfile } from './form-profile';
import { addRoute } from './route';
import { modelOf, summaryOf } from './summary';

function listModels(): Model[] {
  return catalogueIndex().map(modelOf);
}

function reportOf(inspection: Inspection, nodeType?: unknown): ProfileReport {
  return { ...inspection, profile: inspection.profile && summaryOf(inspection.profile, nodeType) };
}

function importMap({ text, base64, options }: Properties): MapReport {
  const input = typeof base64 === 'string' ? Buffer.from(base64, 'base64') : readText('text', text, '');
  const { yaml, assumptions, rows, faults, document } = importRegisterMap(input, optionalArguments(options));
  const points = new Map(Object.entries(document.modbus.points));
  const encoding = assumptions.find(({ option }) => option === 'encoding')?.value as FileEncoding | undefined;
  return {
    yaml,
    text: typeof input !== 'string' && faults.length > 0 ? decodeFile(input, encoding) : undefined,
    assumptions,
    faults,
    rows: rows.map(({ point: name, ...row }) => ({ ...row, name, point: points.get(name ?? '') })),
  };
}

export function addProfileRoutes(RED: NodeAPI): void {
  addRoute(RED, 'get', 'models', 'flows.read', listModels);
  addRoute(RED, 'post', 'model-text', 'flows.read', ({ body }) => ({
    text: builtinText(readText('model', body.model)),
  }));
  addRoute(RED, 'post', 'profile', 'flows.read', ({ body }) => reportOf(inspectProfile(RED, body)));
  addRoute(RED, 'post', 'register-map', 'flows.read', ({ body }) => importMap(body));
  addRoute(RED, 'post', 'device', 'flows.read', async ({ body }): Promise<DeviceReport> => {
    const node = readRecord('node', body.node);
    const inspection: Inspection = isRecord(body.profile) ? inspectProfile(RED, body.profile) : { faults: [] };
    return { ...reportOf(inspection, node.type), actions: await actionRows(node, inspection.profile) };
  });
}
