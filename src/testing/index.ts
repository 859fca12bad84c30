/**
 * The test kit for extension authors. It works under any test runner.
 * @module
 */
export { checkExtension } from './check-extension.ts'
export type { CheckOptions, CheckResult } from './check-extension.ts'
export type { Expectation } from './expectation.ts'
export { FakeFeed } from './fake-feed.ts'
export { sourceModel } from './model.ts'
export { Trial } from './trial.ts'
export type { TrialOptions } from './trial.ts'
export { ManualClock } from '../../actors/manual-clock.ts'
