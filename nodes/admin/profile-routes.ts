// Routes that describe profiles. None touches a line.
import type { NodeAPI } from 'node-red';
import { builtinText } from '../../lib/devices/catalogue';
import { catalogueIndex } from '../../lib/devices/catalogue-index';
import { isRecord, readRecord, readText } from '../../lib/base/input';
import { actionRows } from './action-rows';
import type { DeviceReport, Model, ProfileReport } from '../common/editor-api';
import { type Inspection, inspectProfile } from './form-profile';
import { addRoute } from './route';
import { modelOf, summaryOf } from './summary';

function listModels(): Model[] {
  return catalogueIndex().map(modelOf);
}

function reportOf(inspection: Inspection, nodeType?: unknown): ProfileReport {
  return { ...inspection, profile: inspection.profile && summaryOf(inspection.profile, nodeType) };
}

export function addProfileRoutes(RED: NodeAPI): void {
  addRoute(RED, 'get', 'models', 'flows.read', listModels);
  addRoute(RED, 'post', 'model-text', 'flows.read', ({ body }) => ({
    text: builtinText(readText('model', body.model)),
  }));
  addRoute(RED, 'post', 'profile', 'flows.read', ({ body }) => reportOf(inspectProfile(RED, body)));
  addRoute(RED, 'post', 'device', 'flows.read', async ({ body }): Promise<DeviceReport> => {
    const node = readRecord('node', body.node);
    const inspection: Inspection = isRecord(body.profile) ? inspectProfile(RED, body.profile) : { faults: [] };
    return { ...reportOf(inspection, node.type), actions: await actionRows(node, inspection.profile) };
  });
}
