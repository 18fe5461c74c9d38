import winston from 'winston';
import { printable, printableJson } from '../../text.js';
import type { Log } from './log.js';

export interface LogOptions {
  logLevel: string;
  logFormat: 'auto' | 'text' | 'json';
}

type Entry = winston.Logform.TransformableInfo;

function asText({ level, message, timestamp, service, ...fields }: Entry): string {
  const details = Object.entries(fields)
    .filter(([, value]) => value !== undefined)
    .map(([key, value]) => ` ${key}=${JSON.stringify(value)}`);
  const time = String(timestamp).slice(11, 19);
  return printable(
    `${time} ${level.padEnd(5)} ${String(service)}: ${String(message)}${details.join('')}`,
  );
}

/** Logs to stderr: readable on a terminal, one JSON object a line otherwise. */
export function createLog(service: string, { logLevel, logFormat }: LogOptions): Log {
  const isText = logFormat === 'text' || (logFormat === 'auto' && process.stderr.isTTY);
  const logger = winston.createLogger({
    level: logLevel,
    defaultMeta: { service },
    format: winston.format.combine(
      winston.format.timestamp(),
      winston.format.printf(isText ? asText : printableJson),
    ),
    transports: [new winston.transports.Stream({ stream: process.stderr })],
  });
  // winston formats an entry before it looks at the level, and every slice has a debug entry.
  return logger.isDebugEnabled() ? logger : Object.assign(logger, { debug: () => undefined });
}
