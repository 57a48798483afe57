/**
 * A number as it is typed from a manual: `0,1`, `× 0.1`, `/10` or `1/10`. What is no number comes back as the text, as
 * does `1,000`, which may be one or a thousand. The profile's check then names it.
 */
export function typedNumber(typed: string): number | string {
  const text = typed.replace(/\s/g, '').replace('−', '-');
  const plain = (part: string): number =>
    /^[-+]?(\d+[.,]?\d*|[.,]\d+)(e[-+]?\d+)?$/i.test(part) && !/^[-+]?[1-9]\d{0,2},\d{3}$/.test(part)
      ? Number(part.replace(',', '.'))
      : NaN;
  const [dividend = '', divisor = '1', ...more] = text.replace(/^[×xх*]/i, '').split(/[/÷]/);
  const number = plain(dividend || (/^[/÷]/.test(text) ? '1' : '')) / plain(divisor);
  return Number.isFinite(number) && more.length === 0 ? number : typed.trim();
}
