import { AssertionError } from 'node:assert'
import type { SourceState } from '../../machines/source-machine.ts'
import { checkKeys } from './check-keys.ts'
import { checkReports } from './check-reports.ts'
import { checkStop, playSequence, type Verdict } from './contract.ts'
import { Fault } from './fault.ts'
import type { Script } from './player.ts'
import { everyStep, flapping, randomWalk, seeded, shortenings } from './sequences.ts'
import { stepsFor, type Step } from './steps.ts'
import { bytesOf, type Sample, type Subject } from './subject.ts'
import { Trial, type TrialOptions } from './trial.ts'

/** The options of `checkExtension`. */
export interface CheckOptions extends TrialOptions {
  /** Valid messages, oldest first. Two or more that revise each other test the most. */
  samples: readonly Sample[]
  /** For a feed that is an index of links: makes it from the samples' URLs, oldest first. */
  index?: (links: string[]) => Sample
  /** Of the random sequences. Default 1. */
  seed?: number
  /** How many random sequences follow the systematic ones. Default 10. */
  runs?: number
}

/** What a check that passed has covered. */
export interface CheckResult {
  seed: number
  sequences: number
  /** Those of `sourceModel` that the source took, like `connected -silence-> disconnected`. */
  transitions: string[]
  /** How many reports the samples make. */
  reports: number
  /** What could not be checked, and why. */
  skipped: string[]
}

const WALK_LENGTH = 12

/** Each try at a shorter sequence that still fails waits out the kit's patience. */
const MAX_SHRINK_MS = 15_000

/**
 * Holds an extension to its contract: against a loopback feed that misbehaves in every way that
 * the model knows, and by checks on its reports and keys.
 *
 * @throws An `AssertionError` with the fault, the shortest sequence that shows it, and the seed.
 * @example
 * test('gauge', () => checkExtension(gauge, { samples: [first, revised] }))
 */
export async function checkExtension(
  extension: Subject,
  options: CheckOptions,
): Promise<CheckResult> {
  const { seed = 1, runs = 10, index } = options
  const samples = options.samples.map(bytesOf)
  const script: Script = { samples, index: index && ((links) => bytesOf(index(links))) }
  const withTrial = async <T>(use: (trial: Trial) => Promise<T>): Promise<T> => {
    const trial = await Trial.start(extension, options)
    return use(trial).finally(() => trial.close())
  }
  const play = (sequence: Step[]): Promise<Verdict> =>
    withTrial((trial) => playSequence(trial, script, sequence))
  const { source, transport } = await withTrial(async (trial) => trial)
  const choices = (state: SourceState): Step[] =>
    stepsFor(state, { isSocket: transport === 'webSocket', hasIndex: !!index })

  let played: Step[] = []
  try {
    const { reports, skipped } = checkReports(source, samples)
    await checkKeys(source, samples)
    const result = { seed, sequences: 0, transitions: [], reports: reports.flat().length, skipped }
    if (!transport) {
      played = ['start', 'stop']
      await withTrial(startAndStop)
      return { ...result, skipped: [...skipped, 'faults of the feed, as no transport was given'] }
    }

    const random = seeded(seed)
    const walks = Array.from({ length: runs }, () => randomWalk(choices, WALK_LENGTH, random))
    const systematic = everyStep(choices)
    const sequences = [...systematic, flapping(), ...walks]
    const transitions = new Set<string>()
    for (const sequence of sequences) {
      let verdict = await play(sequence)
      if (verdict.fault && !systematic.includes(sequence))
        verdict = await shrink(verdict, play, choices)
      played = verdict.played
      if (verdict.fault) throw verdict.fault
      for (const transition of verdict.transitions) transitions.add(transition)
    }
    return { ...result, sequences: sequences.length, transitions: [...transitions].sort() }
  } catch (error) {
    if (!(error instanceof Fault)) throw error
    const sequence = played.length > 0 ? `\n  sequence: ${played.join(', ')}` : ''
    throw new AssertionError({
      message: `${source.extension.id}: ${error.message}${sequence}\n  seed:     ${seed}`,
    })
  }
}

async function startAndStop(trial: Trial): Promise<void> {
  await trial.command('start')
  await trial.command('stop')
  await checkStop(trial)
}

async function shrink(
  failing: Verdict,
  play: (sequence: Step[]) => Promise<Verdict>,
  choices: (state: SourceState) => Step[],
  giveUpAt = performance.now() + MAX_SHRINK_MS,
): Promise<Verdict> {
  for (const shorter of shortenings(failing.played, choices)) {
    if (performance.now() > giveUpAt) break
    const verdict = await play(shorter)
    if (verdict.fault && verdict.played.length < failing.played.length)
      return shrink(verdict, play, choices, giveUpAt)
  }
  return failing
}
