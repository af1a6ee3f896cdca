// The options under `bullmq`, as a type and as a schema.

export interface BullmqOptions {
  url?: string;
  tls?: { caFile?: string; certFile?: string; keyFile?: string; servername?: string };
  prefix?: string;
  leaseMS?: number;
  redisTimeoutMS?: number;
  workerTimeoutMS?: number;
  idleTimeoutMS?: number;
}

export const DEFAULTS = {
  prefix: 'faultline',
  leaseMS: 5000,
  redisTimeoutMS: 15_000,
  workerTimeoutMS: 120_000,
  idleTimeoutMS: 0,
};

const properties = {
  url: {
    type: 'string',
    description:
      'redis://[[user]:password@]host[:port][/database], or rediss:// for TLS. Otherwise FAULTLINE_REDIS_URL or REDIS_URL. The password may also come from FAULTLINE_REDIS_PASSWORD.',
  },
  tls: {
    type: 'object',
    description: 'Certificates for a rediss:// URL.',
    additionalProperties: false,
    properties: {
      caFile: { type: 'string', description: "A PEM file of the authorities to trust, in place of Node's own." },
      certFile: { type: 'string', description: "A PEM file with this machine's certificate, for mutual TLS." },
      keyFile: { type: 'string', description: 'A PEM file with the private key of that certificate.' },
      servername: { type: 'string', description: "The name in the server's certificate, if it is not the URL's host." },
    },
  },
  prefix: {
    type: 'string',
    pattern: '^[\\w.:{}-]+$',
    default: DEFAULTS.prefix,
    description: 'The start of every Redis key. A run and its workers need the same one.',
  },
  leaseMS: {
    type: 'integer',
    minimum: 200,
    default: DEFAULTS.leaseMS,
    description: 'Milliseconds of silence after which a worker counts as gone, and its batch goes to another.',
  },
  redisTimeoutMS: {
    type: 'integer',
    minimum: 100,
    default: DEFAULTS.redisTimeoutMS,
    description: 'Milliseconds that Redis may be out of reach before a run or a worker gives up.',
  },
  workerTimeoutMS: {
    type: 'integer',
    minimum: 0,
    default: DEFAULTS.workerTimeoutMS,
    description: 'Milliseconds that a run waits while it has no worker; 0 for no limit.',
  },
  idleTimeoutMS: {
    type: 'integer',
    minimum: 0,
    default: DEFAULTS.idleTimeoutMS,
    description: 'Milliseconds after which a worker with no run to serve ends; 0 for no limit.',
  },
} satisfies Record<keyof BullmqOptions, object>;

export const faultlineOptionsSchema: object = {
  type: 'object',
  properties: {
    bullmq: {
      type: 'object',
      description: 'Options of the `bullmq` executor.',
      additionalProperties: false,
      default: {},
      properties,
    },
  },
};
