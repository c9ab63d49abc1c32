/** Text as a YAML scalar that is safe inside braces. */
export const yamlText = (text: string) =>
  /^[A-Za-z_][\w-]*$/.test(text) && !/^(true|false|null)$/i.test(text) ? text : JSON.stringify(text);

/** Every digit, and an exponent with the point and the sign without which YAML 1.1, and so astropy, reads it as text. */
export function yamlNumber(value: number): string {
  const size = Math.abs(value);
  if (value === 0 || (size >= 1e-3 && size < 1e6)) return String(value);
  return value.toExponential().replace(/^(-?\d)e/, '$1.0e');
}
