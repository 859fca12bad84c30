/** Stores of format 1 hold alerts whose blocks list names, geocodes and shapes without their areas. */
import { codesOf, type AlertArea, type CapAlert, type Info } from './alert.ts'
import { isName } from './zones.ts'

interface FlatInfo extends Omit<Info, 'zones'> {
  areas: string[]
  /** Each is `SCHEME=CODE`. */
  geocodes: string[]
  shapes: number[]
}

export interface StoredAlert extends Omit<CapAlert, 'infos'> {
  infos: (Info | FlatInfo)[]
}

export function upgrade(alert: StoredAlert): CapAlert {
  const infos = alert.infos.map((info) =>
    'zones' in info ? info : { ...info, zones: regroup(info) },
  )
  return { ...alert, infos }
}

/** Lists that divide evenly among the names are dealt out in order. Otherwise all is one area. */
function regroup({ areas, geocodes, shapes }: FlatInfo): AlertArea[] {
  const codes = geocodes.flatMap((pair) => {
    const [scheme = '', ...value] = pair.split('=')
    return codesOf(scheme, value.join('='))
  })
  if (areas.length + codes.length + shapes.length === 0) return []
  if (codes.length % areas.length !== 0 || shapes.length % areas.length !== 0) {
    return [{ name: areas.filter(isName).join('; ') || undefined, codes, shapes }]
  }
  return areas.map((name, index) => {
    const share = <Item>(list: Item[]): Item[] => {
      const size = list.length / areas.length
      return list.slice(index * size, (index + 1) * size)
    }
    return { name, codes: share(codes), shapes: share(shapes) }
  })
}
