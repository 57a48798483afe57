// A profile's form reads live values from the device whose form it was opened from. Each node's script is a bundle of
// its own, and Node-RED takes the lower form out of the page, so that form leaves its values with the document.
import type { DeviceRequest } from '../editor-api';

const KEY = 'fieldline-device-at-hand';

export function leaveDeviceAtHand(request: DeviceRequest | undefined): void {
  $(document).data(KEY, request ?? null);
}

export function deviceAtHand(): DeviceRequest | undefined {
  return ($(document).data(KEY) as DeviceRequest | null) ?? undefined;
}
