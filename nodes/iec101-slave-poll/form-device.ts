import { stationFormDevice } from '../common/iec-station';
import { readMasterOptions, topicOf } from './master-options';

export const formDevice = stationFormDevice(readMasterOptions, topicOf);
