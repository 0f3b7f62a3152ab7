// What the page and the Rust program say to each other.

/** A setting's name, as the library's messages have it, and one value. */
export type Setting = [name: string, value: string];

export interface Question {
  job: keyof Answers;
  files: string[];
  settings: Setting[];
  /** The keys of the method that the settings name. */
  keys: Setting[];
  wantsDensities: boolean;
  isWindows: boolean;
}

export interface Answers {
  methods: Method[];
  inspect: Reading;
  best: Results;
  estimate: Results;
}

export interface Method {
  name: string;
  summary: string;
  keys: Key[];
}

export interface Key {
  name: string;
  meaning: string;
  accepts: string;
  default: string;
  input: "choice" | "files" | "column" | "text";
  words: string[];
}

/** The first row is the header. */
export interface Table {
  rows: string[][];
  isNumeric: boolean[];
}

/** Positions as x, y, x, y and so on. They are longitudes and latitudes unless the map is planar. */
export type Positions = number[];

export interface Track {
  id: string;
  /** The animal with its season. */
  label: string;
  fixes: Positions;
}

export interface Reading {
  sources: Table;
  sampling: Table;
  notes: string[];
  warnings: string[];
  isPlanar: boolean;
  tracks: Track[];
}

export interface HomeRange {
  method: string;
  level: number;
  warnings: string[];
  /** The rings of each patch, with the outer ring first. */
  polygons: Positions[][];
}

export interface AnimalResults {
  label: string;
  heading: string;
  table: Table;
  explanation: string | null;
  verdict: string | null;
  /** One for each row of the table. */
  ranges: HomeRange[];
}

export interface Download {
  label: string;
  name: string;
  /** Why it cannot be had. */
  reason: string | null;
}

export interface Results {
  isRanked: boolean;
  animals: AnimalResults[];
  warnings: string[];
  failures: string[];
  notes: string[];
  command: string;
  downloads: Download[];
}

/** The settings that the messages name, and the names to choose their values from. */
export interface Hints {
  asked: string[];
  columns: string[];
  layers: string[];
}

export interface Progress {
  kind: "progress";
  text: string;
  share: number | null;
}

export interface Answered<Answer> {
  kind: "answer";
  answer: Answer;
  hints: Hints;
  downloads: Map<string, Blob>;
}

export interface Refusal {
  kind: "refusal";
  message: string;
  hints: Hints;
}

/** The program ended without an answer. */
export interface Crash {
  kind: "crash";
  cause: string;
}

export type FromWorker<Answer> = Progress | Answered<Answer> | Refusal | Crash;

export interface ToWorker {
  program: WebAssembly.Module;
  question: Question;
  files: File[];
}
