// Times each compute benchmark's script against its twin in plain JavaScript, and checks what both print.
// Usage: node compare.js RPCC FOLDER_OF_BENCHMARKS [RUNS [NAME...]]

import assert from "node:assert/strict";
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";

const [rpcc, folder, runs = "3", ...chosen] = process.argv.slice(2);

/** Has a process say on standard error how many microseconds of processor time it took. */
const REPORT =
  "data:text/javascript,process.on('exit',()=>console.error(process.cpuUsage().user+process.cpuUsage().system))";

/**
 * The least processor time of a few runs of Node, in seconds.
 * @param {string[]} args
 * @param {string} expected
 */
function seconds(args, expected) {
  const times = Array.from({ length: Number(runs) }, () => {
    const { stdout, stderr } = spawnSync(process.execPath, ["--import", REPORT, ...args], {
      encoding: "utf8",
      input: "",
    });
    assert.equal(stdout, expected, stderr);
    return Number(stderr) / 1e6;
  });
  return Math.min(...times);
}

const ratios = [];
console.log("| program | script | twin | ratio |\n|---|---|---|---|");
for (const file of readdirSync(new URL("twins", import.meta.url))) {
  const name = file.replace(".js", "");
  if (chosen.length > 0 && !chosen.includes(name)) continue;
  const expected = readFileSync(join(folder, `${name}.out`), "utf8");
  const server = spawn(rpcc, ["run", "--web", join(folder, `${name}.rl`)], { stdio: ["ignore", "pipe", "inherit"] });
  try {
    const [address] = await once(createInterface(server.stdout), "line");
    const ours = seconds([fileURLToPath(new URL("../tests/terminal.js", import.meta.url)), address], expected);
    const twin = JSON.stringify(new URL(`twins/${file}`, import.meta.url));
    const theirs = seconds(["--eval", `import(${twin}).then(({ main }) => console.log(String(main())))`], expected);
    ratios.push(ours / theirs);
    console.log(`| ${name} | ${ours.toFixed(2)} s | ${theirs.toFixed(2)} s | ${(ours / theirs).toFixed(2)} |`);
  } finally {
    server.kill();
  }
}
const mean = ratios.reduce((product, ratio) => product * ratio) ** (1 / ratios.length);
console.log(`| geometric mean | | | ${mean.toFixed(2)} |`);
