import type { SourceState } from '../../machines/source-machine.ts'
import { checkState } from './contract.ts'
import type { Trial } from './trial.ts'

/** What a login server may answer, and the state that this must lead to. */
const ANSWERS: [name: string, answer: string | number, state: SourceState][] = [
  ['503', 503, 'backoff'],
  ['a maintenance page', '<html><title>Back soon</title></html>', 'backoff'],
  ['401', 401, 'faulted'],
]

/** An outage of the login server must pass by itself, and a bad key must not be retried. */
export async function checkLogin(
  path: string,
  withTrial: (use: (trial: Trial) => Promise<void>) => Promise<void>,
): Promise<void> {
  for (const [name, answer, state] of ANSWERS) {
    await withTrial(async (trial) => {
      trial.feed.files.set(path, answer)
      await trial.command('start')
      await checkState(trial, state, `it is in the wrong state after its login got ${name}`)
    })
  }
}
