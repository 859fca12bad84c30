/**
 * tsunami.gov's list of the latest 40 bulletins of both centres. Each centre's Atom file holds only
 * its very latest, which another product often replaces within a minute.
 */
import { readText, type FeedLink } from '../../sdk/index.ts'

export const CENTRE_CODES: Record<string, string | undefined> = { ntwc: 'PAAQ', ptwc: 'PHEB' }

const LIST_PATH = '/events/js/previous.js'
const ATOM_PATH = /\/events\/xml\/(PAAQ|PHEB)Atom\.xml$/

const FIELD = /['"](URL|TWCID|WMOID)['"]\s*:\s*['"]([\w/.-]{1,200})['"]/g

/** Tests have other letters, and the products `WEAK6x` repeat others in Spanish. */
const FOLLOWED_PRODUCT = /^WE(?!AK6)[A-Z]{2}\d\d$/

export interface BulletinFeed {
  list: string
  atom: string
  centre: string
}

/** Both files of a centre, given either. They keep their places when the site is served elsewhere. */
export function bulletinFeedAt(url: string, preset = ''): BulletinFeed | undefined {
  const centre = ATOM_PATH.exec(url)?.[1] ?? (url.endsWith(LIST_PATH) && CENTRE_CODES[preset])
  if (!centre) return undefined
  const site = url.slice(0, url.lastIndexOf('/events/'))
  return { list: site + LIST_PATH, atom: `${site}/events/xml/${centre}Atom.xml`, centre }
}

/**
 * The links to the CAP files in a list, newest first, or `undefined` if the message is no whole
 * list. It is a JavaScript literal, which is searched as text and never run.
 */
export function bulletinLinks(message: Uint8Array, centre?: string): FeedLink[] | undefined {
  const opening = new TextDecoder().decode(message.subarray(0, 400)).replaceAll('\0', '')
  if (!/^\W*var\s+prevEvents\b/.test(opening)) return undefined
  const text = readText(message)
  if (!/\]\s*\}[\s;]*$/.test(text.slice(-200))) return undefined
  const entries = text
    .split('{')
    .slice(2)
    .map((entry) => new Map([...entry.matchAll(FIELD)].map(([, name, value]) => [name, value])))
  const readable = entries.filter((fields) => fields.size === 3)
  if (readable.length === 0 && entries.length > 0) return undefined
  return readable.flatMap((fields) => {
    const [folder, code, product = ''] = ['URL', 'TWCID', 'WMOID'].map((name) => fields.get(name))
    const isWanted = FOLLOWED_PRODUCT.test(product) && (centre === undefined || code === centre)
    // The list lies two folders below the site's root.
    return isWanted ? [{ url: `../..${folder}/${product}/${code}CAP.xml` }] : []
  })
}
