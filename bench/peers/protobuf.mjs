// The protobuf example's schema in pbf and protobufjs, and messages of it.
import { PbfReader, PbfWriter } from "pbf";
import { compile } from "pbf/compile";
import protobufjs from "protobufjs";
import parseSchema from "protocol-buffers-schema";
import { list, phrase, seeded, word } from "../support/data.mjs";
import { importExample } from "../support/examples.mjs";

const QUALITIES = ["UNRATED", "GOOD", "SUSPECT"];

/** A rival's message as the example gives it. A spread here would give each a hidden class of its own in Node 20. */
const tidy = ({ id, name, elevation, active, quality, position, labels, series }) => ({
  id,
  name,
  elevation,
  active,
  quality: QUALITIES[quality],
  position: { latitude: position.latitude, longitude: position.longitude, unknown: [] },
  labels,
  series: series.map(({ unit, exponent, samples }) => ({ unit, exponent, samples, unknown: [] })),
  unknown: [],
});

export async function protobuf() {
  const { grammar, schema } = await importExample("protobuf");
  const { readSurvey, writeSurvey } = compile(parseSchema(schema));
  const Survey = protobufjs.parse(schema).root.lookupType("Survey");
  const random = seeded(12);
  const theirs = list(500, () => ({
    id: 1 + random(1_000_000),
    name: phrase(random, 2),
    elevation: random(20) === 0 ? -1 - random(400) : 1 + random(4000),
    active: true,
    quality: 1 + random(2),
    position: { latitude: random(18_000_000) / 1e5 - 90, longitude: random(36_000_000) / 1e5 - 180 },
    labels: list(random(4), () => word(random)),
    series: list(1 + random(3), () => ({
      unit: word(random),
      exponent: -1 - random(3),
      samples: list(4 + random(20), () => random(20_000)),
    })),
  }));
  const writeWithPbf = (message) => {
    const writer = new PbfWriter();
    writeSurvey(message, writer);
    return writer.finish();
  };
  return {
    grammar,
    theirs,
    messages: theirs.map(tidy),
    encoded: theirs.map((message) => Buffer.from(Survey.encode(message).finish())),
    pbf: { read: (bytes) => readSurvey(new PbfReader(bytes)), write: writeWithPbf, tidy },
    protobufjs: { read: (bytes) => Survey.decode(bytes), write: (message) => Survey.encode(message).finish(), tidy },
  };
}
