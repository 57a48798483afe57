// Small parts of forms. Text always goes in as text, since profiles and devices supply much of it.
import { RED } from './red';

export type Tone = 'info' | 'good' | 'warning' | 'error';

const ICONS: Record<Tone, string> = {
  info: 'info-circle',
  good: 'check',
  warning: 'exclamation-triangle',
  error: 'times-circle',
};

export function span(text: string, className = ''): JQuery {
  return $('<span>').addClass(className).text(text);
}

/** A short caution beside other text. */
export function mark(text: string): JQuery {
  return span(text, 'fieldline-dim fieldline-mark').prepend('<i class="fa fa-exclamation-triangle"></i>');
}

export function smallButton(text: string, onClick: () => void): JQuery {
  return $('<button type="button" class="red-ui-button red-ui-button-small">').text(text).on('click', onClick);
}

export function note(tone: Tone, text: string, ...more: JQuery[]): JQuery {
  return $(`<div class="fieldline-note fieldline-${tone}">`).append(
    $(`<i class="fa fa-fw fa-${ICONS[tone]}">`),
    $('<div>').append(span(text), ...more),
  );
}

export interface Choice {
  value: string;
  detail?: string;
}

/** The button opens a list of values for a field that also takes typed ones. */
export function offerChoices(field: JQuery, button: JQuery, load: () => Choice[] | Promise<Choice[]>): void {
  const open = async (): Promise<void> => {
    const options = (await load()).map(({ value, detail = '' }) => ({
      label: $('<div>').append(span(value), span(detail, 'fieldline-dim')),
      onselect: () => void field.val(value).trigger('change').trigger('focus'),
    }));
    if (options.length === 0) return;
    const settings = { options, class: 'fieldline-choices', width: field.parent().width(), maxHeight: 300 };
    RED.popover.menu(settings).show({ target: field });
  };
  button.on('click', () => void open());
}

/** Runs a job with its button disabled and spinning. */
export async function whileBusy(button: JQuery, job: () => Promise<void>): Promise<void> {
  const icon = button.prop('disabled', true).find('i').addClass('fa-spin');
  try {
    await job();
  } finally {
    button.prop('disabled', false);
    icon.removeClass('fa-spin');
  }
}

/** Asks before something is lost. `go` runs only if the user agrees. */
export function askFirst(question: string, yes: string, no: string, go: () => void): void {
  const answer = (isAgreed: boolean) => (): void => {
    (dialog as unknown as { close(): void }).close();
    if (isAgreed) go();
  };
  const buttons = [
    { text: no, click: answer(false) },
    { text: yes, class: 'primary', click: answer(true) },
  ];
  const dialog = RED.notify($('<p>').text(question), { type: 'warning', modal: true, fixed: true, buttons });
}

export function debounced(run: () => void): () => void {
  let timer: number | undefined;
  return () => {
    window.clearTimeout(timer);
    timer = window.setTimeout(run, 300);
  };
}
