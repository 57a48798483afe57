import { stationFormDevice } from '../common/iec-station';
import { readMasterOptions } from './master-options';

export const formDevice = stationFormDevice(readMasterOptions);
