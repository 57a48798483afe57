// Routes that describe profiles. None touches a line.
import { builtinText } from '../../lib/devices/catalogue';
import { catalogueIndex } from '../../lib/devices/catalogue-index';
import { isRecord, readRecord, readText } from '../../lib/base/input';
import { actionRows } from './action-rows';
import type { DeviceReport, Model, ProfileReport } from '../common/editor-api';
import { type Inspection, inspectProfile } from './form-profile';
import type { Call } from './route';
import { modelOf, summaryOf } from './summary';

function reportOf(inspection: Inspection, nodeType?: unknown): ProfileReport {
  return { ...inspection, profile: inspection.profile && summaryOf(inspection.profile, nodeType) };
}

export function models(): Model[] {
  return catalogueIndex().map(modelOf);
}

export function modelText({ body }: Call): { text: string } {
  return { text: builtinText(readText('model', body.model)) };
}

export function profile({ RED, body }: Call): ProfileReport {
  return reportOf(inspectProfile(RED, body));
}

export async function device({ RED, body }: Call): Promise<DeviceReport> {
  const node = readRecord('node', body.node);
  const inspection: Inspection = isRecord(body.profile) ? inspectProfile(RED, body.profile) : { faults: [] };
  return { ...reportOf(inspection, node.type), actions: await actionRows(node, inspection.profile) };
}
