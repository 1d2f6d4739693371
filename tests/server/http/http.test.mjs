// The real daemon's HTTP port, without a browser.

import assert from "node:assert/strict";
import { once } from "node:events";
import { mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { request } from "node:http";
import { connect } from "node:net";
import { join } from "node:path";
import { buffer, text } from "node:stream/consumers";
import { test } from "node:test";
import { WebSocket } from "ws";
import { Daemon, eventually, hits } from "../../support/daemon.mjs";

const MiB = 2 ** 20;
const needsPage = { skip: process.env.TACTUS_WEB === "0" && "built without the web page" };

async function call(daemon, path, { body, ...options } = {}) {
  const method = body === undefined ? "GET" : "POST";
  const sent = request(new URL(path, daemon.url), { method, agent: false, ...options });
  const [response] = await once(sent.end(body), "response");
  const bytes = await buffer(response);
  return { status: response.statusCode, headers: response.headers, bytes, text: String(bytes) };
}

const post = (daemon, commands, headers) =>
  call(daemon, "api/request", { body: JSON.stringify({ commands }), headers });
const upload = (daemon, name, body, headers) =>
  call(daemon, `api/media?${new URLSearchParams({ name })}`, { body, headers });
const ADD = [{ map_add: { beat: 8, bpm: 90 } }];

function refused(response, status, words) {
  assert.match(JSON.parse(response.text).refusal.text, words);
  assert.equal(response.status, status);
}

/** Sends bytes as they are, and gives all that comes back. */
function raw(daemon, bytes) {
  const socket = connect(daemon.httpPort, "127.0.0.1");
  socket.write(bytes);
  return text(socket);
}

async function openSocket(daemon, options) {
  const socket = new WebSocket(`ws://127.0.0.1:${daemon.httpPort}/api/socket`, options);
  socket.heard = [];
  socket.on("message", (data) => socket.heard.push(JSON.parse(data)));
  socket.next = (kind) =>
    eventually(() => {
      const index = socket.heard.findIndex((message) => message[kind]);
      assert.notEqual(index, -1);
      return socket.heard.splice(index, 1)[0][kind];
    });
  await once(socket, "open");
  return socket;
}

test("a posted request is applied whole, or refused with the daemon's words", async (t) => {
  const daemon = await Daemon.start(t);
  const reply = await post(daemon, [...ADD, { map_seconds: { beat: 11 } }]);
  assert.equal(JSON.parse(reply.text).results[1].seconds.seconds, 6);
  refused(await post(daemon, [{ map_clear: {} }, ...ADD, ...ADD]), 409, /beat 8/);
  assert.equal(await daemon.tactus("map tempo 9"), "90");
  refused(await post(daemon, [{ no_such_command: {} }]), 400, /no_such_command/);
  refused(await call(daemon, "api/request", { body: "\xff{" }), 400, /JSON/);
  refused(await call(daemon, "api/request"), 405, /only POST/);
  refused(await call(daemon, "nowhere"), 404, /nowhere/);
});

test("metrics count followers and refusals, and quote a follower's name", async (t) => {
  const daemon = await Daemon.start(t);
  const report = { name: 'a "b" \\', state: "locked", error_bound_us: 250 };
  await post(daemon, [{ report }]);
  await post(daemon, [{ map_remove: { beat: 3 } }]);
  const lines = (await call(daemon, "metrics")).text.trimEnd().split("\n");
  for (const line of lines)
    assert.match(line, /^(# (HELP|TYPE) tactus_\w+ .+|tactus_\w+(\{.+\})? [-\d.e]+)$/);
  for (const expected of [
    /^tactus_followers\{state="locked"\} 1$/,
    /^tactus_follower_error_bound_seconds\{.*name="a \\"b\\" \\\\"\} 0.00025$/,
    /^tactus_refusals_total\{code="not-found"\} 1$/,
    /^tactus_tick_lateness_seconds_bucket\{le="\+Inf"\} 0$/,
    /^tactus_commit_seconds_count \d/,
    /^tactus_xruns_total 0$/,
  ]) {
    assert.ok(
      lines.some((line) => expected.test(line)),
      String(expected),
    );
  }
});

test("another site can neither read nor edit", async (t) => {
  const daemon = await Daemon.start(t, "--http-names", "Stage.example");
  const otherSites = [
    [{ origin: "http://elsewhere.example" }, /another site/],
    [{ origin: "http://127.0.0.1:1" }, /another site/],
    [{ origin: "null" }, /another site/],
    [{ "sec-fetch-site": "cross-site" }, /another site/],
    [{ host: "rebound.example", origin: "http://rebound.example" }, /--http-names/],
    [{ host: "127.0.0.1.rebound.example" }, /--http-names/],
  ];
  for (const [headers, words] of otherSites) {
    refused(await post(daemon, ADD, headers), 403, words);
    refused(await call(daemon, "metrics", { headers }), 403, words);
    await assert.rejects(openSocket(daemon, { headers }), /403/);
  }
  assert.equal(await daemon.tactus("map tempo 9"), "120");
  for (const host of ["localhost:80", "[::1]:9741", "stage.EXAMPLE"]) {
    const headers = { host, origin: `http://${host}` };
    assert.equal((await call(daemon, "metrics", { headers })).status, 200);
  }
});

test("the access rules hold, and only health is open to a host with no right", async (t) => {
  const flags = [
    "--follow",
    "none",
    "--edit",
    "none",
    "--token",
    "open",
    "--token-grants",
    "follow",
  ];
  const daemon = await Daemon.start(t, ...flags);
  const bearer = (token) => ({ authorization: `Bearer ${token}` });
  assert.equal((await call(daemon, "healthz", { headers: { host: "any.example" } })).text, "ok\n");
  refused(await call(daemon, "metrics"), 403, /--follow/);
  refused(await post(daemon, [{ status: {} }], bearer("shut")), 403, /token is wrong/);
  assert.equal((await post(daemon, [{ status: {} }], bearer("open"))).status, 200);
  refused(await post(daemon, ADD, bearer("open")), 403, /--edit/);
  const large = { body: " ".repeat(MiB), headers: bearer("open") };
  refused(await call(daemon, "api/request", large), 413, /64 KiB/);

  const socket = await openSocket(daemon);
  socket.send(JSON.stringify({ hello: { follow: true } }));
  await once(socket, "close");
  assert.deepEqual(
    socket.heard.map(({ reply }) => reply.refusal.code),
    ["denied"],
  );
});

test("a body may have 32 MiB and no more, however it is sent", async (t) => {
  const daemon = await Daemon.start(t);
  const padded = (size) => JSON.stringify({ commands: ADD }).padEnd(size);
  const chunked = { body: padded(32 * MiB + 1), headers: { "transfer-encoding": "chunked" } };
  refused(await call(daemon, "api/request", chunked), 413, /32 MiB/);
  const announced = `POST /api/request HTTP/1.1\r\nContent-Length: ${2 ** 40}\r\n\r\n`;
  assert.match(await raw(daemon, announced), /^HTTP\/1.1 413.*32 MiB/s);
  assert.equal((await call(daemon, "api/request", { body: padded(32 * MiB) })).status, 200);
});

test("it speaks HTTP/1.1 properly, and says so when a client does not", async (t) => {
  const daemon = await Daemon.start(t);
  const pipelined =
    "HEAD /healthz HTTP/1.1\r\n\r\nPOST /api/request HTTP/1.1\r\nExpect: 100-continue\r\nContent-Length: 2\r\nConnection: close\r\n\r\n{}";
  assert.match(await raw(daemon, pipelined), /^HTTP\/1.1 200.*\r\n\r\nHTTP\/1.1 100 .*"results"/s);
  assert.match(await raw(daemon, "\x03\x01\x02 hello\r\n\r\n"), /^HTTP\/1.1 400.*--port/s);
  assert.match(await raw(daemon, "GET /healthz?a=%f HTTP/1.0\r\n\r\n"), /^HTTP\/1.1 400.*%25/s);
  const long = `GET /healthz HTTP/1.1\r\nA: ${"a".repeat(20_000)}\r\n\r\n`;
  assert.match(await raw(daemon, long), /^HTTP\/1.1 431/);
});

test("idle strangers are limited in number, and then dropped", async (t) => {
  const daemon = await Daemon.start(t, "--follow", "none", "--edit", "none");
  const answers = await Promise.all(Array.from({ length: 65 }, () => raw(daemon, "")));
  assert.equal(answers.filter((answer) => answer.startsWith("HTTP/1.1 403")).length, 1);
  assert.equal((await call(daemon, "healthz")).status, 200);
});

test("a stranger's refusals are rationed, over HTTP and TCP together", async (t) => {
  const daemon = await Daemon.start(t, "--follow", "none", "--edit", "none");
  const overTcp = () => text(connect(daemon.port, "127.0.0.1").end("\0"));
  const overHttp = () => raw(daemon, "GET /metrics HTTP/1.1\r\n\r\n");
  const start = performance.now();
  const answers = [];
  for (let i = 0; i < 100; i++) answers.push(await overHttp(), await overTcp());
  const seconds = Math.ceil((performance.now() - start) / 1000);
  for (const answer of answers.slice(0, 16)) assert.match(answer, /--follow/);
  assert.ok(answers.filter(Boolean).length <= 16 * seconds);
});

test("a WebSocket follows, outlives bad JSON, and takes long messages up to the limit", async (t) => {
  const daemon = await Daemon.start(t);
  const socket = await openSocket(daemon);
  socket.send("{");
  assert.equal((await socket.next("reply")).refusal.code, "invalid");
  socket.send(JSON.stringify({ hello: { follow: true } }));
  assert.equal((await socket.next("snapshot")).song.map.initial_bpm, 120);
  socket.send(JSON.stringify({ request: { id: 7, commands: ADD } }).padEnd(MiB));
  assert.equal((await socket.next("reply")).id, "7");
  assert.equal((await socket.next("update")).changes[0].marker.after.marker.bpm, 90);
  socket.send(" ".repeat(32 * MiB + 1));
  assert.match((await socket.next("reply")).refusal.text, /limit/);
  await openSocket(daemon); // Left open, for the daemon to stop with.
});

test("a WebSocket's JSON says the same as protobuf's own printer does", async (t) => {
  const daemon = await Daemon.start(t);
  const clip = 'a "\\é<';
  await daemon.loadClip(clip, hits(0.5));
  await post(daemon, [
    { map_add: { beat: 1e5, bpm: 400 / 3, shape: "curved", curve: 0.3 } },
    { map_meter: { bar: 3, numerator: 7, denominator: 8 } },
    { stiffness_swing: { clip } },
    { deck_play: { deck: "a", clip } },
    { stroke_add: { id: "s", clip, points: [0, 1e-7, 1, 1] } },
  ]);
  const { song } = JSON.parse((await post(daemon, [{ song_get: {} }])).text).results[0];
  assert.equal(song.strokes[0].clip, clip);
  const clip_fetch = { hash: song.clips[0].file.hash, offset: 22_000 };
  const commands = [{ song_get: {} }, { clip_list: {} }, { map_bar: { beat: -9 } }, { clip_fetch }];
  const socket = await openSocket(daemon);
  socket.send(JSON.stringify({ request: { commands } }));
  assert.deepEqual(await socket.next("reply"), JSON.parse((await post(daemon, commands)).text));
});

test("the page comes with a strict policy, and is not sent twice", needsPage, async (t) => {
  const daemon = await Daemon.start(t);
  const linked = { "sec-fetch-site": "cross-site", "sec-fetch-dest": "document" };
  const { headers, status } = await call(daemon, "", { headers: linked });
  assert.equal(status, 200);
  assert.match(headers["content-security-policy"], /^default-src 'none'(?!.*unsafe)/);
  assert.equal(
    (await call(daemon, "", { headers: { "if-none-match": headers.etag } })).status,
    304,
  );
});

test("an upload lands only in the media folder, whole, and over nothing", needsPage, async (t) => {
  const daemon = await Daemon.start(t);
  writeFileSync(join(daemon.media, "a.wav"), "mine");
  symlinkSync(join(daemon.folder, "outside.wav"), join(daemon.media, "a-2.wav"));
  assert.deepEqual(JSON.parse((await upload(daemon, "a.wav", hits(2))).text), { file: "a-3.wav" });
  assert.deepEqual(readFileSync(join(daemon.media, "a-3.wav")), hits(2));
  assert.equal(readFileSync(join(daemon.media, "a.wav"), "utf8"), "mine");

  for (const name of ["../b.wav", join(daemon.folder, "b.wav"), ".b.wav", "b.sh", "b\0.wav", ""]) {
    assert.equal((await upload(daemon, name, hits(1))).status, 400, name);
  }
  refused(await upload(daemon, "b.wav", "not a sound"), 400, /cannot be read as audio/);
  const head = (size) => `POST /api/media?name=b.wav HTTP/1.1\r\nContent-Length: ${size}\r\n\r\n`;
  assert.match(await raw(daemon, head(512 * MiB + 1)), /^HTTP\/1.1 413.*512 MiB/s);
  const brokenOff = connect(daemon.httpPort, "127.0.0.1");
  brokenOff.write(head(MiB) + "x".repeat(MiB / 2));
  await eventually(() => assert.equal(readdirSync(daemon.media).length, 4));
  brokenOff.destroy();
  await eventually(() =>
    assert.deepEqual(readdirSync(daemon.media), ["a-2.wav", "a-3.wav", "a.wav"]),
  );
  assert.equal(readdirSync(daemon.folder).length, 1);
});

test("the listing leaves out what is hidden, not sound, or outside", needsPage, async (t) => {
  const daemon = await Daemon.start(t);
  for (const folder of ["loops", ".hidden"]) mkdirSync(join(daemon.media, folder));
  for (const name of ['loops/"é".FLAC', ".hidden/a.wav", "notes.txt", "../outside.wav"]) {
    writeFileSync(join(daemon.media, name), "");
  }
  symlinkSync("../outside.wav", join(daemon.media, "link.wav"));
  symlinkSync("..", join(daemon.media, "up"));
  assert.deepEqual(JSON.parse((await call(daemon, "api/media")).text).files, ['loops/"é".FLAC']);
});

test("a follower may not list or upload files", needsPage, async (t) => {
  const daemon = await Daemon.start(t, "--edit", "none");
  refused(await call(daemon, "api/media"), 403, /--edit/);
  refused(await upload(daemon, "a.wav", hits(1)), 403, /--edit/);
  assert.deepEqual(readdirSync(daemon.media), []);
});

test("a clip's outline, transients and audition match its sound", needsPage, async (t) => {
  const daemon = await Daemon.start(t);
  await daemon.loadClip("drums", hits(2, { channels: 2 }));
  const { bytes } = await call(daemon, "api/waveform?clip=drums");
  const [rate, framesPerPair, pairs] = [8, 12, 16].map((offset) => bytes.readInt32LE(offset));
  assert.equal(pairs, Math.ceil((2 * rate) / framesPerPair));
  const highAt = (seconds) => bytes.readInt8(21 + 2 * Math.floor((seconds * rate) / framesPerPair));
  assert.deepEqual([highAt(0.24), highAt(0.25)], [0, 101]);

  const { transients } = JSON.parse((await call(daemon, "api/transients?clip=drums")).text);
  assert.deepEqual(
    transients.map(({ seconds }) => seconds.toFixed(2)),
    ["0.25", "0.75", "1.25", "1.75"],
  );

  await daemon.tactus("map clear 60");
  const wav = (await call(daemon, "api/audition?clip=drums&beats=1&mode=repitch")).bytes;
  const samples = new Float32Array(Uint8Array.from(wav.subarray(wav.indexOf("data") + 8)).buffer);
  assert.equal(samples.length, 2 * 48000);
  assert.equal((samples.findIndex((sample) => sample > 0.3) / samples.length).toFixed(2), "0.50");

  refused(await call(daemon, "api/audition?clip=drums&beats=1000"), 400, /0 to 60/);
  refused(await call(daemon, "api/audition?clip=drums&beats=1&mode=best"), 400, /repitch/);
  refused(await call(daemon, "api/audition?clip=drums&beats=nan"), 400, /must be a number/);
  refused(await call(daemon, "api/waveform?clip=bass"), 404, /bass/);

  await daemon.loadClip("long", hits(20 * 60 + 1, { rate: 1000 }));
  refused(await call(daemon, "api/transients?clip=long"), 400, /20 minutes/);
  refused(await call(daemon, "api/audition?clip=long&beats=1"), 400, /20 minutes/);
});
