// Reading and writing numbers. `percent` and `outOf100` match their namesakes in Python.

/**
 * A curve's height at `value`, from its joint and evidence at 0 and at 1. Null where there is a gap.
 * A curve of another form comes as points {x, y}, with one for each position of its slider.
 */
export function curveAt(ends, value) {
  if (ends.x) return ends.y[ends.x.findIndex((x) => x >= value - 1e-12)];
  const [joint0, joint1, evidence0, evidence1] = ends;
  const evidence = (1 - value) * evidence0 + value * evidence1;
  return evidence > 0 ? ((1 - value) * joint0 + value * joint1) / evidence : null;
}

export function percent(chance, places = 1) {
  const step = 10 ** -places;
  if (chance > 0 && 100 * chance < step / 2) return `<${step.toFixed(places)}%`;
  if (chance < 1 && 100 * chance > 100 - step / 2) return `>${(100 - step).toFixed(places)}%`;
  return `${(100 * chance).toFixed(places)}%`;
}

export function outOf100(share) {
  const count = 100 * share;
  if (Math.abs(count - Math.round(count)) < 1e-9) return String(Math.round(count));
  if (count < 1) return "fewer than 1";
  return count > 99 ? "more than 99" : `about ${Math.round(count)}`;
}

/** At most `places` decimals, with ≈ in front if that drops any. */
export function brief(value, places) {
  const rounded = Number(value.toFixed(places));
  return Math.abs(rounded - value) < 1e-11 && (rounded !== 0 || value === 0) ? `${rounded}` : `≈${rounded}`;
}

/** Every digit of a number that someone might have typed, and the first few of any other. */
export function asTyped(value) {
  const typed = Number(value.toPrecision(10));
  return Math.abs(typed - value) <= 1e-14 * value ? `${typed}` : `≈${Number(value.toPrecision(4))}`;
}

/** A number from 0 to `top` that nobody typed, in hundredths of that, unless it would pass for a certainty. */
export function atAGlance(value, top) {
  const [full, near] = [asTyped(value), Number(value.toFixed(top === 1 ? 2 : 0))];
  return full.startsWith("≈") && near > 0 && near < top ? `≈${near}` : full;
}

/** A percentage as a chance, without the error that would make 33.3% end in …296. */
export function fromPercent(percentage) {
  const chance = Number((percentage / 100).toPrecision(12));
  return Math.abs(chance - percentage / 100) <= 1e-15 * chance ? chance : percentage / 100;
}

/** A number from 0 to `top` as people type it: 0.25, 0,25, 25% or 1/4. Null if it is anything else. */
export function parseUpTo(text, top) {
  const typed = text.trim().replaceAll(",", ".").replace(/^≈/, "");
  const match = /^((?:\d+\.?\d*|\.\d+)(?:e-?\d+)?)\s*(%|\/\s*\d+)?$/i.exec(typed);
  if (!match) return null;
  const [, digits, suffix] = match;
  const whole = suffix === "%" ? 100 : Number(suffix?.slice(1));
  const value = suffix ? Number(((top * Number(digits)) / whole).toPrecision(15)) : Number(digits);
  return value >= 0 && value <= top ? value : null;
}

/** @typedef {{value?: number, problem?: string, readings?: number[]}} Reading */

/**
 * What every field makes of a typed number: {value} from 0 to `top`, or else a {problem}. A `top` of 100 asks
 * for a percentage, where 0.7 may mean 70% or 0.7%. The problem then comes with those two `readings`.
 * @returns {Reading}
 */
export function readEntry(text, top) {
  const value = parseUpTo(text, top);
  if (value === null) {
    const count = top === 1 ? parseUpTo(text, 100) : null;
    const hint = count === null ? "" : ` For ${count} in 100, type ${count}%.`;
    return { problem: `“${text}” is not a number from 0 to ${top}. Nothing was changed.${hint}` };
  }
  if (top !== 100 || value === 0 || value > 1 || /[%/]/.test(text)) return { value };
  const likely = Number((100 * value).toPrecision(12));
  const problem = `Does “${text.trim()}” mean ${likely}% or ${value}%? Nothing was changed yet.`;
  return { problem, readings: [likely, value] };
}
