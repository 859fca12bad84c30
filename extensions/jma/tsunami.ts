import type { GeneratorContext, Property, Report } from '../sdk/index.ts'
import { listPlaces, placesProperty } from './places.ts'
import { highestGrade, isInForce } from './scales.ts'
import type { Grade, Height, Telegram, Tsunami } from './telegram.ts'

const GRADES_LISTED: Grade[] = ['major', 'warning', 'advisory', 'unknown']

/** The fields of a report on a tsunami. `quake` has those on its cause. */
export function describeTsunami(
  { type, heading, tsunami, validUntil }: Telegram,
  context: GeneratorContext,
  quake: Partial<Report>,
): Partial<Report> {
  const cause = quake.properties ?? []
  if (type === 'VTSE41' && tsunami) return describeWarning(tsunami, validUntil, context, cause)
  const fields: Partial<Report> = { hazard: 'tsunami' }
  if (type === 'VTSE51' && heading?.includes('到達予想')) fields.title = context.t('arrivalTimes')
  if (tsunami?.height) {
    fields.properties = [heightProperty(context, 'observed', tsunami.height), ...cause]
  }
  return fields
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
  const titled = grade !== 'none' ? grade : isInForce(before) ? before : 'unknown'
  return {
    title: t(titled === 'unknown' ? 'VTSE41' : `tsunami.${titled}`),
    hazard: 'tsunami',
    location: listPlaces(context, namesAt(grade)),
    locationSpecificity: 1,
    predicate: lifted ? t(grade === 'none' ? 'lifted' : 'warningsLifted') : undefined,
    lifted: lifted || undefined,
    openEnded: inForce || undefined,
    invalidatedAt: grade === 'forecast' ? validUntil : undefined,
    properties: [
      {
        type: 'tsunami',
        label: t('tsunami'),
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
  }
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
