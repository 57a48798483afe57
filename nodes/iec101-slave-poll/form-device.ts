import { actionsOf, readValues } from '../../lib/protocols/iec60870/master/actions';
import type { FormDeviceType } from '../common/form-device';
import { openMaster, readMasterOptions } from './master-options';

const ignore = (): void => undefined;

/** It shares the link with a deployed node on the same address, which still gets every event. */
const open: FormDeviceType['open'] = (config, channel, profile) => {
  const onRequestOnly = { ...config, interval: 0, interrogationInterval: 0, clockSyncInterval: 0 };
  const observer = { data: ignore, event: ignore, online: ignore, offline: ignore };
  const opened = openMaster(
    channel,
    { ...readMasterOptions(onRequestOnly, channel.line, profile), passive: true },
    observer,
  );
  const { master } = opened;
  return {
    actions: actionsOf(master),
    read: async (names) => readValues(master, names),
    close() {
      void master.close();
      opened.dispose();
    },
  };
};

export const formDevice: FormDeviceType = { protocol: 'iec101', open };
