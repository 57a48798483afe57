import type { Action } from '../../lib/operations/actions';
import { describeAction, describePoints } from '../../lib/operations/describe';
import type { Point } from '../../lib/profile/point';
import type { PointSet } from '../../lib/profile/point-set';
import type { PolledProtocol } from './polled-protocol';

/** `describe` for the unit with this topic, or for a whole list, which `topicOf` then gives the topics of. */
export function describePolled<P extends Point>(
  { head, config, list }: PolledProtocol<unknown>,
  points: PointSet<P>,
  topic: string,
  topicOf?: (unitId: number) => string,
): Action {
  return describeAction(() => {
    const units = topicOf && list?.map(({ id, label }) => ({ unitId: id, name: label, topic: topicOf(id) }));
    return {
      head,
      points: describePoints(points, points.select(config.points)),
      node: { topic, output: config.output, units },
    };
  });
}
