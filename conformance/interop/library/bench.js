// For `cargo xtask bench javascript`: the library beside Ajv. Its argument names a list of formats as JSON.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { basename } from "node:path";

const require = createRequire(import.meta.url);
const script = `${process.argv[2]}.cjs`;
const [STARTS, ROUNDS, ROUND_MS] = [15, 15, 20];

/** Each gives a function from text to a verdict. A new process gets its source, so it may use only `require`. */
const contenders = {
  shipped({ library, name }) {
    const { check } = require(library).format(name);
    return (text) => check(text).valid;
  },
  compiled({ library, schema, schemaName }) {
    const { check } = require(library).compile(require("node:fs").readFileSync(schema), { name: schemaName });
    return (text) => check(text, "file.json").valid;
  },
  ajv({ schema, ajvClass, ajvFormats }) {
    const ajv = new (require(ajvClass))({ strict: false, logger: false, unicodeRegExp: false });
    if (ajvFormats) require(ajvFormats)(ajv);
    const validate = ajv.compile(JSON.parse(require("node:fs").readFileSync(schema, "utf8")));
    return (text) => validate(JSON.parse(text));
  },
  nothing: () => () => true,
};

function subjectOf(format) {
  const text = readFileSync(format.schema, "utf8");
  const drafts = { "draft-04": "ajv-draft-04", "2019-09": "ajv/dist/2019", "2020-12": "ajv/dist/2020" };
  const draft = Object.entries(drafts).find(([mark]) => JSON.parse(text).$schema?.includes(mark))?.[1] ?? "ajv";
  const peer = { ajvClass: require.resolve(draft), ajvFormats: /"format": *"/.test(text) && require.resolve("ajv-formats") };
  return { ...format, library: process.env.PLUGSPEC_LIBRARY, schemaName: basename(format.schema), ...peer };
}

const textsOf = ({ files }) => files.map((file) => readFileSync(file, "utf8"));
const median = (times) => times.toSorted((a, b) => a - b)[times.length >> 1];

/** The jobs take turns. Each gives its own time. */
function race(rounds, jobs) {
  const times = jobs.map(() => []);
  for (let round = 0; round < rounds; round++) jobs.forEach((job, at) => times[at].push(job(round)));
  return times.map(median);
}

/** The milliseconds from starting a process to its verdict on one file, a different one in each round. */
function start(contender, { files, ...subject }) {
  const source = String(contender).replace(/^\w+\(/, "function (");
  return (round) => {
    const text = `require("node:fs").readFileSync(${JSON.stringify(files[round % files.length])}, "utf8")`;
    const code = `if ((${source})(${JSON.stringify(subject)})(${text})) process.stdout.write(String(process.hrtime.bigint()))`;
    writeFileSync(script, code);
    const before = process.hrtime.bigint();
    // Some variables, such as that of extra certificates, slow the start of Node itself.
    const after = execFileSync(process.execPath, [script], { env: {}, encoding: "utf8" });
    return Number(BigInt(after) - before) / 1e6;
  };
}

/** The microseconds for one file, on average. */
function steady(contender, subject, texts = textsOf(subject)) {
  const accepts = contender(subject);
  const batch = Array.from({ length: Math.ceil(50 / texts.length) }, () => texts).flat();
  return () => {
    const before = performance.now();
    let count = 0;
    for (; performance.now() - before < ROUND_MS; count += batch.length) assert.ok(batch.every(accepts), subject.name);
    return ((performance.now() - before) * 1000) / count;
  };
}

function table(title, ours, subjects) {
  console.log(`\n| ${title} | Files | Node alone | First verdict | Ajv | Ratio | Less Node | Each verdict | Ajv | Ratio |\n|${"---|".repeat(10)}`);
  const rows = subjects.map((subject) => {
    const [first, peerFirst, node] = race(STARTS, [ours, contenders.ajv, contenders.nothing].map((one) => start(one, subject)));
    const jobs = [ours, contenders.ajv].map((one) => steady(one, subject));
    // The first race only warms both up.
    const [, [each, peerEach]] = [race(ROUNDS, jobs), race(ROUNDS, jobs)];
    const ratios = [peerFirst / first, (peerFirst - node) / (first - node), peerEach / each];
    const [starts, steadies] = [[node, first, peerFirst].map((time) => `${time.toFixed(0)} ms`), [each, peerEach].map((time) => `${time.toFixed(1)} µs`)];
    const shown = ratios.map((ratio) => `${ratio.toFixed(2)}×`);
    console.log(`| ${[subject.name, subject.files.length, ...starts, shown[0], shown[1], ...steadies, shown[2]].join(" | ")} |`);
    return ratios;
  });
  const mean = (column) => `**${Math.exp(rows.reduce((sum, row) => sum + Math.log(row[column]), 0) / rows.length).toFixed(2)}×**`;
  console.log(`| Geometric mean | | | | | ${mean(0)} | ${mean(1)} | | | ${mean(2)} |`);
}

/** A comment in a schema of settings changes no verdict, but leaves the schema to the interpreter. */
function secondRoute(subject) {
  const commented = (text) => text.replace(/("settings_schema": *\{)(\s*")/, '$1"$$comment":"",$2').replace(/("config_schema_json": *"\{)\\/g, '$1\\"$$comment\\":\\"\\",\\');
  const texts = textsOf(subject).filter((text) => commented(text) !== text);
  if (texts.length === 0) return;
  const jobs = [texts, texts.map(commented)].map((own) => steady(contenders.compiled, subject, own));
  const [, [simple, interpreted]] = [race(ROUNDS, jobs), race(ROUNDS, jobs)];
  console.log(`| ${subject.name} | ${texts.length} | ${simple.toFixed(1)} µs | ${interpreted.toFixed(1)} µs | ${(interpreted / simple).toFixed(1)}× |`);
}

const subjects = JSON.parse(readFileSync(process.argv[2], "utf8")).map(subjectOf);
table("Shipped", contenders.shipped, subjects.filter((one) => one.isShipped));
table("Schema read at run time", contenders.compiled, subjects);
console.log("\n| With a schema of settings | Files | Second route | Interpreter | Ratio |\n|---|---|---|---|---|");
subjects.filter((one) => one.isShipped).forEach(secondRoute);
