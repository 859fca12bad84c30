/**
 * The Stately inspector, relayed on loopback.
 * @module
 */
export { startInspector } from './relay.ts'
export type { Inspector, InspectorOptions } from './relay.ts'
