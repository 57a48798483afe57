import { addStyle } from '../style';
import { ROW_HEIGHT, MAX_ROWS_IN_VIEW } from './grid';

const STYLE = `
.fieldline-table.fieldline-points { max-height: clamp(${7 * ROW_HEIGHT}px, 100vh - 610px, ${(MAX_ROWS_IN_VIEW + 1) * ROW_HEIGHT}px); overflow-anchor: none; scroll-padding-top: ${ROW_HEIGHT}px; }
.fieldline-table.fieldline-points > table { border-collapse: separate; border-spacing: 0; }
.fieldline-points tbody::before { content: ''; display: table-row; height: var(--above); }
.fieldline-points tbody::after { content: ''; display: table-row; height: var(--below); }
.fieldline-table.fieldline-points :is(th, td) { height: ${ROW_HEIGHT}px; padding: 0 1px; }
.fieldline-table.fieldline-points th { padding: 0 0 0 7px; }
.fieldline-table.fieldline-points [data-column=writable] { padding: 0; text-align: center; }
.fieldline-table.fieldline-points [data-column=fault] { text-overflow: clip; color: var(--red-ui-text-color-error); }
.fieldline-table.fieldline-points [data-column=value] { padding: 0 6px; text-align: right; font-variant-numeric: tabular-nums; }
.fieldline-table.fieldline-points tbody tr.fieldline-current { background: var(--red-ui-list-item-background-selected); }
.fieldline-points tr.fieldline-current > td:first-child { box-shadow: inset 2px 0 var(--red-ui-form-input-focus-color); }
.red-ui-editor .fieldline-points td > :is(input[type=text], select) { display: block; box-sizing: border-box; width: 100%; height: 25px; margin: 0; padding: 0 5px; font-size: 13px; line-height: 23px; text-overflow: ellipsis; border-color: transparent; background-color: transparent; }
.red-ui-editor .fieldline-points td > select { padding: 0 0 0 1px; cursor: pointer; }
.red-ui-editor .fieldline-points :is(tr:hover, .fieldline-current, .fieldline-draft) > td > :is(input[type=text], select):enabled:not(:focus) { border-color: var(--red-ui-form-input-border-color); }
.red-ui-editor .fieldline-points :is(.fieldline-current, .fieldline-draft) > td > :is(input[type=text], select):enabled { background-color: var(--red-ui-form-input-background); }
.red-ui-editor .fieldline-points td > :is(input[type=text], select):focus { border-color: var(--red-ui-form-input-focus-color); }
.red-ui-editor .fieldline-points td > :is(input[type=text], select):disabled { pointer-events: none; color: var(--red-ui-secondary-text-color); background-color: transparent; }
.red-ui-editor .fieldline-points td > select:disabled { appearance: none; padding-left: 5px; }
.fieldline-points .fieldline-draft:not(.fieldline-current) select { opacity: 0.5; }
.fieldline-points tr:not(.fieldline-draft) input::placeholder { color: transparent; }
.fieldline-points .fa-exclamation-triangle { color: var(--red-ui-text-color-warning); }
.fieldline-icon { padding: 3px 5px; border: none; background: none; cursor: pointer; color: var(--red-ui-secondary-text-color); }
.fieldline-icon:is(:hover, :focus-visible) { color: var(--red-ui-text-color-error); }
.red-ui-editor .fieldline-bar > #fieldline-table-search { flex: 1; }
.fieldline-panel { padding: 8px 10px; border: 1px solid var(--red-ui-secondary-border-color); border-radius: 4px; background: var(--red-ui-tertiary-background); font-size: 13px; }
.fieldline-panel > div { display: flex; flex-direction: column; gap: 6px; }
.fieldline-panel > div > div { display: grid; grid-template-columns: 140px minmax(0, 1fr); gap: 8px; align-items: center; }
.fieldline-panel > div > div > span { overflow-wrap: anywhere; line-height: 16px; }
.fieldline-options { display: grid; grid-template-columns: repeat(4, minmax(0, 1fr)); gap: 6px; }
.fieldline-options > button { padding: 3px 8px; text-align: left; font: inherit; cursor: pointer; color: var(--red-ui-form-text-color); background: var(--red-ui-form-input-background); border: 1px solid var(--red-ui-form-input-border-color); border-radius: 4px; }
.fieldline-options > button > * { display: block; overflow: hidden; white-space: nowrap; text-overflow: ellipsis; line-height: 17px; font-weight: normal; }
.fieldline-options > button > span { font-size: 11px; color: var(--red-ui-secondary-text-color); }
.fieldline-options > button:disabled { cursor: default; opacity: 0.6; }
.fieldline-options > button:enabled:hover { border-color: var(--red-ui-form-input-focus-color); }
.fieldline-options > button[aria-pressed=true] { border-color: var(--red-ui-form-input-focus-color); box-shadow: 0 0 0 1px var(--red-ui-form-input-focus-color); }
.fieldline-options > button[aria-pressed=true] > b { font-weight: bold; }
.fieldline-options > button[aria-pressed=true] > b::before { content: '\\f00c'; margin-right: 5px; font: 12px FontAwesome; color: var(--red-ui-text-color-success); }
.fieldline-fields { display: flex; gap: 10px; align-items: center; }
.fieldline-fields > button { flex: none; }
.red-ui-editor .fieldline-fields > label { display: flex; gap: 6px; align-items: center; margin: 0; font-size: 13px; white-space: nowrap; }
.red-ui-editor .fieldline-fields > label:first-child, .red-ui-editor .fieldline-fields > label:first-child > input { flex: 1; }
.red-ui-editor .fieldline-fields input[type=text] { width: 70px; height: 26px; margin: 0; font-size: 13px; }
`;

export function addTableStyle(): void {
  addStyle();
  if ($('#fieldline-table-style').length > 0) return;
  $('<style id="fieldline-table-style">').text(STYLE).appendTo(document.head);
}
