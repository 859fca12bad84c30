import { getNextSnapshot, setup } from 'xstate'
import type { SourceState } from '../../machines/source-machine.ts'

/** What can happen to a source. Time passing is an event here: `silence` and `delayOver`. */
export type ModelEvent =
  | 'start'
  | 'restart'
  | 'stop'
  | 'heartbeat'
  | 'networkError'
  | 'otherError'
  | 'silence'
  | 'networkFailure'
  | 'otherFailure'
  | 'finish'
  | 'delayOver'

/**
 * What a source must do, written apart from the chart that does it. An error is one that the
 * worker reports and survives; a failure is one that ends its run. It has nothing but states and
 * events, so that `@xstate/test` can walk it.
 */
export const sourceModel = setup({ types: { events: {} as { type: ModelEvent } } }).createMachine({
  id: 'model',
  initial: 'stopped',
  states: {
    stopped: {
      on: { start: 'disconnected', restart: 'disconnected', stop: 'stopped' },
    },
    disconnected: {
      on: {
        heartbeat: 'connected',
        networkError: 'disconnected',
        otherError: 'disconnected',
        silence: 'backoff',
        networkFailure: 'backoff',
        otherFailure: 'faulted',
        finish: 'stopped',
        restart: 'disconnected',
        stop: 'stopped',
      },
    },
    connected: {
      on: {
        heartbeat: 'connected',
        networkError: 'disconnected',
        otherError: 'connected',
        silence: 'disconnected',
        networkFailure: 'backoff',
        otherFailure: 'faulted',
        finish: 'stopped',
        restart: 'disconnected',
        stop: 'stopped',
      },
    },
    backoff: {
      on: { delayOver: 'disconnected', restart: 'disconnected', stop: 'stopped' },
    },
    faulted: {
      on: { start: 'disconnected', restart: 'disconnected', stop: 'stopped' },
    },
  },
})

export function modelAfter(state: SourceState, type: ModelEvent): SourceState {
  return getNextSnapshot(sourceModel, sourceModel.resolveState({ value: state }), { type }).value
}
