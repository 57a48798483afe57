// Colours are Node-RED's variables, so that the forms follow its themes.
const STYLE = `
.fieldline-line { display: inline-flex; width: 70%; gap: 10px; align-items: center; vertical-align: middle; }
.fieldline-line > .red-ui-button { flex: none; }
.red-ui-editor .form-row .fieldline-line > :is(input, select) { flex: 1; width: 0; min-width: 0; margin: 0; }
.red-ui-editor .form-row .fieldline-line > .fieldline-short { flex: none; width: 80px; }
.red-ui-editor .form-row .fieldline-line > input[type=checkbox] { flex: none; width: auto; }
.red-ui-editor .form-row .fieldline-line > label { width: auto; margin: 0; }
.fieldline-line > select[size] { max-height: 230px; }
.fieldline-line > select[size] option { white-space: normal; }
/* Node-RED's column of 100px is too narrow for Russian labels. */
.red-ui-editor form:has(.fieldline-line) > .form-row > label:first-child { width: 120px; }
.fieldline-block { contain: inline-size; width: calc(70% + 124px); margin-bottom: 12px; }
form:has(#fieldline-actions, #fieldline-layout) { min-width: 540px; }
form:has(#fieldline-text) { min-width: 860px; }
form:has(#fieldline-text):has(.fieldline-served) { min-width: 1020px; }
form:has(#fieldline-text) > .form-row > :is(input, select, .fieldline-line) { width: calc(100% - 125px) !important; }
form:has(#fieldline-text) .fieldline-block { width: auto; }
.fieldline-bar > .fieldline-views { display: flex; flex: 1; }
#fieldline-check { position: sticky; bottom: 0; z-index: 2; background: var(--red-ui-secondary-background); }
#fieldline-model-count:empty { display: none; }
.fieldline-live { display: flex; gap: 6px; align-items: center; }
.red-ui-editor .fieldline-live > label { margin: 0; }
.red-ui-editor .fieldline-live > select { width: 220px; margin: 0 6px 0 0; }
.red-ui-editor .fieldline-live > input[type=text] { width: 56px; margin: 0; }
.form-tips + .fieldline-block { margin-top: 12px; }
.fieldline-block:empty { margin: 0; }
.fieldline-bar { display: flex; gap: 6px; align-items: center; margin-bottom: 6px; }
.fieldline-bar > * { flex: none; }
.fieldline-bar > :is(.fieldline-wide, .red-ui-searchBox-container, progress) { flex: 1; min-width: 0; }
.fieldline-bar > .red-ui-searchBox-container { border: 1px solid var(--red-ui-form-input-border-color); border-radius: 4px; }
.red-ui-editor .fieldline-bar > input { width: 56px; margin: 0; }
.red-ui-editor .fieldline-bar > label { margin: 0; }
.fieldline-dim { color: var(--red-ui-secondary-text-color); font-size: 12px; }
.fieldline-mark { white-space: nowrap; }
.fieldline-mark > i { margin-right: 3px; color: var(--red-ui-text-color-warning); }
.fieldline-code { font-family: var(--red-ui-monospace-font); font-size: 12px; }
.fieldline-note { display: flex; gap: 6px; align-items: baseline; padding: 3px 0; font-size: 13px; overflow-wrap: anywhere; }
.fieldline-note > div > span { margin-right: 8px; }
.fieldline-note > i { flex: none; }
.fieldline-info > i { color: var(--red-ui-secondary-text-color); }
.fieldline-good > i, span.fieldline-good { color: var(--red-ui-text-color-success); }
.fieldline-warning > i { color: var(--red-ui-text-color-warning); }
.fieldline-error > i, span.fieldline-error { color: var(--red-ui-text-color-error); }
.fieldline-faults { max-height: 130px; overflow-y: auto; }
.fieldline-table { max-height: 212px; overflow-y: auto; margin-bottom: 6px; border: 1px solid var(--red-ui-form-input-border-color); border-radius: 4px; }
.fieldline-table table { width: 100%; table-layout: fixed; border-collapse: collapse; font-size: 13px; }
.fieldline-table :is(th, td) { box-sizing: border-box; padding: 2px 6px; text-align: left; white-space: nowrap; overflow: hidden; text-overflow: ellipsis; }
.fieldline-table th { position: sticky; top: 0; z-index: 1; font-size: 12px; font-weight: normal; color: var(--red-ui-secondary-text-color); background: var(--red-ui-tertiary-background); }
.fieldline-table td { border-top: 1px solid var(--red-ui-secondary-border-color); }
.fieldline-table td:has(input, button) { text-overflow: clip; }
.fieldline-table tbody tr:hover { background: var(--red-ui-list-item-background-hover); }
.red-ui-editor .fieldline-table input { width: auto; margin: 0; vertical-align: middle; }
#fieldline-map-preview > div { max-height: 300px; }
#fieldline-map-grid .fieldline-table { max-height: 250px; overflow-x: auto; }
#fieldline-map-grid thead th { height: 0; padding: 0; }
.red-ui-editor #fieldline-map-grid select { display: block; width: 100%; height: 26px; margin: 2px 0; padding: 0 2px; font-size: 12px; }
#fieldline-map-grid tr:has(select) { background: var(--red-ui-tertiary-background); }
#fieldline-map-grid td > button { width: 100%; padding: 0; }
.fieldline-wrap td { white-space: normal; overflow-wrap: anywhere; }
.fieldline-block > summary { cursor: pointer; margin-bottom: 6px; color: var(--red-ui-form-text-color); }
.fieldline-grid { display: grid; grid-template-columns: minmax(0, 1fr) 48%; gap: 6px 10px; align-items: center; }
.red-ui-editor .fieldline-grid label { margin: 0; }
.fieldline-grid > div { display: flex; gap: 6px; align-items: center; min-height: 34px; }
.red-ui-editor .fieldline-grid :is(input[type=text], select) { flex: 1; width: 0; margin: 0; }
.fieldline-heading { margin-bottom: 8px; padding-bottom: 3px; border-bottom: 1px solid var(--red-ui-secondary-border-color); color: var(--red-ui-form-text-color); }
.red-ui-editor .fieldline-block textarea { box-sizing: border-box; width: 100%; margin-bottom: 6px; white-space: pre; resize: vertical; font: 12px var(--red-ui-monospace-font); }
.fieldline-choices a span { display: block; overflow-wrap: anywhere; white-space: normal; }
`;

export function addStyle(): void {
  if ($('#fieldline-style').length === 0) $('<style id="fieldline-style">').text(STYLE).appendTo(document.head);
}
