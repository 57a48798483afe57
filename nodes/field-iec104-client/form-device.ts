import { stationFormDevice } from '../common/iec-station';
import { readClientOptions, topicOf } from './client-options';

export const formDevice = stationFormDevice(readClientOptions, topicOf);
