export type LogLevel = 'off' | 'fatal' | 'error' | 'warn' | 'info' | 'debug' | 'trace';

/** Messages take `util.format` placeholders. A worker's messages go to the main process's log. */
export interface Logger {
  isTraceEnabled(): boolean;
  isDebugEnabled(): boolean;
  isInfoEnabled(): boolean;
  isWarnEnabled(): boolean;
  isErrorEnabled(): boolean;
  isFatalEnabled(): boolean;
  trace(message: string, ...values: unknown[]): void;
  debug(message: string, ...values: unknown[]): void;
  info(message: string, ...values: unknown[]): void;
  warn(message: string, ...values: unknown[]): void;
  error(message: string, ...values: unknown[]): void;
  fatal(message: string, ...values: unknown[]): void;
}

export type GetLogger = (category?: string) => Logger;
