/** Reads an item of GDACS's RSS feed as an alert, since many of its CAP links answer with HTML. */
import type { XmlElement } from '../../sdk/index.ts'
import { timeIfAny } from '../alert.ts'
import { element } from '../element.ts'
import { GDACS_TYPES } from './gdacs.ts'

/** The item's fields that its CAP file has as parameters of the same names. */
const PARAMETERS = ['alertlevel', 'country', 'eventname', 'fromdate', 'cap']

export function isGdacsItem(item: XmlElement): boolean {
  return ['eventtype', 'eventid', 'alertlevel'].every((name) => item.first(name))
}

export function alertOfItem(item: XmlElement): XmlElement {
  const type = item.text('eventtype') ?? ''
  const event = `${type}_${item.text('eventid')}_${item.text('episodeid') ?? 0}`
  const date = item.text('datemodified') ?? item.text('pubDate') ?? item.text('fromdate')
  const point =
    item.text('point') ?? [item.text('Point/lat'), item.text('Point/long')].join(' ').trim()
  const severity = type === 'EQ' ? item.first('severity') : undefined
  const values = [
    ...PARAMETERS.map((name) => [name, item.text(name)]),
    ['Magnitude', severity?.attributes.value],
    ['Depth', /Depth: ?([\d.]+)/i.exec(severity?.content ?? '')?.[1]],
  ]
  return element('alert', '', [
    element('identifier', `GDACS_${event}`),
    element('sender', 'info-gdacs@gdacs.org'),
    element('sent', timeIfAny(date) ?? date),
    element('status', 'Actual'),
    element('info', '', [
      element('event', GDACS_TYPES.get(type)?.event ?? item.text('title')),
      element('urgency', type === 'EQ' ? 'Past' : ''),
      element('onset', item.text('fromdate')),
      element('senderName', 'Global Disaster Alert and Coordination System'),
      element('headline', item.text('title')),
      element('description', item.text('description')),
      element('web', item.text('link')),
      ...values.map(([name, value]) =>
        element('parameter', '', [element('valueName', name), element('value', value)]),
      ),
      element('area', '', [element('circle', point)]),
    ]),
  ])
}
