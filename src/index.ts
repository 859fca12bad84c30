/**
 * The runtime. Importing it opens nothing and installs no process handlers.
 * @module
 */
export { createRuntime } from './runtime/engine.ts'
export { fromRuntime, fromSource } from './runtime/actor-logic.ts'
export type { FeedContext, FeedEvent } from './runtime/feed.ts'
export { loadExtension } from './runtime/load-extension.ts'
export type { Runtime, RuntimeOptions } from './runtime/runtime.ts'
export type { HistoryPage, Snapshot } from './query/snapshot.ts'
export type { Change, SourceChange } from './query/change.ts'
export type { HistoryQuery } from './store/store.ts'
export type { GroupDetail, GroupQuery } from './query/views.ts'
export type { Impact, PlaceOptions } from './places/index.ts'
export type { Notification } from './outputs/notification.ts'
export type { NotifyRule } from './notify/rule.ts'

export type { Clock } from '../actors/clock.ts'
export type { RuntimeError } from '../actors/errors.ts'
export type { SourceStatus } from '../actors/source-actor.ts'
export type { Source } from '../extensions/sdk/extension.ts'
export type { AssociationRule } from '../machines/association.ts'
export type { Group, GroupChange, ReportChange, Summary, Unit } from '../machines/group.ts'
export type { HeldReport, Report } from '../machines/report.ts'
