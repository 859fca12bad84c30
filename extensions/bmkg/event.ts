/** A row of one of the three files. */
export interface BmkgEvent {
  /** The files word one quake differently, so each keeps its own line of revisions. */
  list: 'large' | 'felt' | 'latest'
  time: string
  lat?: number | undefined
  lon?: number | undefined
  depthKm?: number
  magnitude?: number
  place?: string
  /** Free text, mostly on whether there may be a tsunami. */
  potential?: string
  /** Places, each after its intensity. */
  felt?: string
  /** A higher row of the same list is about the same quake, and is the newer. */
  superseded?: true
}
