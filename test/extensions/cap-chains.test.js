import { describe, expect, it } from 'vitest'
import { cap } from '../../extensions/index.ts'
import {
  capAlert as alert,
  capArea as area,
  capInfo as info,
  capPair as pair,
} from '../support/cap.js'
import { orders } from '../support/orders.js'
import { replay } from '../support/replay.js'

/** In every arrival order there are so many units, and these reports stand: title, then state. */
async function expectAlways(messages, unitCount, stand) {
  for (const order of orders(messages)) {
    const { units, standing, errors } = await replay(
      order.map((message) => [cap(), ...[message].flat()]),
    )
    const outcome = standing.map(({ title, state, predicate }) => `${title}: ${predicate ?? state}`)
    expect([errors, units.length, outcome.sort()]).toEqual([[], unitCount, stand])
  }
}

const named = (event, fields) => info({ event, ...fields })
const first = alert('a', { info: named('A') })

describe('a CAP chain', () => {
  it('runs from alert to cancellation when each names only the one before', () =>
    expectAlways(
      [
        first,
        alert('b', { minute: 1, replaces: ['a'] }),
        alert('c', { minute: 2, replaces: ['b'], msgType: 'Cancel', info: [] }),
      ],
      1,
      ['Alert: has been cancelled'],
    ))

  it('keeps only the last update when each names only the first, which was never seen', () =>
    expectAlways(
      [1, 2].map((minute) => alert(`u${minute}`, { minute, replaces: ['a'], info: named(minute) })),
      1,
      ['2: ongoing'],
    ))

  it('follows a reference with the wrong sender, to itself, or of the same second', () =>
    expectAlways(
      [
        first,
        alert('b', {
          msgType: 'Update',
          references: 'x, a, 2001-01-01T00:00:00Z x,b,',
          info: named('B'),
        }),
      ],
      1,
      ['B: ongoing'],
    ))

  it('goes on in one county when it is cancelled in another', () => {
    const counties = (event, ...codes) =>
      named(event, { area: area('Counties', { geocode: codes.map((code) => pair('UGC', code)) }) })
    return expectAlways(
      [
        alert('a', { info: counties('Flood Watch', 'X', 'Y') }),
        alert('b', { minute: 1, replaces: ['a'], info: counties('Flood Warning', 'X') }),
        alert('c', { minute: 2, replaces: ['a'], info: counties('Flood', 'Y'), msgType: 'Cancel' }),
      ],
      1,
      ['Flood Warning: ongoing', 'Flood: has been cancelled'],
    )
  })

  it("is not touched by another sender's identifier, a drill, or an acknowledgement", () =>
    expectAlways(
      [
        first,
        alert('a', { minute: 1, sender: 'other', info: named('Other') }),
        alert('b', {
          minute: 2,
          replaces: ['a'],
          msgType: 'Cancel',
          status: 'Exercise',
          info: named('Drill'),
        }),
        alert('c', { minute: 3, replaces: ['a'], msgType: 'Ack', info: [] }),
      ],
      3,
      ['A: ongoing', 'Drill: has been cancelled', 'Other: ongoing'],
    ))

  it('is an event of GDACS, whose episodes name no others', () =>
    expectAlways(
      ['TC_7_9', 'TC_7_10', 'FL_7_1'].map((id) =>
        alert(`GDACS_${id}`, { incidents: 7, info: named(id) }),
      ),
      2,
      ['FL_7_1: ongoing', 'TC_7_10: ongoing'],
    ))

  it('shares a group with others of its incident', async () => {
    const { groups } = await replay(
      ['a', 'b'].map((id) => [cap(), alert(id, { incidents: 'storm' })]),
    )
    expect(groups.map((group) => group.units.length)).toEqual([2])
  })
})

describe('bulletins of tsunami.gov', () => {
  const bulletin = (serial, product, event, fields) =>
    alert(`PHEB-${serial}-ev`, {
      minute: serial - 1,
      msgType: serial > 1 ? 'Update' : 'Alert',
      info: named(event, { web: `https://centre.example/${product}/${product}.txt`, ...fields }),
    })
  const warning = bulletin(1, 'WEPA40', 'Tsunami Warning')
  const final = (fields) =>
    alert('PHEB-2-ev', { minute: 5, replaces: ['PHEB-1-ev'], info: [], ...fields })

  it('keep products apart that share an identifier, and bridge a missed one', () =>
    expectAlways(
      [
        warning,
        bulletin(1, 'WEHW40', 'Tsunami Watch'),
        bulletin(3, 'WEHW40', 'Tsunami Cancellation', {
          parameter: pair('VTEC', '/O.CAN.PHEB.TS.A.0001/'),
        }),
      ],
      2,
      ['Tsunami Warning: ongoing', 'Tsunami alert: has been lifted'],
    ))

  it('end with an empty message, in the product that its URL names', () =>
    expectAlways(
      [warning, bulletin(1, 'WEHW40', 'Tsunami Watch'), [final(), '/ev/2/WEPA40/PHEBCAP.xml']],
      2,
      ['Tsunami Watch: ongoing', 'Tsunami alert: has been lifted'],
    ))

  it('end with an empty message that names them, where there is no URL', async () => {
    await expectAlways([warning, final()], 2, ['Tsunami alert: has been lifted'])
    await expectAlways([warning, final({ msgType: 'Cancel' })], 2, ['Alert: has been cancelled'])
  })

  it('are not pinned for mere information', () =>
    expectAlways([bulletin(1, 'WEPA42', 'Tsunami Information')], 1, [
      'Tsunami Information: current',
    ]))
})
