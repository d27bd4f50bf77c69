// The primitives of module `Time`, and its values in `show` and JSON.

import { jsonLeaf, jsonString, ofKind } from "./json.js";
import { JsonError } from "./json_syntax.js";
import { toInt } from "./numbers.js";
import { construct, option } from "./values.js";

/** @import { Int } from "./numbers.js" */
/** @import { Hooks } from "./types.js" */
/** @import { Value } from "./values.js" */

const DAY = 86_400_000;

/** A `Date` spans fewer years than a `Time`, but the calendar repeats after 400 years, which last this long. */
const CALENDAR_CYCLE = 146_097n * 86_400_000n;

const ISO_TIME =
  /^(\d{4}|[+-]\d{6,9})-(\d\d-\d\d)[T ](\d\d:\d\d):(\d\d)(?:\.(\d+))?(?:Z|([+-])([01]\d|2[0-3]):([0-5]\d))$/i;

/** @type {(millis: Int) => string} */
export const timeToIso = (millis) => {
  const near = new Date(Number(BigInt(millis) % CALENDAR_CYCLE));
  const year = near.getUTCFullYear() + 400 * Number(BigInt(millis) / CALENDAR_CYCLE);
  const sign = year < 0 ? "-" : year > 9999 ? "+" : "";
  return sign + String(Math.abs(year)).padStart(sign ? 6 : 4, "0") + near.toISOString().slice(4);
};

/** @type {(text: string) => Int | undefined} */
const parseIso = (text) => {
  const found = ISO_TIME.exec(text);
  if (!found) return undefined;
  const [, year, date, clock, second, fraction = "", sign = "+", hours = "0", minutes = "0"] = found;
  const [cycles, isLeap] = [Math.floor(Number(year) / 400) - 5, second === "60"];
  const local = `${Number(year) - 400 * cycles}-${date}T${clock}:${isLeap ? 59 : second}.000Z`;
  // A `Date` takes the 30th of February for a day in March, which then reads back as another text.
  if (new Date(local).toJSON() !== local) return undefined;
  const near = Date.parse(local) - Number(`${sign}60000`) * (Number(hours) * 60 + Number(minutes));
  if (isLeap && (near + 1000) % DAY !== 0) return undefined;
  const millis = BigInt(near + Number(fraction.padEnd(3, "0").slice(0, 3))) + BigInt(cycles) * CALENDAR_CYCLE;
  return BigInt.asIntN(64, millis) === millis ? toInt(millis) : undefined;
};

/** @type {(text: string) => Value} */
export const timeFromIso = (text) => option(parseIso(text));

/** By zone, since one takes long to make. @type {Map<string, Intl.DateTimeFormat>} */
const zoneFormats = new Map();

/** @type {(zone: string) => Intl.DateTimeFormat | undefined} */
const zoneFormat = (zone) => {
  // Some browsers also take an offset for a zone, which the other tier does not.
  if (!/^[A-Za-z][ -~]*$/.test(zone)) return undefined;
  const timeZone = zone.toLowerCase();
  try {
    const format = zoneFormats.get(timeZone) ?? new Intl.DateTimeFormat("en", { timeZone, timeZoneName: "longOffset" });
    zoneFormats.set(timeZone, format);
    return format;
  } catch {
    return undefined;
  }
};

/** @type {(zone: string, millis: Int) => Value} */
export const timeZoneOffset = (zone, millis) => {
  const text = zoneFormat(zone)?.format(Number(millis));
  if (text === undefined) return option(undefined);
  const [, sign, hours = 0, minutes = 0, seconds = 0] = /GMT(.)(\d+):(\d+)(?::(\d+))?/.exec(text) ?? [];
  const size = Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds);
  return option(sign === "+" ? size : 0 - size);
};

/** @type {Hooks["show"]} */
export const showTime = (time, type) => ["Time.fromMillis ", [...type.parts(time)[0], "argument"]];

/** @type {Hooks["toJson"]} */
export const toJsonTime = (time) => [jsonString(timeToIso(time.a))];

/** @type {Hooks["fromJson"]} */
export const fromJsonTime = (node) => {
  const millis = parseIso(ofKind(node, "a string").text);
  if (millis === undefined) throw new JsonError("the string is not a time such as 2026-01-31T09:05:00Z");
  return jsonLeaf(construct(0, [millis]));
};
