import type { Hypocenter } from '../../../machines/report.ts'
import type { Mark } from './marks.ts'
import type { Point } from './plane.ts'

/** What there is to draw. Each list has the lowest first. */
export interface Scene {
  recent: Mark[]
  ongoing: Mark[]
  selected: Mark | undefined
  /** The groups whose regions are coloured by intensity. */
  shaded: Mark[]
  /** The ongoing groups that concern the viewer's place. Only these get an arrow when out of view. */
  concerning: Mark[]
  /** The viewer's place. */
  home: Point | undefined
  /** The quakes whose wave fronts are drawn. */
  quakes: Hypocenter[]
  /** By when the age of a quake is judged. */
  now: number
  labelOf: (mark: Mark) => string
}
