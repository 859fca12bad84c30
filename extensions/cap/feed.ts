import { readXml, type FeedLink, type XmlElement } from '../sdk/index.ts'
import { timeIfAny } from './alert.ts'
import { element } from './element.ts'
import { alertOfItem, isGdacsItem } from './issuers/gdacs-items.ts'

/** The entries of an Atom or RSS index, or `undefined` if the document is none. */
export function entriesOf(root: XmlElement): XmlElement[] | undefined {
  if (root.name === 'feed') return root.all('entry')
  if (root.name === 'rss') return root.all('channel/item')
  return root.name === 'RDF' ? root.all('item') : undefined
}

/** When an index or an envelope says that it was made. */
export function madeAt(root: XmlElement): string | undefined {
  const paths = ['dateTimeSent', 'updated', 'channel/pubDate', 'channel/lastBuildDate']
  return paths.map((path) => timeIfAny(root.text(path))).find(Boolean)
}

/** The alerts at or under an element, so that an envelope such as EDXL-DE does not matter. */
export function alertsIn(parent: XmlElement): XmlElement[] {
  if (parent.name === 'alert' && parent.children.length > 0) return [parent]
  return parent.children.flatMap(alertsIn)
}

/** The alerts that an entry brings by itself: embedded, or as copied fields with nothing to follow. */
export function alertsOfEntry(entry: XmlElement): XmlElement[] {
  if (isGdacsItem(entry)) return [alertOfItem(entry)]
  const escaped = escapedAlert(entry)
  // The text is decoded already, whatever its own declaration says, and the reader tries UTF-8 first.
  const alerts = alertsIn(escaped ? readXml(new TextEncoder().encode(escaped)) : entry)
  return alerts.length === 0 && isSelfContained(entry) ? [fromFields(entry)] : alerts
}

export function isSelfContained(entry: XmlElement): boolean {
  if (isGdacsItem(entry) || alertsIn(entry).length > 0 || escapedAlert(entry)) return true
  return entry.text('event') !== undefined && urlOf(entry) === undefined
}

/** The documents that entries point to, newest first. One is read again when its entry changes. */
export function linksOf(entries: XmlElement[]): FeedLink[] {
  const links = entries.flatMap((entry) => {
    const url = isSelfContained(entry) ? undefined : urlOf(entry)
    const dates = ['datemodified', 'updated', 'pubDate', 'date', 'published'].map((name) =>
      entry.text(name),
    )
    const id = [
      url,
      ...dates,
      entry.text('episodeid'),
      entry.text('guid') ?? entry.text('id'),
    ].join(' ')
    return url ? [{ url, id, ms: Date.parse(timeIfAny(dates.find(Boolean)) ?? '') || 0 }] : []
  })
  // MeteoAlarm has an entry for each area, so that many entries lead to one document.
  const newest = new Map<string, FeedLink>()
  for (const { url, id } of links.sort((a, b) => b.ms - a.ms)) {
    if (!newest.has(url)) newest.set(url, { url, id })
  }
  return [...newest.values()]
}

function urlOf(entry: XmlElement): string | undefined {
  // GDACS gives the alert in an element of its own, and its `link` is a page for people.
  if (entry.first('cap') ?? entry.first('episodeid')) return entry.text('cap')
  const links = [...entry.all('link'), ...entry.all('enclosure')]
  const link =
    links.find(({ attributes }) => /cap\+xml|common-alerting/i.test(attributes.type ?? '')) ??
    links.find(
      ({ attributes: { type = 'text/xml', rel = 'alternate' } }) =>
        /\/(atom\+)?xml\b/i.test(type) && /alternate|enclosure/.test(rel),
    )
  return (link?.attributes.href ?? link?.attributes.url ?? link?.content)?.trim() || undefined
}

function escapedAlert(entry: XmlElement): string | undefined {
  const text = entry.text('content') ?? entry.text('description')
  return text?.startsWith('<') && text.includes('emergency:cap:1.') ? text : undefined
}

/** Builds the alert that an entry's `cap:*` fields were copied from. */
function fromFields(entry: XmlElement): XmlElement {
  const { children } = entry
  const date = entry.text('updated') ?? entry.text('pubDate')
  // The first element of a name counts, so those that come after the entry's own are defaults.
  return element('alert', '', [
    ...children,
    element('identifier', entry.text('id') ?? entry.text('guid')),
    element('sender', entry.text('author/name')),
    element('sent', timeIfAny(date) ?? date),
    element('msgType', entry.text('message_type')),
    element('info', '', [
      ...children,
      element('headline', entry.text('title')),
      element('description', entry.text('summary')),
      element('area', '', children),
    ]),
  ])
}
