/** The keys by which an alert meets the messages that it revises. */
import { parameters, type CapAlert } from './alert.ts'
import { seenAtOf, type ChainData } from './chain.ts'
import type { Keys } from './issuers/issuer.ts'
import type { Interpretation } from './meaning.ts'
import { incidentsOf, qualified } from './names.ts'
import { boxOf, type Box } from './shapes.ts'
import type { Zone } from './zones.ts'

export function keysOf(interpretation: Interpretation): Keys {
  const { alert, issuer } = interpretation
  // The USGS sent each version of a quake as a new alert.
  const [quake] = parameters(alert.infos, 'EventIDKey')
  if (quake) return { unitKeys: [{ type: 'cap.event', id: qualified(alert.sender, quake) }] }
  return issuer.keys?.(alert) ?? chainKeys(interpretation)
}

/**
 * Every revision has a new identifier, so a unit is a chain: each message takes those that it
 * replaces as aliases.
 */
function chainKeys({ alert, issuer, blocks }: Interpretation): Keys {
  const { identifier, sender, sent, msgType, references } = alert
  const id = qualified(sender, identifier)
  // A reference can get the sender wrong, and can name the very message that it is in.
  const named = references.flatMap((each) => [
    qualified(sender, each.identifier),
    qualified(each.sender ?? sender, each.identifier),
  ])
  const earlier = [...new Set(named)].filter((each) => each !== id)
  const chain = issuer.chain?.(alert)
  const revises = msgType !== 'alert' && !chain?.isFirst
  const zones = blocks.flatMap((block) => block.zones)
  const uncoded = zones.filter(({ codes }) => codes.length === 0)
  const data: ChainData = {
    sent,
    geocodes: [...new Set(zones.flatMap(({ codes }) => codes))].map((code) =>
      code.replace(/:(?=[^:]*$)/, '='),
    ),
    outlines: uncoded.map((zone) => ({ id: zone.id, box: boxAround(zone, alert) })),
    seenAt: seenAtOf(alert),
    supersedes: msgType !== 'alert' && !revises ? earlier : undefined,
  }
  const aliases = [...new Set([...(revises ? earlier : []), ...(chain?.aliases ?? [])])]
  return {
    unitKeys: [{ type: 'cap', id, aliases, data }],
    groupKeys: [
      ...incidentsOf(alert).map((name) => ({ type: 'cap.incident', id: qualified(sender, name) })),
      ...(revises ? [] : earlier.map((each) => ({ type: 'cap', id: each }))),
    ],
  }
}

/** A point, such as a fire's, is often placed anew, so it counts as a square of some 10 km. */
function boxAround({ shapes }: Zone, alert: CapAlert): Box | undefined {
  const box = boxOf(shapes.flatMap((index) => alert.shapes[index] ?? []))
  if (!box || box[0] < box[2]) return box
  return [box[0] - 0.05, box[1] - 0.05, box[2] + 0.05, box[3] + 0.05]
}
