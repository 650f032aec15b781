import { list, seeded, word } from "./data.mjs";

// midi-file copies the whole track so far for each delta above 127. At 480 ticks a beat, that is most of what it would
// be timed on. At 96, another common resolution, few deltas are so long.
const BEAT = 96;
const BARS = 64;
const BAR = 4 * BEAT;

const random = seeded(12);
const SCALE = [0, 2, 4, 5, 7, 9, 11];

/** Each part plays `voices` notes at once, every `step` ticks, from the octave above `lowest`. */
const PARTS = [
  { channel: 0, program: 0, lowest: 60, step: BEAT, voices: 3 },
  { channel: 1, program: 33, lowest: 36, step: BEAT / 2, voices: 1 },
  { channel: 2, program: 65, lowest: 72, step: BEAT / 2, voices: 1, bends: true },
  { channel: 3, program: 48, lowest: 48, step: BEAT, voices: 2 },
  { channel: 9, program: 0, lowest: 36, step: BEAT / 2, voices: 2 },
];

/** Turns pairs of a time and an event into a track. */
function trackOf(name, timed) {
  const all = [
    [0, { type: "trackName", text: name }],
    ...timed.toSorted(([a], [b]) => a - b),
    [BARS * BAR, { type: "endOfTrack" }],
  ];
  return all.map(([time, event], index) => ({ deltaTime: time - (all[index - 1]?.[0] ?? 0), ...event }));
}

function chordAt(time, { channel, lowest, step, voices }) {
  const root = random(SCALE.length);
  const end = time + step - 1 - random(step / 4);
  return list(voices, (voice) => lowest + SCALE[(root + 2 * voice) % SCALE.length]).flatMap((noteNumber) => [
    [time, { type: "noteOn", channel, noteNumber, velocity: 50 + random(70) }],
    [end, { type: "noteOff", channel, noteNumber, velocity: 64 }],
  ]);
}

function partOf(part) {
  const { channel, program, step, bends } = part;
  const expression = (bar) => [bar * BAR, { type: "controller", channel, controllerType: 11, value: 80 + random(48) }];
  const bend = (beat) => [beat * BEAT + 12, { type: "pitchBend", channel, value: random(4096) - 2048 }];
  return trackOf(word(random), [
    [0, { type: "programChange", channel, programNumber: program }],
    ...list(BARS, expression),
    ...(bends ? list(BARS * 4, bend) : []),
    ...list((BARS * BAR) / step, (index) => (random(8) === 0 ? [] : chordAt(index * step, part))).flat(),
  ]);
}

const conductor = trackOf(word(random), [
  [0, { type: "timeSignature", numerator: 4, denominator: 4, metronome: 24, thirtyseconds: 8 }],
  [0, { type: "keySignature", key: 0, scale: 0 }],
  ...list(BARS / 8, (section) => [
    [section * 8 * BAR, { type: "marker", text: word(random) }],
    [section * 8 * BAR, { type: "setTempo", microsecondsPerBeat: 480_000 + random(40_000) }],
  ]).flat(),
]);

/** About two minutes for five instruments, as midi-file takes it. */
export const song = { header: { format: 1, ticksPerBeat: BEAT }, tracks: [conductor, ...PARTS.map(partOf)] };
