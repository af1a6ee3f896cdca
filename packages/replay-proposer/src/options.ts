// The options under `replayProposer`, as a type and as a schema.

export interface ReplayOptions {
  tries: number;
}

export const faultlineOptionsSchema: object = {
  type: 'object',
  properties: {
    replayProposer: {
      type: 'object',
      description: 'Options of the `replay` proposer.',
      additionalProperties: false,
      default: {},
      properties: {
        tries: {
          type: 'integer',
          minimum: 0,
          default: 200,
          description: "How many new inputs to try for each survivor. With 0, only the tests' own calls are replayed.",
        },
      },
    },
  },
};
