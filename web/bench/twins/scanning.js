/** @type {(lines: number) => Uint8Array} */
const source = (lines) => {
  let text = "";
  for (let i = 0; i < lines; i++)
    text += `let total = (width + ${(i * 7919) % 10007}${i % 3 === 0 ? ") * height;\n" : ") - margin / 2;\n"}`;
  return new TextEncoder().encode(text);
};

/** @type {(byte: number) => boolean} */
const isDigit = (byte) => byte >= 48 && byte <= 57;

/** @type {(byte: number) => boolean} */
const isLetter = (byte) => byte >= 97 && byte <= 122;

/** @type {(text: Uint8Array) => { weight: number, value: number }[]} */
const tokens = (text) => {
  const found = [];
  for (let at = 0; at < text.length; ) {
    const start = at;
    if (isDigit(text[at])) {
      let value = 0;
      while (at < text.length && isDigit(text[at])) value = value * 10 + text[at++] - 48;
      found.push({ weight: 1, value });
    } else if (isLetter(text[at])) {
      while (at < text.length && isLetter(text[at])) at++;
      found.push({ weight: 2, value: at - start });
    } else if (text[at++] > 32) found.push({ weight: 3, value: text[start] });
  }
  return found;
};

export function main() {
  let total = 0;
  for (let n = 0; n < 6000; n++)
    total += tokens(source(500 + (n % 7))).reduce((sum, { weight, value }) => sum + weight * value, 0);
  return total;
}
