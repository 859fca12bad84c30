import type { Logger } from 'pino'

const ignore = (): void => {}

/** Stands in for a silent pino logger, so that a program that logs nothing need not load pino. */
export const silentLogger = {
  level: 'silent',
  levelVal: Infinity,
  trace: ignore,
  debug: ignore,
  info: ignore,
  warn: ignore,
  error: ignore,
  fatal: ignore,
  silent: ignore,
  setBindings: ignore,
  flush: (done?: () => void) => done?.(),
  bindings: () => ({}),
  isLevelEnabled: () => false,
  child: (): Logger => silentLogger,
} as unknown as Logger
