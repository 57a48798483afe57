import { stationNode } from '../common/iec-station';
import { readMasterOptions } from './master-options';

export = stationNode(
  'iec101-slave-poll',
  readMasterOptions,
  ({ profile, linkAddress }) => `${profile?.id ?? 'iec101'}/${linkAddress}`,
);
