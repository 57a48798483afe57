import { stationFormDevice } from '../common/iec-station';
import { readClientOptions } from './client-options';

export const formDevice = stationFormDevice(readClientOptions);
