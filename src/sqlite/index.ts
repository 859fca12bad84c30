/**
 * A durable store in one SQLite file.
 * @module
 */
export { sqliteStore } from './store.ts'
export type { SqliteOptions } from './store.ts'
