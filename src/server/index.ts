/**
 * The HTTP API and the dashboard.
 * @module
 */
export { createApi } from './api.ts'
export type { Api, ApiOptions } from './api.ts'
export type { DeadlineHandler, DeadlinePolicy } from './deadlines.ts'
export { serve } from './serve.ts'
export type { ServeOptions, Server } from './serve.ts'
