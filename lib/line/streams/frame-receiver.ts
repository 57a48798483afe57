import { append, NO_BYTES } from '../../base/bytes';

export interface FoundFrame<Frame> {
  frame: Frame;
  /** Where it ends in the bytes that were searched. */
  end: number;
}

/**
 * Gives the function that takes a stream's chunks, cut anywhere, and hands on each whole frame in them.
 * Of bytes that make no frame, the last `maxFrameBytes` are kept.
 */
export function frameReceiver<Frame>(
  find: (received: Buffer) => FoundFrame<Frame> | undefined,
  maxFrameBytes: number,
  handle: (frame: Frame) => void,
): (chunk: Buffer) => void {
  let pending = NO_BYTES;
  return (chunk) => {
    pending = append(pending, chunk);
    for (let found = find(pending); found; found = find(pending)) {
      pending = pending.subarray(found.end);
      handle(found.frame);
    }
    pending = pending.subarray(-maxFrameBytes);
  };
}
