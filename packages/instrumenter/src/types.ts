import type {
  FunctionInfo,
  IgnorePreset,
  Ignorer,
  IgnoreRule,
  Location,
  Mutant,
  MutantSwitch,
  Mutator,
  MutatorOptions,
  ProposedMutant,
} from '@faultline/api';

export interface InstrumentOptions {
  /** The number of this file's first site. Sites are numbered across all files of a run. Default: 0. */
  firstSite?: number;
  /** False for a mutant that is to be written into the file, whether or not it could sit behind a switch. */
  maySwitch?(mutantId: string): boolean;
  mutator?: Partial<MutatorOptions>;
  /** Only mutants that lie within one of these are made. Absent: the whole file. */
  ranges?: readonly Location[];
  /** False leaves out the built-in and plugin mutators, so that only `proposed` remain. */
  builtIn?: boolean;
  /** Mutants from elsewhere. They get ids, are subject to ignoring, and go behind switches where they can. */
  proposed?: readonly ProposedMutant[];
  /** Mutator plugins, by name. */
  mutators?: Readonly<Record<string, Mutator>>;
  ignorers?: readonly Ignorer[];
  ignoreRules?: readonly (IgnoreRule | IgnorePreset)[];
  /** Adds sites that count statements, functions and branches, and measures functions. */
  coverage?: boolean;
  /** Adds probes, which tell a run with no mutant where a mutant would give another value. */
  probes?: boolean;
  /** Gives the file an `outline`, and has each of its bodies tell when it is entered. */
  outline?: boolean;
  /** Marks the output so that TypeScript does not check it. Default: true. */
  disableTypeChecks?: boolean;
  /** Gives a package of the user's project, such as `svelte/compiler`. */
  loadModule?(name: string): Promise<unknown>;
}

export interface InstrumentedMutant extends Mutant {
  /** Absent for an ignored mutant, and for one that can only be tested by writing it into the file. */
  switch?: MutantSwitch;
  /** For a mutant without a switch: a site that is reached whenever the mutant is, if a nearer one than `loadSite` is. */
  nearSite?: number;
  /** With `outline`: where it is, in terms that edits to other bodies leave alone. */
  place?: {
    /** The name of the body whose own text holds it, or its switch. Absent outside all bodies. */
    body?: string;
    offset: number;
    /** For a mutant with a switch: a digest of all the code of which that holds a copy. */
    host?: string;
  };
  probe?: {
    id: number;
    /** Its place among the probe's mutants. */
    index: number;
    /** The code of each operand whose values the probe tells of. Undefined for a literal. */
    operands: (string | undefined)[];
    /** Where it gives the original's value, it does nothing else that the original does not, and leaves nothing out. */
    isExact: boolean;
  };
  ignoreReason?: string;
  /** @deprecated Never set: no verdict depends on it. */
  configuresDependency?: boolean;
  /** @deprecated Never set: no verdict depends on it. */
  configuresNode?: boolean;
  /** @deprecated Never set: no verdict depends on it. */
  isNearDependency?: boolean;
  /** @deprecated Never set: no verdict depends on it. */
  isNearLoop?: boolean;
}

/** `FileCoverage`, with a site in place of each count. */
export interface CoverageSites {
  statements: { location: Location; site: number }[];
  functions: { name: string; location: Location; site: number }[];
  branches: { type: string; location: Location; arms: { location: Location; site: number }[] }[];
}

/** A file's text in pieces. Each digest leaves out the bodies within its piece. */
export interface Outline {
  /** Of what lies outside the bodies. */
  digest: string;
  /** A digest of the line and column at which each body ends. */
  layout: string;
  /** Of functions. A name goes by the file and by the body's place among the others, as in `src/a.js#2.0`. */
  bodies: { name: string; digest: string; site: number }[];
}

export interface InstrumentWarning {
  message: string;
  location?: Location;
}

export interface InstrumentedFile {
  name: string;
  /** The original text. */
  content: string;
  /** The text to run. Every line keeps its number. */
  instrumented: string;
  /** In order of place. */
  mutants: InstrumentedMutant[];
  /** The file uses sites `firstSite` to `firstSite + siteCount - 1`. */
  siteCount: number;
  /** Reached each time that the file is evaluated. Absent in a file with nothing to run. */
  loadSite?: number;
  /** For each function, the sites in it, without those of the functions within it. */
  functionSites?: number[][];
  outline?: Outline;
  /** Code in which all mutants are ignored. */
  ignoredRanges: Location[];
  coverage?: CoverageSites;
  functions?: FunctionInfo[];
  warnings: InstrumentWarning[];
  /** Why the file was left as it is, with no mutants: it does not parse, or is too big or too deep. */
  skipped?: string;
}
