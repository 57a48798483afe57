// A server's form hands a layout to the profile's form, where it becomes real only when the user saves that. Each node's
// script is a bundle of its own, so the text is left with the document.
const KEY = 'fieldline-proposed-layout';

export function proposeLayout(text: string): void {
  $(document).data(KEY, text);
}

/** Gives it once. */
export function takeProposedLayout(): string | undefined {
  const text = $(document).data(KEY) as string | undefined;
  $(document).removeData(KEY);
  return text;
}
