import { stationNode } from '../common/iec-station';
import { readClientOptions, topicOf } from './client-options';

export = stationNode('field-iec104-client', readClientOptions, topicOf);
