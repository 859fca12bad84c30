import { ClientError } from '../../../actors/errors.ts'
import type { Point } from '../../../machines/geo.ts'

const DEGREES = String.raw`([-+]?\d+(?:\.\d+)?) ?°? ?`
const COORDINATES = new RegExp(String.raw`^\(?${DEGREES}([NS])?[,; ] ?${DEGREES}([EW])?\)?$`, 'i')

/**
 * Reads decimal degrees as maps give them, such as `-41.29, 174.78` or `41.29°S 174.78°E`.
 * Undefined if the text is something else.
 */
export function readCoordinates(text: string): Point | undefined {
  const tidy = text.normalize('NFKC').replaceAll('−', '-').replace(/\s+/g, ' ').trim()
  const [, first, northSouth = '', second, eastWest = ''] = COORDINATES.exec(tidy) ?? []
  if (first === undefined) return undefined
  const signed = (degrees: number, side: string): number =>
    /[SW]/i.test(side) ? -Math.abs(degrees) : degrees
  const [lat, lon] = [signed(Number(first), northSouth), signed(Number(second), eastWest)]
  if (Math.abs(lat) <= 90 && Math.abs(lon) <= 180) return { lat, lon }
  throw new ClientError(
    `"${text}" is not on Earth; give the latitude (-90 to 90) and then the longitude (-180 to 180)`,
  )
}
