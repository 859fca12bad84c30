/** Notices that a great quake is likelier than usual: on the Nankai Trough, and off the north-east. */
import type { Area, GeneratorContext, Report } from '../sdk/index.ts'
import { AREA_NAMES } from './codes.ts'
import type { Telegram } from './telegram.ts'

const WEEK_MS = 7 * 24 * 3_600_000

/** `gravity` is on the CAP scale. */
type Stage = { message: string; level?: Report['level']; gravity?: string }

const INVESTIGATING: Stage = { message: 'investigating', level: 'watch', gravity: 'Minor' }
const CAUTION: Stage = { message: 'megaquakeCaution', level: 'advisory', gravity: 'Moderate' }
const CLOSED: Stage = { message: 'investigationClosed', level: 'statement' }

const STAGES = new Map<string | undefined, Stage>([
  ['111', INVESTIGATING],
  ['112', INVESTIGATING],
  ['113', INVESTIGATING],
  ['120', { message: 'megaquakeAlert', level: 'warning', gravity: 'Severe' }],
  ['130', CAUTION],
  ['190', CLOSED],
  ['200', { message: 'regularCommentary' }],
  ['210', { message: 'extraCommentary' }],
  ['219', { message: 'extraCommentary' }],
])

/**
 * The telegrams name no areas. These ranges of regions stand for the prefectures in which the
 * government asks towns to prepare. Of Tokyo that is only the islands, and of Hokkaido the Pacific side.
 */
// prettier-ignore
const REGIONS = {
  nankai: regionsIn([300, 301], [340, 342], [354, 361], [411, 551], [580, 713], [730, 807]),
  northeast: regionsIn([105, 107], [145, 222], [250, 301], [340, 342]),
}

/** The stage of the watch on the Nankai Trough, which commentaries have too. */
export function stageProperties(
  { type, stage }: Telegram,
  { t, severity }: GeneratorContext,
): NonNullable<Report['properties']> {
  if (!stage) return []
  const { message, gravity } = STAGES.get(stage.code) ?? {}
  return [
    {
      type: 'stage',
      label: t('stage'),
      value: stage.code ?? null,
      text: message ? t(message) : (stage.name ?? t('unknown')),
      severity: gravity && type === 'VYSE50' ? severity('cap', gravity) : undefined,
    },
  ]
}

/**
 * A Nankai notice holds until the next one. The agency sends none when the two weeks that the
 * government's plan allows for are over, so it runs out then. A stage that we do not know is in force.
 */
export function describeNankai(telegram: Telegram, context: GeneratorContext): Partial<Report> {
  const { t } = context
  const stage = STAGES.get(telegram.stage?.code)
  const area = areaOf('nankai', context)
  const fields = { matter: 'megaquake', level: stage?.level, location: area.name }
  if (stage === CLOSED) {
    const instruction = t('advice.closed')
    return { ...fields, lifted: true, instruction, areas: [{ ...area, ended: 'lifted' }] }
  }
  return {
    ...fields,
    ...runsOutAfter(2 * WEEK_MS, telegram),
    openEnded: true,
    instruction: t('advice.megaquake'),
    areas: [{ ...area, title: stage?.level && t(`title.${stage.message}`) }],
  }
}

/** The advisory for the north-east asks for care for a week, and no telegram ends it. */
export function describeNortheast(telegram: Telegram, context: GeneratorContext): Partial<Report> {
  const { t, severity } = context
  const area = areaOf('northeast', context)
  const rated = severity('cap', 'Moderate')
  return {
    ...runsOutAfter(WEEK_MS, telegram),
    matter: 'megaquake',
    level: CAUTION.level,
    location: area.name,
    instruction: t('advice.megaquake'),
    properties: [
      { type: 'stage', label: t('stage'), value: 'caution', text: t('caution'), severity: rated },
    ],
    areas: [area],
  }
}

function runsOutAfter(spanMs: number, { validUntil, sentAt }: Telegram): Partial<Report> {
  if (validUntil || !sentAt) return { invalidatedAt: validUntil }
  return { invalidatedAt: new Date(Date.parse(sentAt) + spanMs).toISOString(), endAssumed: true }
}

function areaOf(id: keyof typeof REGIONS, { t }: GeneratorContext): Area {
  return { id, name: t(`area.${id}`), codes: [...REGIONS[id]] }
}

function regionsIn(...ranges: [first: number, last: number][]): string[] {
  return [...AREA_NAMES.keys()].filter((code) =>
    ranges.some(([first, last]) => code >= `jma.region:${first}` && code <= `jma.region:${last}`),
  )
}
