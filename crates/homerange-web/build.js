// node build.js PROGRAM.wasm LICENCES.txt VERSION PAGE.html: puts the whole page into one file.

import { createHash } from "node:crypto";
import { readFileSync, writeFileSync } from "node:fs";
import { gzipSync } from "node:zlib";

import { buildSync } from "esbuild";

const [program, licences, version, destination] = process.argv.slice(2);

/** @type {(entry: string, define?: Record<string, string>) => string} */
const bundle = (entry, define) =>
  buildSync({
    entryPoints: [`page/${entry}`],
    bundle: true,
    minify: true,
    target: "es2022",
    loader: { ".png": "dataurl" },
    legalComments: "none",
    write: false,
    define,
  }).outputFiles[0].text;

/** @type {(path: string) => string} */
const read = (path) => readFileSync(path, "utf8");

/** @type {(id: string, content: Buffer | string) => string} */
const embed = (id, content) =>
  `<script id="${id}" type="application/gzip">${gzipSync(content, { level: 9 }).toString("base64")}</script>`;

/** @type {(text: string) => string} */
const hash = (text) => `'sha256-${createHash("sha256").update(text).digest("base64")}'`;

const script = bundle("main.ts", { WORKER_SCRIPT: JSON.stringify(bundle("worker.ts")) });
const style = bundle("style.css");
const tileServers = Object.values(JSON.parse(read("page/backgrounds.json"))).map(({ url }) => new URL(url).origin);

// Only our own script runs, and the only requests that it can make are for the backgrounds' images.
const policy = [
  "default-src 'none'",
  `script-src ${hash(script)} 'wasm-unsafe-eval'`,
  `style-src ${hash(style)}`,
  "worker-src blob:",
  `img-src data: ${tileServers.join(" ")}`,
  "form-action 'none'",
  "base-uri 'none'",
].join("; ");

const allLicences = [
  read("../../LICENSE-MIT"),
  read("../../LICENSE-APACHE"),
  read(licences),
  `For Leaflet:\n\n${read("node_modules/leaflet/LICENSE")}`,
  `For browser_wasi_shim:\n\n${read("node_modules/@bjorn3/browser_wasi_shim/LICENSE-MIT")}`,
  "wasi-libc is under MIT OR Apache-2.0. It has parts of musl (MIT, copyright Rich Felker and others), " +
    "cloudlibc (BSD-2-Clause, copyright Nuxi) and dlmalloc (CC0).",
];
const embedded = [
  embed("program", readFileSync(program)),
  embed("licences", allLicences.join(`\n\n${"=".repeat(80)}\n`)),
  ...["study.csv", "study-reference-data.csv"].map((name) => embed(name, read(`../../examples/movebank/${name}`))),
].join("\n");

const parts = { policy, style, script, embedded, version };
writeFileSync(destination, read("page/index.html").replace(/{{(\w+)}}/g, (_, name) => parts[name]));
