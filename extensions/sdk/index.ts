/**
 * All that an extension needs. The built-in sources use nothing else.
 * @module
 */
export { z } from 'zod'

export { defineExtension } from './extension.ts'
export type { AreaScheme, DecodeInfo, Extension, Source, SourceFactory } from './extension.ts'
export { pullOptions, socketOptions } from './options.ts'

export { httpPull } from '../../actors/http/http-pull.ts'
export type { HttpPullOptions, Poll } from '../../actors/http/http-pull.ts'
export type { HttpResponse } from '../../actors/http/request.ts'
export type { FeedLink } from '../../actors/http/requests.ts'
export { pullLists } from './pull-lists.ts'
export type { PullListsOptions } from './pull-lists.ts'
export { webSocket } from '../../actors/socket/web-socket.ts'
export type { Connection, Login, WebSocketOptions } from '../../actors/socket/web-socket.ts'
export { ClientError, NetworkError } from '../../actors/errors.ts'
export type { Decoded, Worker, WorkerContext } from '../../actors/worker.ts'

export { readEach, readItems } from './items.ts'
export { parseJson, readJson, readJsonValues } from './json.ts'
export { loose } from './loose.ts'
export { readText } from './text.ts'
export { readTime } from './time.ts'
export { validate } from './validate.ts'
export { parseXml, readXml, XmlElement } from './xml.ts'

export type { GeneratorContext } from './context.ts'
export { matchLocale } from './locale.ts'
export { depthProperty, intensityProperty, magnitudeProperty } from './properties.ts'
export { newestWins, quakeReport } from './quake.ts'
export type { Quake } from './quake.ts'
export { reportSchema } from './report-schema.ts'
export type { KeyType } from '../../machines/key-type.ts'
export type {
  Area,
  Geometry,
  GroupKey,
  HeldReport,
  Hypocenter,
  Intensity,
  Json,
  Level,
  Property,
  Report,
  UnitKey,
} from '../../machines/report.ts'
