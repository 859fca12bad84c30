/** Plays one sequence of steps, and holds the source to its contract after each. */
import type { SourceState } from '../../machines/source-machine.ts'
import { Fault } from './fault.ts'
import { modelAfter } from './model.ts'
import { Player, type Script } from './player.ts'
import { steps, type Step } from './steps.ts'
import type { Trial } from './trial.ts'

/** What came of a sequence. */
export interface Verdict {
  /** Up to the step that failed, if one did. It goes on past the sequence, to recover and stop. */
  played: Step[]
  /** Those of the model that the source was seen to take. */
  transitions: string[]
  fault?: Fault
}

/** The way from each state to a message that gets through, so that any loss comes to light. */
const RECOVERY: Record<SourceState, Step[]> = {
  connected: ['message'],
  disconnected: ['message'],
  backoff: ['wait out the backoff', 'message'],
  faulted: ['start', 'message'],
  stopped: ['start', 'message'],
}

export async function playSequence(
  trial: Trial,
  script: Script,
  sequence: Step[],
): Promise<Verdict> {
  const player = new Player(trial, script)
  const verdict: Verdict = { played: [], transitions: [] }
  let state: SourceState = 'stopped'

  const take = async (step: Step): Promise<void> => {
    const before = { errors: trial.errors.length, reports: trial.reports.length }
    verdict.played.push(step)
    await player.play(step)
    const taken = steps[step].means.map(
      (event) => `${state} -${event}-> ${(state = modelAfter(state, event))}`,
    )
    await checkState(trial, state)
    if (step === 'stop') await checkStop(trial)
    if (step === 'rubbish') await checkRubbish(trial, before.errors)
    if (steps[step].means.at(-1) === 'heartbeat') await checkDelivery(trial, player)
    if (step === 'repeat') checkRepeat(trial, before.reports)
    verdict.transitions.push(...taken)
  }

  try {
    for (const step of sequence) await take(step)
    for (const step of RECOVERY[state]) await take(step)
    await take('stop')
  } catch (error) {
    if (!(error instanceof Fault)) throw error
    verdict.fault = error
  }
  return verdict
}

export async function checkState(
  trial: Trial,
  expected: SourceState,
  what = 'it is in the wrong state',
): Promise<void> {
  if (await trial.tryUntil(() => trial.status.state === expected)) return
  const { state, lastError } = trial.status
  const cause = lastError ? ` (last error: ${lastError.kind}: ${lastError.message})` : ''
  throw new Fault(what, expected, state + cause)
}

export async function checkStop(trial: Trial): Promise<void> {
  const { activity, feed, clock } = trial
  if (!(await trial.tryUntil(() => activity.lingering === 0))) {
    throw new Fault('it does not stop promptly', 'run() ends once its signal aborts', 'it went on')
  }
  if (!(await trial.tryUntil(() => !feed.isAsked && !feed.isOpen))) {
    throw new Fault('it leaves a connection open after a stop', 'none open', 'one is')
  }
  const { requests } = feed
  const { late } = activity
  clock.advance(3_600_000)
  await trial.settle()
  if (activity.late > late)
    throw new Fault(
      'it emits after a stop',
      'nothing',
      `${activity.late - late} messages or events`,
    )
  if (feed.requests > requests)
    throw new Fault('it sends a request after a stop', 'no request', `${feed.requests - requests}`)
  // The one that is left is the supervisor's.
  const timers = clock.pending.length - 1
  if (timers > 0) throw new Fault('it leaves timers running after a stop', 'none', `${timers}`)
}

async function checkRubbish(trial: Trial, errorsBefore: number): Promise<void> {
  if (await trial.tryUntil(() => trial.errors.length > errorsBefore && !trial.status.healthy))
    return
  const actual = trial.errors.length > errorsBefore ? 'it looks healthy' : 'no error'
  throw new Fault('it swallows rubbish', 'an error, and not to look healthy', actual)
}

async function checkDelivery(trial: Trial, { owed }: Player): Promise<void> {
  const firstLost = (): string | undefined =>
    [...owed].find(
      ([fingerprint]) => !trial.reports.some(({ id }) => id.startsWith(fingerprint)),
    )?.[1]
  if (await trial.tryUntil(() => firstLost() === undefined)) return
  throw new Fault(
    'it loses a report',
    `${firstLost()}, as decode and generate make it`,
    'it never came',
  )
}

function checkRepeat({ reports }: Trial, before: number): void {
  const again = reports[before]
  if (again)
    throw new Fault('it repeats a report', 'nothing new from the same message', `"${again.title}"`)
}
