import { stationNode } from '../common/iec-station';
import { readMasterOptions, topicOf } from './master-options';

export = stationNode('iec101-slave-poll', readMasterOptions, topicOf);
