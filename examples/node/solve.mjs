// Solves two files on a chiasma server, and prints the bounds and the steps.
import { readFile } from "node:fs/promises";
import { basename } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";

import grpc from "@grpc/grpc-js";
import protoLoader from "@grpc/proto-loader";

const proto = fileURLToPath(new URL("../../proto/chiasma/v1/chiasma.proto", import.meta.url));
const definition = protoLoader.loadSync(proto, { longs: Number, enums: String, defaults: true });
const { ChiasmaService } = grpc.loadPackageDefinition(definition).chiasma.v1;

// A request holds up to 128 MiB. Larger files go through Upload.
const input = async (path) => ({ name: basename(path), file: await readFile(path) });

// As in a script file.
const name = ({ initial, u, v }) => (initial ? `a${initial}` : u ? `u${u}` : `v${v}`);

async function solve(client, initial, target) {
  const call = (method, request) => promisify(client[method]).call(client, request);
  const { jobId } = await call("submit", {
    initial: [await input(initial)],
    target: [await input(target)],
  });

  let job;
  do {
    ({ job } = await call("status", { jobId, wait: { seconds: 30 } }));
  } while (!job.endTime);
  if (job.state !== "STATE_SUCCEEDED") {
    throw new Error(job.error ? `${job.error.reason}: ${job.error.message}` : job.state);
  }

  console.log(`distance between ${job.summary.lowerBound} and ${job.summary.steps}`);
  for await (const { steps } of client.fetch({ jobId })) {
    const lines = steps.map((s) => ["S", s.number, name(s.x), s.i, name(s.y), s.j].join("\t"));
    if (lines.length > 0) console.log(lines.join("\n"));
  }
}

if (process.argv.length !== 5) {
  console.error("usage: node solve.mjs HOST:PORT INITIAL TARGET");
  process.exit(2);
}
const [server, initial, target] = process.argv.slice(2);
const client = new ChiasmaService(server, grpc.credentials.createInsecure());
try {
  await solve(client, initial, target);
} catch (error) {
  console.error(error.message);
  process.exitCode = 1;
} finally {
  client.close();
}
