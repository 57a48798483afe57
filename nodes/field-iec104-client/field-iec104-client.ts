import { stationNode } from '../common/iec-station';
import { readClientOptions } from './client-options';

export = stationNode(
  'field-iec104-client',
  readClientOptions,
  ({ profile, commonAddress }) => `${profile?.id ?? 'iec104'}/${commonAddress}`,
);
