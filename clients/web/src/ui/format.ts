import { SECONDS_PER_MINUTE } from "../time/numbers";

/** With no trailing zeros. */
export function short(value: number, digits = 3): string {
  return String(Number(value.toFixed(digits)));
}

/** 1:05.25 */
export function clockTime(seconds: number, digits: number): string {
  const size = Number(Math.abs(seconds).toFixed(digits));
  const rest = size % SECONDS_PER_MINUTE;
  const minutes = Math.floor(size / SECONDS_PER_MINUTE);
  const sign = seconds < 0 && size > 0 ? "−" : "";
  return `${sign}${minutes}:${rest < 10 ? "0" : ""}${rest.toFixed(digits)}`;
}

/** Takes a decimal comma too, and fractions such as 2/3. Gives nothing for anything else. */
export function parseNumber(text: string): number | undefined {
  const parts = text.replaceAll(",", ".").replace("−", "-").split("/");
  if (parts.length > 2 || parts.some((part) => part.trim() === "")) return undefined;
  const value = Number(parts[0]) / Number(parts[1] ?? 1);
  return Number.isFinite(value) ? value : undefined;
}
