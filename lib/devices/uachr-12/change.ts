// Changing setting groups: stop, write, commit, check, start, and the way back when a step fails.
import { badInput, type FieldError, toFieldError, withNote } from '../../base/errors';
import type { Procedure } from '../../protocols/modbus/client/device';
import type { Write } from '../../protocols/modbus/client/writer';
import { BUFFER, limitsOf, offsetOf, putIn, RESERVED, settingsOf, valueIn } from './registers';
import { Relay, type RelayState } from './relay';
import { bringIntoService, serviceNote } from './service';

export interface Change {
  /** `active` is the group that is active once the change is made. */
  groups: ReadonlyMap<number | 'active', Write[]>;
  activeGroup?: number;
}

interface Edit {
  group: number;
  /** Absent for a group that fails the relay's own check. */
  before: Buffer | undefined;
  after: Buffer;
  holds: keyof typeof HOLDINGS;
}

const HOLDINGS = {
  old: 'keeps its old settings',
  new: 'holds the new settings',
  unknown: 'may hold the old settings or the new: check it with readGroup',
  other: 'holds neither the old settings nor the new: write all of it again',
};

/** A relay that is found stopped is left stopped; any other is started again, whatever fails. */
export async function changeGroups(procedure: Procedure, change: Change): Promise<void> {
  const relay = new Relay(procedure);
  const found = await relay.state().catch((error: unknown) => {
    throw withNote(error, 'Nothing was changed.');
  });
  await new GroupChange(relay, found, change).run();
}

class GroupChange {
  private readonly edits: Edit[] = [];
  private readonly target: number;
  private stopTried = false;
  private selected = false;

  constructor(
    private readonly relay: Relay,
    private readonly found: RelayState,
    private readonly change: Change,
  ) {
    this.target = change.activeGroup ?? found.activeGroup;
  }

  async run(): Promise<void> {
    const { relay } = this;
    let failure = await this.apply().then(() => undefined, toFieldError);
    let inService: boolean | undefined = this.found.inService;
    relay.procedure.recover();
    if (this.stopTried) {
      const outcome = await bringIntoService(relay);
      inService = outcome.inService;
      failure ??= outcome.failure;
    }
    const activeGroup = inService === undefined ? undefined : await this.review(failure);
    if (!failure) return;
    const groups = this.edits.map(({ group, holds }) => `Group ${group} ${HOLDINGS[holds]}.`);
    const notes = [serviceNote(inService), ...groups, this.activeNote(activeGroup)];
    throw withNote(failure, notes.join(' '));
  }

  /** All that can be done in service comes first, so that the stop is short and a wrong password never leads to one. */
  private async apply(): Promise<void> {
    const { relay, found, target, edits } = this;
    await this.checkVoltages();
    for (const [group, writes] of this.change.groups) {
      const edit = await this.plan(group === 'active' ? target : group, writes);
      if (!edit.before?.equals(edit.after)) edits.push(edit);
    }
    const editsTarget = edits.some(({ group }) => group === target);
    // The manual does not say that storing the active group puts it to work, so it is selected afresh.
    const selects = this.change.activeGroup !== undefined || editsTarget;
    if (edits.length === 0 && !selects) return;
    // Nor does it say that the relay refuses to work to a group that fails its check.
    if (selects && !editsTarget && !(await relay.load(target))) throw this.invalidGroup(target);
    if (found.inService) {
      this.stopTried = true;
      await relay.setInService(false);
    }
    for (const edit of edits) {
      edit.holds = 'unknown';
      await relay.store(edit.group, edit.after);
      if ((await this.check(edit)) === 'new') continue;
      throw relay.error('REJECTED', `did not keep what was written to group ${edit.group}. Its memory may be failing.`);
    }
    if (selects) await relay.select(target);
    this.selected = true;
  }

  private async checkVoltages(): Promise<void> {
    const voltages = [...this.change.groups.values()].flat().filter(({ point }) => point.spec.unit === 'V');
    if (voltages.length === 0) return;
    const { nominalVoltage } = await this.relay.procedure.read(['nominalVoltage']);
    if (typeof nominalVoltage !== 'number') return;
    for (const { point, raw } of voltages) {
      const { min, max } = limitsOf(point, nominalVoltage);
      if (Number(raw) >= min && Number(raw) <= max) continue;
      throw badInput(`${point.name} goes from ${min} up to ${max} on this ${nominalVoltage} V relay, not ${raw}.`);
    }
  }

  private async plan(group: number, writes: Write[]): Promise<Edit> {
    const before = await this.relay.load(group);
    if (!before && writes.length < settingsOf(this.relay.procedure.device.map).length) throw this.invalidGroup(group);
    const after = before ? Buffer.from(before) : blankGroup();
    for (const { place, raw } of writes) putIn(after, place, raw);
    return { group, before, after, holds: 'old' };
  }

  private invalidGroup(group: number): FieldError {
    return this.relay.error('REJECTED', `holds no valid settings in group ${group}. Write all of them at once.`);
  }

  private async check(edit: Edit): Promise<Edit['holds']> {
    const held = await this.relay.load(edit.group);
    const settings = settingsOf(this.relay.procedure.device.map);
    const same = (other: Buffer | undefined): boolean =>
      held && other ? settings.every((point) => valueIn(held, point) === valueIn(other, point)) : held === other;
    return (edit.holds = same(edit.after) ? 'new' : same(edit.before) ? 'old' : 'other');
  }

  /**
   * Finds out what a failure has left, and puts the active group in the buffer, where the points are read.
   * Gives that group, unless the relay can't be asked.
   */
  private async review(failure: FieldError | undefined): Promise<number | undefined> {
    let activeGroup: number | undefined;
    try {
      activeGroup = failure ? (await this.relay.state()).activeGroup : this.target;
      for (const edit of this.edits) if (edit.holds === 'unknown') await this.check(edit);
      await this.relay.load(activeGroup);
    } catch {
      // The notes say what stays unknown, and the points' quality shows a buffer that holds another group.
    }
    return activeGroup;
  }

  private activeNote(activeGroup: number | undefined): string {
    const { found, target, edits, selected } = this;
    const active = activeGroup ?? (selected || target === found.activeGroup ? target : undefined);
    if (active === undefined) return `The active group is ${found.activeGroup} or ${target}.`;
    const isPending = !selected && edits.some(({ group, holds }) => group === active && holds !== 'old');
    return `Group ${active} is active${isPending ? ', and may work to its old settings until selectGroup is sent' : ''}.`;
  }
}

/** Zeros, as the spare switches and the fixed threshold want, with "no value" in the reserved registers. */
function blankGroup(): Buffer {
  return Buffer.alloc(BUFFER.length * 2).fill(0xff, offsetOf(RESERVED), offsetOf(RESERVED) + RESERVED.length * 2);
}
