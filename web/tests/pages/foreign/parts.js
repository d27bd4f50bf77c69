// What `glue.js` passes on, and what it loads on demand.

import { same } from "./glue.js";

export const { cbrt } = Math;

export const twice = (text) => `${same(text)} ${text}`;
