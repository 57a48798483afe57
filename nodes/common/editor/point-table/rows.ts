// The table's rows, over the profile's text. They know no protocol's fields, and nothing of the page.
import type { Scalar } from '../../../../lib/loading/editing/map-edits';
import type { PointsText } from '../../../../lib/loading/editing/points-text';
import type { Fields, WrittenPoint } from '../../../../lib/loading/editing/written-points';
import { pointName } from '../../../../lib/loading/register-map/names';

const NAME = /^[A-Za-z](?:\w|\$n)*$/;

/** A point, or the empty last row. That one joins the text once it has an address, so that it is no fault meanwhile. */
export class Row {
  private draft: Record<string, Scalar> = {};
  private draftName = '';
  /** Only a name that the table made up just now follows the address. Flows may use any other. */
  private isNameMadeUp = false;

  constructor(
    private readonly rows: Rows,
    public point?: WrittenPoint,
  ) {}

  get name(): string {
    return this.point?.name ?? this.draftName;
  }

  /** With those that it inherits. */
  get fields(): Fields {
    return this.point ? { ...this.point.inherited, ...this.point.own } : this.draft;
  }

  get sectionFields(): Fields {
    return this.rows.text.sectionFields;
  }

  get previous(): Row | undefined {
    return this.rows.all[this.rows.all.indexOf(this) - 1];
  }

  get isBlank(): boolean {
    return !this.point && this.draftName === '' && Object.keys(this.draft).length === 0;
  }

  canSet(...fields: string[]): boolean {
    const fixed = this.point?.fixed;
    return fixed !== 'all' && !fields.some((field) => fixed?.has(field));
  }

  /** `usual` is what holds where the field is left out. It is written only to overrule an inherited value. */
  set(field: string, value: Scalar | undefined, usual?: Scalar): void {
    const { point } = this;
    const written = value === (point?.inherited[field] ?? usual) ? undefined : value;
    if (point) this.rows.text.set(point, field, written);
    else if (written === undefined) delete this.draft[field];
    else this.draft[field] = written;
  }

  /** Words that can't be a name, such as "Active power", become the title, and give the name. */
  rename(typed: string): void {
    if (typed === '' && this.point) return;
    const isName = typed === '' || NAME.test(typed);
    if (!isName && this.fields.title === undefined) this.set('title', typed);
    this.isNameMadeUp = false;
    this.takeName(isName ? typed : pointName(typed) || this.name);
  }

  suggestName(name: string): void {
    if (this.name !== '' && !this.isNameMadeUp) return;
    this.isNameMadeUp = true;
    this.takeName(name);
  }

  /** Puts the last row into the text, with the fields that say where it is first. */
  join(): void {
    if (this.point) return;
    this.takeName(this.name || 'point');
    const { table, address, ...others } = this.draft;
    const place = Object.entries({ table, address }).filter(([, value]) => value !== undefined);
    this.point = this.rows.text.add(this.name, { ...(Object.fromEntries(place) as typeof others), ...others });
    this.rows.all.push(new Row(this.rows));
  }

  private takeName(wanted: string): void {
    const taken = new Set(this.rows.all.flatMap((row) => (row === this || !row.point ? [] : row.name)));
    let name = wanted;
    for (let copy = 2; taken.has(name); copy++) name = `${wanted}${/\d$/.test(wanted) ? '_' : ''}${copy}`;
    if (!this.point) this.draftName = name;
    else if (name !== this.name) this.rows.text.rename(this.point, name);
  }
}

export class Rows {
  readonly all: Row[];

  constructor(readonly text: PointsText) {
    this.all = [...text.points.map((point) => new Row(this, point)), new Row(this)];
  }

  remove(row: Row): void {
    if (row.point) this.text.remove(row.point);
    this.all.splice(this.all.indexOf(row), 1, ...(row.point ? [] : [new Row(this)]));
  }
}
