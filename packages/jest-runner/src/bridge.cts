// Jest takes a config and a `testRunner` as paths of modules. This module stands for whichever function is plugged in.
const bridge = Object.assign((...args: unknown[]): unknown => bridge.plugged(...(args as never[])), {
  plugged: (..._args: never[]): unknown => undefined,
  file: __filename,
});

export = bridge;
