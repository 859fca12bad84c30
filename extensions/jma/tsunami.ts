import type { Area, GeneratorContext, Property, Report } from '../sdk/index.ts'
import { identify, listPlaces, localNames, placesProperty } from './places.ts'
import { highestGrade, isInForce } from './scales.ts'
import type { Coast, Grade, Height, Telegram, Tsunami } from './telegram.ts'

const GRADES_LISTED: Grade[] = ['major', 'warning', 'advisory', 'unknown']

const LEVELS: Record<Grade, Report['level']> = {
  none: 'statement',
  forecast: 'statement',
  unknown: undefined,
  advisory: 'advisory',
  warning: 'warning',
  major: 'emergency',
}

/** The fields of a report on a tsunami. `quake` has those on its cause. */
export function describeTsunami(
  { type, heading, tsunami, validUntil }: Telegram,
  context: GeneratorContext,
  quake: Partial<Report>,
): Partial<Report> {
  const cause = quake.properties ?? []
  if (type === 'VTSE41') {
    return tsunami ? describeWarning(tsunami, validUntil, context, cause) : { hazard: 'tsunami' }
  }
  return {
    ...(type === 'VTSE51' && heading?.includes('到達予想') && { title: context.t('arrivalTimes') }),
    hazard: 'tsunami',
    level: 'statement',
    properties: [
      ...(tsunami?.height ? [heightProperty(context, 'observed', tsunami.height)] : []),
      ...cause.map((property) => ({ ...property, severity: undefined })),
    ],
  }
}

/**
 * A warning holds until it is replaced. What may be left after its lifting is a forecast of slight
 * changes in sea level, which is never lifted but runs out.
 */
function describeWarning(
  { coasts, before, height }: Tsunami,
  validUntil: string | undefined,
  context: GeneratorContext,
  cause: Property[],
): Partial<Report> {
  const { t, severity } = context
  const namesAt = (wanted: Grade): string[] =>
    coasts.filter((coast) => coast.grade === wanted).map((coast) => coast.name)
  const grade = highestGrade(coasts.map((coast) => coast.grade))
  const inForce = isInForce(grade)
  const lifted = grade === 'none' || (!inForce && isInForce(before))
  return {
    title: titleOf(grade, before, context),
    hazard: 'tsunami',
    level: LEVELS[grade],
    location: listPlaces(context, localNames(context, namesAt(grade))),
    locationSpecificity: 1,
    predicate: lifted ? t(grade === 'none' ? 'lifted' : 'warningsLifted') : undefined,
    instruction: adviceOn(grade, context),
    lifted: lifted || undefined,
    openEnded: inForce || undefined,
    invalidatedAt: grade === 'forecast' ? validUntil : undefined,
    properties: [
      {
        type: 'tsunami',
        label: t('status'),
        value: grade === 'unknown' ? null : grade,
        text: t(`grade.${grade}`),
        severity: severity('tsunami', grade),
      },
      ...(height ? [heightProperty(context, 'expected', height)] : []),
      ...GRADES_LISTED.flatMap((each) =>
        placesProperty(context, `coasts.${each}`, t(`coasts.${each}`), namesAt(each)),
      ),
      ...cause,
    ],
    areas: coasts.length > 0 ? coasts.map((coast) => areaOf(coast, before, context)) : undefined,
  }
}

/** @param highestBefore Stands in for the coast's own earlier grade, which older events lack. */
function areaOf(coast: Coast, highestBefore: Grade | undefined, context: GeneratorContext): Area {
  const { grade, before = highestBefore, height } = coast
  const properties = [
    ...(height ? [heightProperty(context, 'expected', height)] : []),
    ...arrivalProperty(context, coast),
  ]
  return {
    ...identify(context, 'jma.coast', coast),
    title: titleOf(grade, before, context),
    level: LEVELS[grade],
    severity: context.severity('tsunami', grade),
    properties: properties.length > 0 ? properties : undefined,
    instruction: adviceOn(grade, context),
    ended: grade === 'none' ? 'lifted' : undefined,
  }
}

/** A lifting bears the title of what it ends. */
function titleOf(grade: Grade, before: Grade | undefined, { t }: GeneratorContext): string {
  const titled = grade !== 'none' ? grade : isInForce(before) ? before : 'unknown'
  return t(titled === 'unknown' ? 'VTSE41' : `tsunami.${titled}`)
}

/** Every grade has advice of its own, or a coast would take that of the worst one. */
function adviceOn(grade: Grade, { t }: GeneratorContext): string {
  return t(`advice.tsunami.${grade === 'major' ? 'warning' : grade}`)
}

/** The value is the expected time where there is one, and else the word for how things stand. */
function arrivalProperty({ t }: GeneratorContext, { arrivesAt, arrival }: Coast): Property[] {
  const property = { type: 'arrival', label: t('arrival') }
  if (arrival) return [{ ...property, value: arrival, text: t(`arrival.${arrival}`) }]
  if (!arrivesAt) return []
  const time = new Date(Date.parse(arrivesAt) + 9 * 3_600_000).toISOString().slice(11, 16)
  return [{ ...property, value: arrivesAt, text: t('japanTime', { time }) }]
}

function heightProperty(
  { t, number }: GeneratorContext,
  kind: 'expected' | 'observed',
  { metres, qualifier, station }: Height,
): Property {
  const property = { type: `height.${kind}`, label: t(`height.${kind}`) }
  if (qualifier === 'huge' || qualifier === 'high') {
    return { ...property, value: qualifier, text: t(qualifier) }
  }
  const value = t('metres', { value: number(metres) })
  const isBound = qualifier === 'above' || qualifier === 'below'
  const conditions = [qualifier && !isBound && t(qualifier), station && `(${station})`]
  return {
    ...property,
    value: metres,
    text: isBound ? t(qualifier, { value }) : value,
    condition: conditions.filter(Boolean).join(' ') || undefined,
  }
}
