/** Environment and Climate Change Canada, which ends an alert block by block. */
import type { Area } from '../../sdk/index.ts'
import type { Info } from '../alert.ts'
import { levelNamed } from '../matter.ts'
import { capitalised } from '../text.ts'
import type { Issuer } from './issuer.ts'

const LAYER = 'layer:EC-MSC-SMC:'

const ENDINGS = new Map<string | undefined, Area['ended']>([
  ['ended', 'lifted'],
  ['cancelled', 'lifted'],
  ['transitioned_out', 'replaced'],
])

export const canada: Issuer = {
  recognises: ({ infos }) =>
    infos.some(({ parameters }) => parameters.some(([name]) => name.startsWith(LAYER))),

  meaning: (info, _, { level, ended }) => ({
    level: levelNamed(layerValue(info, 'Alert_Type') ?? layerValue(info, 'Alert_Name')) ?? level,
    ended: ENDINGS.get(layerValue(info, 'Alert_Location_Status')) ?? ended,
  }),

  texts(info) {
    const name = layerValue(info, 'Alert_Name')
    return { title: name && capitalised(name) }
  },
}

/** A parameter comes once for each version of the layer, and the newest says most. */
function layerValue({ parameters }: Info, name: string): string | undefined {
  const found = parameters.filter(([key]) => key.startsWith(LAYER) && key.endsWith(`:${name}`))
  return found.sort(([a], [b]) => (a < b ? 1 : -1))[0]?.[1]
}
