import { setup } from 'xstate'
import type { Sealed } from './sealed.ts'

export type StoreEvent =
  | { type: 'write'; reports: number; records: number; data?: Sealed }
  | { type: 'committed' }
  | { type: 'failed' }
  | { type: 'close' }

const RETRY_MS = 5_000

/**
 * The life of an open store. It decides when writes are committed, when their changes may be
 * published, and when sources must wait. Provide the actions; `commit` answers with `committed`
 * or `failed`.
 */
export const storeMachine = setup({
  types: { events: {} as StoreEvent },
  delays: { retryDelay: RETRY_MS },
  actions: {
    buffer: () => {},
    commit: () => {},
    publish: () => {},
    announceRecovery: () => {},
    pauseIntake: () => {},
    resumeIntake: () => {},
  },
}).createMachine({
  id: 'store',
  initial: 'open',
  states: {
    open: {
      description: 'Each write is committed at once, and then its changes are published.',
      entry: 'resumeIntake',
      on: {
        write: { actions: ['buffer', 'commit'] },
        committed: { actions: 'publish' },
        failed: 'blocked',
        close: 'closing',
      },
    },
    blocked: {
      description: 'A commit has failed. Changes are held back, and sources wait.',
      entry: 'pauseIntake',
      after: { retryDelay: { actions: 'commit' } },
      on: {
        write: { actions: 'buffer' },
        committed: { target: 'open', actions: ['publish', 'announceRecovery'] },
        failed: { target: 'blocked', reenter: true },
        close: 'closing',
      },
    },
    closing: {
      description: 'One last commit of whatever is still buffered.',
      entry: 'commit',
      on: { committed: { target: 'closed', actions: 'publish' }, failed: 'closed' },
    },
    closed: { type: 'final' },
  },
})
