/** The things that the kit does to a source, and what the model makes of each. */
import type { SourceState } from '../../machines/source-machine.ts'
import type { ModelEvent } from './model.ts'

interface Meaning {
  /** The states in which it can be done. */
  in: SourceState[]
  means: ModelEvent[]
}

const RUNNING: SourceState[] = ['disconnected', 'connected']
const ANY: SourceState[] = ['stopped', ...RUNNING, 'backoff', 'faulted']

export const steps = {
  start: { in: ['stopped', 'faulted'], means: ['start'] },
  restart: { in: ANY, means: ['restart'] },
  stop: { in: ANY, means: ['stop'] },
  message: { in: RUNNING, means: ['heartbeat'] },
  repeat: { in: ['connected'], means: ['heartbeat'] },
  'older message': { in: ['connected'], means: ['heartbeat'] },
  rubbish: { in: ['connected'], means: ['otherError'] },
  'failed download': { in: ['connected'], means: ['networkError', 'heartbeat'] },
  silence: { in: RUNNING, means: ['silence'] },
  drop: { in: RUNNING, means: ['networkFailure'] },
  'drop in mid-message': { in: RUNNING, means: ['networkFailure'] },
  '429': { in: RUNNING, means: ['networkFailure'] },
  '503': { in: RUNNING, means: ['networkFailure'] },
  '401': { in: RUNNING, means: ['otherFailure'] },
  'wait out the backoff': { in: ['backoff'], means: ['delayOver'] },
  'refused connection': { in: ['backoff'], means: ['delayOver', 'networkFailure'] },
} satisfies Record<string, Meaning>

export type Step = keyof typeof steps

/** The steps that a kind of feed has in a state. An open socket has no status to give. */
export function stepsFor(
  state: SourceState,
  feed: { isSocket: boolean; hasIndex: boolean; hasLogin: boolean },
): Step[] {
  return (
    (Object.entries(steps) as [Step, Meaning][])
      .filter(([, meaning]) => meaning.in.includes(state))
      .map(([step]) => step)
      .filter((step) => step !== 'failed download' || feed.hasIndex)
      // A ticket that is refused says nothing of the key, which is the login's to refuse.
      .filter((step) => step !== '401' || !feed.hasLogin)
      .filter((step) => !(feed.isSocket && state === 'connected' && /^\d/.test(step)))
  )
}
