import type { Fault, Properties } from '../../common/editor-api';
import { modbusColumns } from '../../common/editor/point-table/modbus-columns';
import { modbusPanel } from '../../common/editor/point-table/modbus-panel';
import { PointTable, type TableLayout } from '../../common/editor/point-table/point-table';
import type { Row } from '../../common/editor/point-table/rows';
import type { Translator } from '../../common/editor/words';
import { layoutTable, servedSection } from './layout-table';
import { LiveValues } from './live-values';
import { ProfileText } from './profile-text';

export type View = 'table' | 'text';

const SECTION = { section: 'modbus', protocol: 'Modbus', otherSections: ['iec101', 'electropribor'] };

/** The `text` property in its two views: a table of points, and the text itself. */
export class OwnProfile {
  private readonly text: ProfileText;
  private readonly table: PointTable;
  /** A server's layout has none. */
  private readonly live: LiveValues | undefined;
  private readonly starter: string;
  private view: View | undefined;

  constructor(node: Translator, profile: () => Properties, onChange: () => void) {
    this.text = new ProfileText(onChange);
    const showInText = (row: Row): void => this.goToLine(this.table.lineOf(row) ?? 1);
    const served = servedSection(node as Translator & Properties);
    let layout: TableLayout;
    if (served) {
      layout = layoutTable(node, served, showInText);
      $('.fieldline-live').remove();
      $('#fieldline-table').addClass('fieldline-served');
    } else {
      const live = (this.live = new LiveValues(node, () => this.table, profile));
      const value = { id: 'value', heading: node._('common.columns.value'), width: 130, cell: live.cell.bind(live) };
      const panel = modbusPanel(node, { ordersOf: (row) => live.ordersOf(row), showInText });
      layout = { ...SECTION, columns: [...modbusColumns(node), value], panel };
    }
    this.starter = `format: 1\nid: ${served ? 'my-layout' : 'my-device'}\n${layout.section}:\n  points: {}\n`;
    this.table = new PointTable(node, $('#fieldline-table'), layout, {
      onEdit: (text) => {
        this.text.set(text);
        this.live?.forget();
        onChange();
      },
      onLook: () => this.live?.readSoon(),
    });
    for (const view of ['table', 'text'] as const) $(`#fieldline-view-${view}`).on('click', () => this.show(view));
  }

  /** Whether replacing the text would lose nothing. */
  get isBlank(): boolean {
    return ['', this.starter.trim()].includes(this.text.value.trim());
  }

  begin(): void {
    if (this.text.value === '') this.text.set(this.starter);
  }

  replace(text: string): void {
    this.text.set(text);
    this.view = undefined;
  }

  /** Without a view: the one that was last shown, else the table if it has anything to show. */
  show(wanted = this.view): void {
    if (wanted !== 'text') this.table.show(this.text.value.trim() === '' ? this.starter : this.text.value);
    const view = (this.view = wanted ?? (this.table.isOfUse ? 'table' : 'text'));
    for (const each of ['table', 'text']) {
      $(`#fieldline-view-${each}`)
        .toggleClass('selected', each === view)
        .attr('aria-pressed', String(each === view));
      $(`[data-view=${each}]`).toggle(each === view);
    }
    if (view === 'table') return this.live?.start();
    this.live?.stop();
    this.text.show();
  }

  hide(): void {
    this.live?.stop();
  }

  /** A setting has changed. */
  readAnew(): void {
    this.live?.forget();
  }

  showFaults(faults: Fault[], warnings: Fault[]): void {
    this.table.showFaults(faults, warnings);
    this.live?.showFailures(faults.length === 0);
  }

  goTo({ point, line }: Fault): void {
    if (this.view === 'table' && this.table.goTo(point)) return;
    this.goToLine(line ?? 1);
  }

  finish(): void {
    if (this.view === 'table') this.table.finish();
  }

  resize(): void {
    this.text.resize();
  }

  private goToLine(line: number): void {
    this.show('text');
    this.text.goTo(line);
  }
}
