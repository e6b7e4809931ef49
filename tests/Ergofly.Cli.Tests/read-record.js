// Reads an MCAP file with the official reader, by stream and by index, with every checksum checked. Each message is decoded by
// its own schema, and Foxglove's are held against Foxglove's definitions. Prints what it found as JSON.
import { readFileSync } from "node:fs";
import { McapIndexedReader, McapStreamReader } from "@mcap/core";
import { crc32 } from "@foxglove/crc";
import rosmsg from "@foxglove/rosmsg";
import { MessageReader } from "@foxglove/rosmsg-serialization";
import foxglove from "@foxglove/schemas/jsonschema.js";
import Ajv from "ajv";

const bytes = readFileSync(process.argv[2]);
const stream = new McapStreamReader({ validateCrcs: true });
stream.append(bytes);
const records = [];
for (let record; (record = stream.nextRecord());) {
  records.push(record);
}

const indexed = await McapIndexedReader.Initialize({
  readable: { size: async () => BigInt(bytes.length), read: async (at, size) => bytes.subarray(Number(at), Number(at + size)) },
});

function decoderFor({ name, encoding, data }) {
  const text = Buffer.from(data).toString();
  if (encoding === "ros1msg") {
    const reader = new MessageReader(rosmsg.parse(text));
    return (message) => reader.readMessage(message);
  }
  const schemas = [JSON.parse(text), ...(name.startsWith("foxglove.") ? [foxglove[name.split(".")[1]]] : [])];
  const checks = schemas.map((schema) => new Ajv({ strict: false }).compile(schema));
  return (message) => {
    const value = JSON.parse(Buffer.from(message).toString());
    const failed = checks.find((check) => !check(value));
    if (failed) {
      throw new Error(`${name}: ${JSON.stringify(failed.errors)}`);
    }
    return value;
  };
}

const decoders = new Map([...indexed.schemasById].map(([id, schema]) => [id, decoderFor(schema)]));
const topics = {};
let byIndex = 0;
for await (const message of indexed.readMessages({ validateCrcs: true })) {
  const { topic, schemaId } = indexed.channelsById.get(message.channelId);
  topics[topic] = { schema: indexed.schemasById.get(schemaId).name, last: decoders.get(schemaId)(message.data) };
  byIndex++;
}

// A checksum of 0 means that there is none, which every reader accepts.
const dataEnd = records.find((record) => record.type === "DataEnd");
const checksumsAreThere = dataEnd.dataSectionCrc === crc32(bytes.subarray(0, Number(indexed.footer.summaryStart) - 13))
  && indexed.footer.summaryCrc !== 0
  && indexed.chunkIndexes.every((chunk) => bytes.readUInt32LE(Number(chunk.chunkStartOffset) + 33) !== 0);
console.log(JSON.stringify({
  sound: stream.done() && checksumsAreThere,
  counts: [records.filter((record) => record.type === "Message").length, byIndex, Number(indexed.statistics.messageCount)],
  topics,
}, (_, value) => (typeof value === "bigint" ? Number(value) : value)));
