export type LogFields = Record<string, string | number | boolean | undefined>;

/** The part of a logger that coordinator and agent use. */
export interface Log {
  debug(message: string, fields?: LogFields): void;
  info(message: string, fields?: LogFields): void;
  warn(message: string, fields?: LogFields): void;
  error(message: string, fields?: LogFields): void;
}

const ignore = (): void => undefined;

export const SILENT: Log = { debug: ignore, info: ignore, warn: ignore, error: ignore };
