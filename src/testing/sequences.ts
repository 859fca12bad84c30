import type { SourceState } from '../../machines/source-machine.ts'
import { modelAfter } from './model.ts'
import { steps, type Step } from './steps.ts'

type Choices = (state: SourceState) => Step[]

function stateAfter(state: SourceState, step: Step): SourceState {
  return steps[step].means.reduce(modelAfter, state)
}

/** Each step in each state, by the shortest way there. The shorter sequences come first. */
export function everyStep(choices: Choices): Step[][] {
  const ways = new Map<SourceState, Step[]>([['stopped', []]])
  const sequences: Step[][] = []
  for (const [state, way] of ways) {
    for (const step of choices(state)) {
      const next = stateAfter(state, step)
      sequences.push([...way, step])
      if (!ways.has(next)) ways.set(next, [...way, step])
    }
  }
  return sequences
}

/** A link that comes and goes. */
export function flapping(): Step[] {
  const round: Step[] = ['message', 'drop', 'wait out the backoff']
  return ['start', ...round, ...round, ...round]
}

export function randomWalk(choices: Choices, length: number, random: () => number): Step[] {
  let state: SourceState = 'stopped'
  return Array.from({ length }, () => {
    // Messages count thrice, or a walk would seldom stay connected for long.
    const weighted = choices(state).flatMap((step) =>
      step === 'message' ? [step, step, step] : step,
    )
    const step = weighted[Math.floor(random() * weighted.length)] as Step
    state = stateAfter(state, step)
    return step
  })
}

/** The sequences that lack a run of this one's steps and can still be played, shortest first. */
export function shortenings(sequence: Step[], choices: Choices): Step[][] {
  return sequence
    .flatMap((_, from) =>
      sequence.slice(from).map((_, extra) => sequence.toSpliced(from, extra + 1)),
    )
    .filter((shorter) => isPlayable(shorter, choices))
    .sort((a, b) => a.length - b.length)
}

function isPlayable(sequence: Step[], choices: Choices): boolean {
  let state: SourceState = 'stopped'
  return sequence.every((step) => {
    const allowed = choices(state).includes(step)
    state = stateAfter(state, step)
    return allowed
  })
}

/** Numbers from 0 to 1 that follow from the seed, by a linear congruential generator. */
export function seeded(seed: number): () => number {
  let state = Math.imul(seed, 0x9e3779b1)
  return () => (state = (Math.imul(state, 1_664_525) + 1_013_904_223) >>> 0) / 2 ** 32
}
