/** Types that name an earthquake, or say nothing against it. The short ones are SCEDC's and ISF's. */
const EARTHQUAKE =
  /earthquake|^(|eq|le|re|ts|[ksfd]e|uk|null|unknown|not (reported|set|locatable)|outside of network interest)$/

/** Short codes in QuakeML's words. Those of the ISF begin with `k` for known, or `s` for suspected. */
const CODES: [RegExp, string][] = [
  [/^[ks]r$/, 'rock burst'],
  [/^[ks]i$/, 'induced or triggered event'],
  [/^[ks]m$/, 'mining explosion'],
  [/^[ks]h$/, 'chemical explosion'],
  [/^[ks]x$/, 'experimental explosion'],
  [/^[ks]n$/, 'nuclear explosion'],
  [/^ls$/, 'landslide'],
  [/^qb$/, 'quarry blast'],
]

/** What an event of this type was, if not an earthquake. */
export function kindOf(type = ''): string | undefined {
  if (EARTHQUAKE.test(type)) return undefined
  const words = wordsOf(type)
  if (EARTHQUAKE.test(words) || isWithdrawn(words)) return undefined
  return CODES.find(([code]) => code.test(words))?.[1] ?? words
}

/** NRCan's text has no column for the type, and writes "Blast, 11 km SW of ..." as the place. */
export function typeInPlace(place = ''): string | undefined {
  const lead = /^([a-z -]{1,40})[,.:] /i.exec(place)?.[1] ?? ''
  return /\b(blast|explosion|rock ?burst|mining[ -](related )?event)$/i.test(lead)
    ? lead
    : undefined
}

/** Some servers keep a deleted event in their list, with a type that says so. */
export function isWithdrawn(type = ''): boolean {
  return /^(not existing|duplicate)$/.test(wordsOf(type))
}

function wordsOf(type: string): string {
  return type.toLowerCase().replaceAll('_', ' ')
}
